// A matrix with rows of a diagonal one below it, which is how least squares holds or damps unknowns.
import type { Operator, Vector } from "@favard/kernels";
import {
  allocateCsr,
  arithmeticOf,
  type Csr,
  dataOf,
  fieldOf,
  wrap,
} from "@favard/kernels/internal-data";
import { zeros } from "./vectors";

/** `A`, and below it for each `k` a row with `weights[k]` in column `columns[k]`. */
export function stacked(A: Csr, columns: Int32Array, weights: Float64Array): Csr {
  const nnz = A.colIndices.length;
  const { width } = arithmeticOf(A.field);
  const B = allocateCsr(A.rows + columns.length, A.cols, A.field, nnz + columns.length);
  B.rowPointers.set(A.rowPointers);
  B.colIndices.set(A.colIndices);
  B.colIndices.set(columns, nnz);
  B.data.set(A.data);
  for (let k = 0; k < columns.length; k++) {
    B.rowPointers[A.rows + k + 1] = nnz + k + 1;
    B.data[width * (nnz + k)] = weights[k];
  }
  return B;
}

/** The operator `[A; weight · I]`. */
export function stackedOperator(A: Operator, weight: number): Operator {
  const split = (y: Vector): [Vector, Float64Array] => {
    const cut = A.rows * arithmeticOf(fieldOf(y)).width;
    return [wrap(dataOf(y).subarray(0, cut), fieldOf(y)), dataOf(y).subarray(cut)];
  };
  function apply(x: Vector, y: Vector): void {
    const [top, bottom] = split(y);
    A.apply(x, top);
    bottom.set(dataOf(x).map((value) => weight * value));
  }
  function applyAdjoint(y: Vector, x: Vector): void {
    const [top, bottom] = split(y);
    A.applyAdjoint?.(top, x);
    arithmeticOf("real").axpy(bottom.length, weight, bottom, 0, dataOf(x), 0);
  }
  const shape = { rows: A.rows + A.cols, cols: A.cols, field: A.field };
  return A.applyAdjoint ? { ...shape, apply, applyAdjoint } : { ...shape, apply };
}

/** `x` followed by zeros, or cut short, to the given length. */
export function resized(x: Vector, length: number): Vector {
  const result = zeros(length, fieldOf(x));
  dataOf(result).set(dataOf(x).subarray(0, dataOf(result).length));
  return result;
}

/** The length of each column of `A`, as far as its square is in range, and else its largest entry. */
export function columnLengths(A: Csr): Float64Array {
  const arithmetic = arithmeticOf(A.field);
  const [squares, largest] = [new Float64Array(A.cols), new Float64Array(A.cols)];
  for (let k = 0; k < A.colIndices.length; k++) {
    const [j, size] = [A.colIndices[k], arithmetic.abs(A.data, k)];
    squares[j] += size * size;
    if (size > largest[j]) largest[j] = size;
  }
  return squares.map((sum, j) =>
    sum < Infinity ? Math.max(Math.sqrt(sum), largest[j]) : largest[j],
  );
}
