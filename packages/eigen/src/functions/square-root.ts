import { ArgumentRangeError, DenseMatrix, type Field, norm } from "@favard/kernels";
import { abs, add, arithmeticOf, div, neg } from "@favard/kernels/internal-data";
import { principalRoot, triangularForm } from "../dense/blocks";
import { schur } from "../dense/schur";
import { product } from "../matrix/product";
import { EPSILON, unscale } from "../scaling";

/**
 * The principal square root of a square matrix: that whose eigenvalues lie in the right half-plane.
 *
 * @throws ArgumentRangeError if zero is a defective eigenvalue, or if `A` is real with a negative
 * eigenvalue; `A.toComplex()` then has a root.
 * @see Björck and Hammarling, A Schur method for the square root of a matrix (1983)
 */
export function matrixSqrt<F extends Field>(A: DenseMatrix<F>): DenseMatrix<F> {
  const form = schur(A);
  const n = A.rows;
  const arithmetic = arithmeticOf("complex");
  const { Q, T: R } = triangularForm(form.Q, form.T);
  const noise = n * EPSILON * norm(R.data);
  for (let j = 0; j < n; j++) {
    const value = R.get(j, j);
    const isNegative = A.field === "real" && value.im === 0 && value.re < 0;
    if (isNegative && value.re < -noise) {
      throw new ArgumentRangeError(
        "A",
        "no negative eigenvalue in a real matrix (use toComplex() for a complex root)",
        `the eigenvalue ${value.re}`,
      );
    }
    R.set(j, j, isNegative ? 0 : principalRoot(value));
    for (let i = j - 1; i >= 0; i--) {
      const sum = add(R.get(i, i), R.get(j, j));
      if (abs(sum) === 0 && abs(R.get(i, j)) > noise) {
        throw new ArgumentRangeError(
          "A",
          "a matrix with a principal square root",
          "a defective zero eigenvalue",
        );
      }
      R.set(i, j, abs(sum) === 0 ? 0 : div(R.get(i, j), sum));
      arithmetic.axpy(i, neg(R.get(i, j)), R.data, i * n, R.data, j * n);
    }
  }
  const { data } = product(product(Q, R), Q.adjoint());
  const root = DenseMatrix.zeros(n, n, A.field);
  root.data.set(A.field === "real" ? data.filter((_, i) => i % 2 === 0) : data);
  unscale("A", root.data, 1);
  return root;
}
