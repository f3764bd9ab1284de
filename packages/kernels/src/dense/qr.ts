import { ArgumentRangeError } from "../errors";
import { arithmeticOf } from "../scalar/arithmetic";
import type { Field } from "../scalar/scalar";
import { checkDense, DenseMatrix } from "./dense-matrix";
import { applyReflector, makeReflector } from "./householder";
import { type DenseSolver, solverFor, substitute } from "./substitution";

/** `A = Q R`. Its `solve` minimises `‖b − A x‖₂`, for `A` of full column rank. */
export interface QrFactorization<F extends Field = Field> extends DenseSolver<F> {
  /** `min(rows, cols)` orthonormal columns, even if `A` is rank deficient. */
  readonly Q: DenseMatrix<F>;
  /** Upper triangular, with `min(rows, cols)` rows. */
  readonly R: DenseMatrix<F>;
}

/**
 * The thin QR factorisation of a dense matrix, by Householder reflections.
 *
 * @example
 * qr(DenseMatrix.fromRows([[1], [1]])).solve([1, 3]); // [2], the mean
 */
export function qr<F extends Field>(A: DenseMatrix<F>): QrFactorization<F> {
  checkDense("A", A);
  const { rows, cols, field } = A;
  const size = Math.min(rows, cols);
  const arithmetic = arithmeticOf(field);
  const { data } = A.slice();
  const taus = new Float64Array(size);
  const reflect = (k: number, target: Float64Array, j: number): void =>
    applyReflector(arithmetic, rows - k, taus[k], data, k + k * rows, target, k + j * rows);

  const R = DenseMatrix.zeros(size, cols, field);
  for (let k = 0; k < size; k++) {
    const { tau, beta } = makeReflector(arithmetic, rows - k, data, k + k * rows);
    taus[k] = tau;
    R.set(k, k, beta);
    for (let j = k + 1; j < cols; j++) {
      reflect(k, data, j);
      arithmetic.copy(R.data, k + j * size, data, k + j * rows);
    }
  }
  const Q = DenseMatrix.zeros(rows, size, field);
  for (let j = 0; j < size; j++) {
    Q.set(j, j, 1);
    for (let k = j; k >= 0; k--) reflect(k, Q.data, j);
  }
  const solve = solverFor(A, (B) => {
    if (rows < cols) {
      throw new ArgumentRangeError("A", "at least as many rows as columns", `${rows}×${cols}`);
    }
    return substitute(R, "upper", Q.adjoint().multiply(B));
  });
  return { Q, R, solve };
}
