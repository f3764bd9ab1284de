import { checkSquare } from "../checks/arguments";
import { FactorizationError } from "../errors";
import { arithmeticOf } from "../scalar/arithmetic";
import { conj, type Field, neg, re } from "../scalar/scalar";
import { checkDense, DenseMatrix } from "./dense-matrix";
import { type DenseSolver, solverFor, substitute } from "./substitution";

/** `A = L Lᴴ`. */
export interface CholeskyFactorization<F extends Field = Field> extends DenseSolver<F> {
  /** Lower triangular, with a positive diagonal. */
  readonly L: DenseMatrix<F>;
}

/**
 * Factors a Hermitian positive definite dense matrix, reading only its lower triangle.
 *
 * @throws FactorizationError if `A` is not positive definite.
 * @example
 * cholesky(DenseMatrix.fromRows([[4, 2], [2, 2]])).L.toRows(); // [[2, 0], [1, 1]]
 */
export function cholesky<F extends Field>(A: DenseMatrix<F>): CholeskyFactorization<F> {
  checkDense("A", A);
  checkSquare("A", A);
  const n = A.rows;
  const arithmetic = arithmeticOf(A.field);
  const L = DenseMatrix.zeros(n, n, A.field);
  for (let j = 0; j < n; j++) {
    const diagonal = j + j * n;
    arithmetic.axpy(n - j, 1, A.data, diagonal, L.data, diagonal);
    for (let k = 0; k < j; k++) {
      const factor = neg(conj(arithmetic.get(L.data, j + k * n)));
      arithmetic.axpy(n - j, factor, L.data, j + k * n, L.data, diagonal);
    }
    const pivot = re(L.get(j, j));
    if (!(pivot > 0)) {
      const message = `The matrix is not positive definite: the pivot in row ${j} is ${pivot}`;
      throw new FactorizationError(message, j);
    }
    L.set(j, j, Math.sqrt(pivot));
    arithmetic.divide(n - j - 1, Math.sqrt(pivot), L.data, diagonal + 1);
  }
  const U = L.adjoint();
  return { L, solve: solverFor(A, (B) => substitute(U, "upper", substitute(L, "lower", B))) };
}
