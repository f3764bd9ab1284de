import { ArgumentRangeError, type DenseMatrix, type Field, type Scalar } from "@favard/kernels";
import { abs, arithmeticOf, re } from "@favard/kernels/internal-data";
import { type Arena, Padded, withArena } from "@favard/kernels/internal-heap";
import { checkSquareDense } from "../checks";
import type { Reflectors } from "../matrix/reflectors";
import { scaleToUnit, unscale } from "../scaling";
import { tridiagonalEigen } from "../tridiagonal/eigen";
import { condenseSquare, nextPhase, transformBack } from "./condense";

/** `A = vectors diag(values) vectorsᴴ`. */
export interface HermitianEigenDecomposition<F extends Field = Field> {
  /** Ascending. */
  readonly values: Float64Array;
  /** Orthonormal columns. */
  readonly vectors: DenseMatrix<F>;
}

/** Asymmetry beyond this share of the largest entry is a mistake, not rounding. */
const ASYMMETRY = 2 ** -26;

/** Overwrites the argument `name`, of norm near 1, with its Hermitian part. */
export function symmetrize(name: string, A: DenseMatrix | Padded): void {
  const { data, cols: n } = A;
  const { width } = arithmeticOf(A.field);
  const pitch = data.length / n;
  for (let j = 0; j < n; j++) {
    for (let i = j; i < n; i++) {
      const lower = width * i + j * pitch;
      const upper = width * j + i * pitch;
      const excess = data[lower] - data[upper];
      const imaginaryExcess = width === 2 ? data[lower + 1] + data[upper + 1] : 0;
      if (excess * excess + imaginaryExcess * imaginaryExcess > ASYMMETRY * ASYMMETRY) {
        throw new ArgumentRangeError(
          name,
          "a Hermitian matrix",
          `entries (${i}, ${j}) and (${j}, ${i}) that are not conjugates`,
        );
      }
      data[upper] = data[lower] -= excess / 2;
      if (width === 1) continue;
      data[lower + 1] -= imaginaryExcess / 2;
      data[upper + 1] = 0 - data[lower + 1];
    }
  }
}

/** `A / scale` is the real tridiagonal matrix `(d, e)` in the basis `Q diag(phases)`. */
interface TridiagonalForm {
  readonly d: Float64Array;
  readonly e: Float64Array;
  readonly scale: number;
  readonly Q: Reflectors;
  readonly phases: readonly Scalar[];
}

function tridiagonalize(arena: Arena, A: DenseMatrix): TridiagonalForm {
  const T = Padded.of(arena, A);
  const scale = scaleToUnit(T.data);
  symmetrize("A", T);
  const Q = condenseSquare(arena, "tridiagonal", T, A.rows);
  const d = new Float64Array(A.rows).map((_, k) => re(T.get(k, k)));
  const e = d.subarray(1).map((_, k) => abs(T.get(k + 1, k)));
  const phases: Scalar[] = [];
  for (let k = 0; k < A.rows; k++)
    phases.push(k > 0 ? nextPhase(phases[k - 1], T.get(k, k - 1)) : 1);
  return { d, e, scale, Q, phases };
}

/**
 * The eigenvalues and eigenvectors of a real symmetric or complex Hermitian matrix.
 *
 * @throws ArgumentRangeError if `A − Aᴴ` exceeds about 1e-8 of the largest entry. Less is averaged.
 */
export function hermitianEigen<F extends Field>(A: DenseMatrix<F>): HermitianEigenDecomposition<F> {
  checkSquareDense("A", A);
  return withArena((arena) => {
    const { d, e, scale, Q, phases } = tridiagonalize(arena, A);
    const { values, vectors } = tridiagonalEigen(d, e, { vectors: true });
    return {
      values: unscale("A", values, scale),
      vectors: transformBack(Q, phases, vectors, A.field),
    };
  });
}

/** The values of {@link hermitianEigen} alone, ascending. */
export function hermitianEigenvalues(A: DenseMatrix): Float64Array {
  checkSquareDense("A", A);
  const { d, e, scale } = withArena((arena) => tridiagonalize(arena, A));
  return unscale("A", tridiagonalEigen(d, e).values, scale);
}
