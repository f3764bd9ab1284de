import type { DenseMatrix, Field, Scalar } from "@favard/kernels";
import { checkDense } from "@favard/kernels/internal-checks";
import { abs, conj } from "@favard/kernels/internal-data";
import { type Arena, Padded, withArena } from "@favard/kernels/internal-heap";
import { ascendingOrder, selectEntries } from "../matrix/columns";
import type { Reflectors } from "../matrix/reflectors";
import { scaleToUnit, unscale } from "../scaling";
import { accumulate } from "../tridiagonal/accumulate";
import { divideBidiagonal, type SingularFactors } from "./bidiagonal-divide";
import { condenseTall, nextPhase, transformBack } from "./condense";

/** `A = left diag(values) rightᴴ`. */
export interface SingularValueDecomposition<F extends Field = Field> {
  /** `min(rows, cols)` orthonormal columns. */
  readonly left: DenseMatrix<F>;
  /** Descending. */
  readonly values: Float64Array;
  /** `min(rows, cols)` orthonormal columns. */
  readonly right: DenseMatrix<F>;
  /** Other names for `left` and `right`. */
  readonly U: DenseMatrix<F>;
  readonly V: DenseMatrix<F>;
}

/** The basis `Q diag(phases)`. */
interface Basis {
  readonly Q: Reflectors;
  readonly phases: Scalar[];
}

/** `A / scale` is the real upper bidiagonal matrix `(d, e)` between two bases. */
interface BidiagonalForm {
  readonly d: Float64Array;
  readonly e: Float64Array;
  readonly scale: number;
  readonly left: Basis;
  readonly right: Basis;
}

/** Reduces `A`, or its adjoint if it is wide. */
function bidiagonalize(arena: Arena, A: DenseMatrix): BidiagonalForm {
  const B = Padded.of(arena, A.rows < A.cols ? A.adjoint() : A);
  const scale = scaleToUnit(B.data);
  const [left, right] = condenseTall(arena, B).map((Q): Basis => ({ Q, phases: [] }));
  for (let k = 0; k < B.cols; k++) {
    right.phases.push(k > 0 ? nextPhase(left.phases[k - 1], conj(B.get(k - 1, k))) : 1);
    left.phases.push(nextPhase(right.phases[k], B.get(k, k)));
  }
  const d = new Float64Array(B.cols).map((_, k) => abs(B.get(k, k)));
  const e = d.subarray(1).map((_, k) => abs(B.get(k, k + 1)));
  return { d, e, scale, left, right };
}

/**
 * The thin singular value decomposition of a real or complex matrix of any shape. Each value is
 * accurate to a few rounding errors in the largest.
 *
 * @see Golub and Kahan, Calculating the singular values and pseudo-inverse of a matrix (1965)
 */
export function svd<F extends Field>(A: DenseMatrix<F>): SingularValueDecomposition<F> {
  checkDense("A", A);
  return withArena((arena) => {
    const { d, e, scale, left, right } = bidiagonalize(arena, A);
    const factors: SingularFactors = { left: [], right: [] };
    divideBidiagonal(d, e, factors);
    const order = ascendingOrder(d.map((value) => -value));
    const values = unscale("A", selectEntries(d, order), scale);
    const X = transformBack(left.Q, left.phases, accumulate(factors.left, order), A.field);
    const Y = transformBack(right.Q, right.phases, accumulate(factors.right, order), A.field);
    const [U, V] = A.rows < A.cols ? [Y, X] : [X, Y];
    return { left: U, values, right: V, U, V };
  });
}

/** The values of {@link svd} alone, descending. */
export function singularValues(A: DenseMatrix): Float64Array {
  checkDense("A", A);
  const { d, e, scale } = withArena((arena) => bidiagonalize(arena, A));
  divideBidiagonal(d, e);
  return unscale("A", d.sort().reverse(), scale);
}
