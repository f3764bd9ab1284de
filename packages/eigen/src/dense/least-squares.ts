import {
  type CommonField,
  DenseMatrix,
  type Field,
  type FieldOf,
  norm,
  type Vector,
  type VectorInput,
  type VectorOf,
} from "@favard/kernels";
import {
  checkDense,
  checkLength,
  checkNonNegative,
  checkOptions,
} from "@favard/kernels/internal-checks";
import { arithmeticOf, asFiniteVector } from "@favard/kernels/internal-data";
import { EPSILON, unscale } from "../scaling";
import { svd } from "./svd";

/** Options of {@link leastSquares}. */
export interface LeastSquaresOptions {
  /** Singular values up to this share of the largest count as zero. Default: `max(rows, cols) ε`. */
  readonly rankTolerance?: number;
}

/** The result of {@link leastSquares}. */
export interface LeastSquaresSolution<X> {
  readonly x: X;
  /** The numerical rank of `A`. */
  readonly rank: number;
  /** `‖b − A x‖₂`, recomputed; the Frobenius norm for a matrix of right-hand sides. */
  readonly residualNorm: number;
  /** Those of `A`, descending. */
  readonly singularValues: Float64Array;
}

/**
 * The shortest `x` that minimises `‖b − A x‖₂`, for `A` of any shape and rank, by the SVD.
 *
 * @param b - A vector, or a matrix with a right-hand side in each column.
 * @example
 * leastSquares(DenseMatrix.fromRows([[1, 1], [1, 1]]), [2, 2]); // x = [1, 1], rank 1
 */
export function leastSquares<F extends Field, V extends VectorInput>(
  A: DenseMatrix<F>,
  b: V,
  options?: LeastSquaresOptions,
): LeastSquaresSolution<VectorOf<CommonField<F, FieldOf<V>>>>;
export function leastSquares<F extends Field, G extends Field>(
  A: DenseMatrix<F>,
  b: DenseMatrix<G>,
  options?: LeastSquaresOptions,
): LeastSquaresSolution<DenseMatrix<CommonField<F, G>>>;
export function leastSquares(
  A: DenseMatrix,
  b: VectorInput | DenseMatrix,
  options: LeastSquaresOptions = {},
): LeastSquaresSolution<Vector | DenseMatrix> {
  checkDense("A", A);
  checkOptions(options, { rankTolerance: checkNonNegative });
  const B = DenseMatrix.isDense(b) ? b : DenseMatrix.fromColumns([asFiniteVector("b", b)]);
  checkDense("b", B);
  checkLength("b", B.rows, A.rows, "the rows of the matrix");
  const { rankTolerance = Math.max(A.rows, A.cols) * EPSILON } = options;
  const { U, values, V } = svd(A);
  const rank = values.filter((value) => value > rankTolerance * values[0]).length;
  const Y = U.slice(0, U.rows, 0, rank).adjoint().multiply(B);
  const arithmetic = arithmeticOf(Y.field);
  for (let i = 0; i < rank * Y.cols; i++) arithmetic.divide(1, values[i % rank], Y.data, i);
  const X = V.slice(0, V.rows, 0, rank).multiply(Y);
  unscale("b", X.data, 1);
  const R = A.multiply(X);
  arithmetic.axpy(
    R.rows * R.cols,
    -1,
    (B.field === R.field ? B : B.toComplex()).data,
    0,
    R.data,
    0,
  );
  return { x: B === b ? X : X.column(0), rank, residualNorm: norm(R.data), singularValues: values };
}
