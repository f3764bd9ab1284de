import { DenseMatrix, type Field, type Scalar } from "@favard/kernels";
import { arithmeticOf, im, re } from "@favard/kernels/internal-data";

/** Multiplies column `j` of `A` by `factor`. */
export function scaleColumn(A: DenseMatrix, j: number, factor: Scalar): void {
  const arithmetic = arithmeticOf(A.field);
  const parts = Float64Array.of(re(factor), im(factor));
  for (let i = j * A.rows; i < (j + 1) * A.rows; i++) arithmetic.multiply(A.data, i, parts, 0);
}

/** The matrix whose column `j` is column `order[j]` of `A`. */
export function selectColumns<F extends Field>(
  A: DenseMatrix<F>,
  order: ArrayLike<number>,
): DenseMatrix<F> {
  const height = A.rows * arithmeticOf(A.field).width;
  const B = DenseMatrix.zeros(A.rows, order.length, A.field);
  for (let j = 0; j < B.cols; j++)
    B.data.set(A.data.subarray(order[j] * height, (order[j] + 1) * height), j * height);
  return B;
}

/** The indices that put `values` in ascending order. */
export function ascendingOrder(values: Float64Array): Int32Array {
  return new Int32Array(values.length)
    .map((_, i) => i)
    .sort((i, j) => values[i] - values[j] || i - j);
}

/** The entries `order[0]`, `order[1]`, … of `values`. */
export function selectEntries(values: Float64Array, order: ArrayLike<number>): Float64Array {
  const selected = new Float64Array(order.length);
  for (let k = 0; k < order.length; k++) selected[k] = values[order[k]];
  return selected;
}
