import { checkSquare } from "../checks/arguments";
import { FactorizationError } from "../errors";
import { arithmeticOf } from "../scalar/arithmetic";
import { type Field, neg } from "../scalar/scalar";
import { checkDense, DenseMatrix } from "./dense-matrix";
import { type DenseSolver, solverFor, substitute } from "./substitution";

/** `P A = L U`. */
export interface LuFactorization<F extends Field = Field> extends DenseSolver<F> {
  /** Unit lower triangular. */
  readonly L: DenseMatrix<F>;
  /** Upper triangular. */
  readonly U: DenseMatrix<F>;
  /** Row `i` of `L U` is row `permutation[i]` of `A`. */
  readonly permutation: Int32Array;
}

function swapRows(A: DenseMatrix, p: number, q: number, cols: number): void {
  const arithmetic = arithmeticOf(A.field);
  for (let column = 0; column < cols * A.rows; column += A.rows) {
    const entry = arithmetic.get(A.data, column + p);
    arithmetic.copy(A.data, column + p, A.data, column + q);
    arithmetic.set(A.data, column + q, entry);
  }
}

/**
 * Factors a square dense matrix by Gaussian elimination with partial pivoting.
 *
 * @throws FactorizationError if `A` is exactly singular.
 * @example
 * lu(DenseMatrix.fromRows([[0, 2], [1, 1]])).solve([4, 3]); // [1, 2]
 */
export function lu<F extends Field>(A: DenseMatrix<F>): LuFactorization<F> {
  checkDense("A", A);
  checkSquare("A", A);
  const n = A.rows;
  const arithmetic = arithmeticOf(A.field);
  const L = DenseMatrix.zeros(n, n, A.field);
  const U = A.slice();
  const permutation = Int32Array.from({ length: n }, (_, i) => i);
  const swaps: number[] = [];
  for (let k = 0; k < n; k++) {
    let p = k;
    for (let i = k + 1; i < n; i++) {
      if (arithmetic.abs(U.data, i + k * n) > arithmetic.abs(U.data, p + k * n)) p = i;
    }
    if (arithmetic.abs(U.data, p + k * n) === 0) {
      throw new FactorizationError(`The matrix is singular: the pivot in row ${k} is zero`, k);
    }
    swaps.push(p);
    swapRows(U, k, p, n);
    swapRows(L, k, p, k);
    [permutation[k], permutation[p]] = [permutation[p], permutation[k]];

    const below = k + 1 + k * n;
    L.set(k, k, 1);
    arithmetic.axpy(n - k - 1, 1, U.data, below, L.data, below);
    arithmetic.divide(n - k - 1, U.get(k, k), L.data, below);
    U.data.fill(0, below * arithmetic.width, (k + 1) * n * arithmetic.width);
    for (let j = k + 1; j < n; j++) {
      const factor = neg(arithmetic.get(U.data, k + j * n));
      arithmetic.axpy(n - k - 1, factor, L.data, below, U.data, k + 1 + j * n);
    }
  }
  const solve = solverFor(A, (B) => {
    for (const [k, p] of swaps.entries()) swapRows(B, k, p, B.cols);
    return substitute(U, "upper", substitute(L, "lower", B));
  });
  return { L, U, permutation, solve };
}
