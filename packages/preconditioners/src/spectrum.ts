// Bounds on the spectrum of D⁻¹A, where D is the diagonal of A.
import { arithmeticOf, type Csr, diagonalCsr } from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import { layOutSparse, VectorSpace } from "@favard/kernels/internal-spaces";

const LANCZOS_STEPS = 10;
/** After that many steps the largest Ritz value is seldom further than this below the truth. */
const MARGIN = 1.1;

/** Gershgorin's bound on the spectral radius of `inverseDiagonal · A`. */
export function rowSumBound({ rows, field, rowPointers, data }: Csr, inverseDiagonal: Csr): number {
  const arithmetic = arithmeticOf(field);
  let bound = 0;
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) sum += arithmetic.abs(data, k);
    bound = Math.max(bound, sum * arithmetic.abs(inverseDiagonal.data, i));
  }
  return bound;
}

/** The spectral radius of a symmetric tridiagonal matrix, up to `limit`, by bisection. */
function radiusOf(alphas: readonly number[], betas: readonly number[], limit: number): number {
  const exceedsAll = (shift: number, sign: number): boolean => {
    let pivot = 1;
    return alphas.every((alpha, k) => {
      pivot = shift - sign * alpha - betas[k] ** 2 / pivot;
      return pivot > 0;
    });
  };
  let [low, high] = [0, limit];
  while (high - low > 1e-3 * high) {
    const middle = (low + high) / 2;
    if (exceedsAll(middle, 1) && exceedsAll(middle, -1)) high = middle;
    else low = middle;
  }
  return high;
}

/** A likely bound on that radius for Hermitian `A`, from a few steps of Lanczos's method. */
export function lanczosBound(A: Csr, inverseDiagonal: Csr): number {
  const limit = rowSumBound(A, inverseDiagonal);
  // No matrix with a diagonal of ones and a row sum of 2 or less leaves much to gain.
  if (limit <= 2 * (1 + 1e-12)) return limit;
  const arithmetic = arithmeticOf(A.field);
  const roots = new Float64Array(A.rows).map((_, i) =>
    Math.sqrt(arithmetic.abs(inverseDiagonal.data, i)),
  );
  return withArena((arena) => {
    const space = new VectorSpace(arena, A.rows, A.field);
    const multiply = layOutSparse(A, space);
    const scale = layOutSparse(diagonalCsr(roots, "real"), space);
    let [previous, v, w, spare] = space.vectors(4);
    space.zero(previous);
    space.randomize(v, 1);
    space.scale(1 / space.norm(v), v);
    const alphas: number[] = [];
    const betas = [0];
    for (let k = 0; k < LANCZOS_STEPS; k++) {
      scale(v, w);
      multiply(w, spare);
      scale(spare, w);
      alphas.push(space.realDot(v, w));
      space.accumulate([-alphas[k], -betas[k]], [v, previous], w);
      betas.push(space.norm(w));
      if (!(betas[k + 1] > 1e-8)) break;
      space.scale(1 / betas[k + 1], w);
      [previous, v, w] = [v, w, previous];
    }
    return Math.min(limit, MARGIN * radiusOf(alphas, betas, limit));
  });
}
