import { ArgumentRangeError, ArgumentTypeError, DenseMatrix } from "@favard/kernels";
import { checkFunction, checkNumber, describe } from "@favard/kernels/internal-checks";
import { asDense, isVector, type Writable } from "../write/writable";

/** A matrix or view of ml-matrix. */
export interface MlMatrix {
  readonly rows: number;
  readonly columns: number;
  get(i: number, j: number): number;
}

/** An array of the ndarray package, with any strides. */
export interface Ndarray {
  readonly shape: readonly number[];
  get(...indices: number[]): number;
}

function tabulate(
  rows: number,
  cols: number,
  entry: (i: number, j: number) => number,
): DenseMatrix<"real"> {
  const A = DenseMatrix.zeros(rows, cols);
  for (let j = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++) {
      const value = entry(i, j);
      if (!Number.isFinite(value)) checkNumber(`entry (${i}, ${j})`, value);
      A.data[i + j * rows] = value;
    }
  }
  return A;
}

function asReal(matrix: Writable): DenseMatrix {
  const A = asDense(matrix);
  if (A.field === "complex") throw new ArgumentRangeError("matrix", "real numbers", "complex ones");
  return A;
}

/** A copy of a matrix of ml-matrix. */
export function fromMlMatrix(matrix: MlMatrix): DenseMatrix<"real"> {
  if (typeof matrix?.get !== "function" || typeof matrix.columns !== "number")
    throw new ArgumentTypeError("matrix", "a matrix of ml-matrix", describe(matrix));
  return tabulate(matrix.rows, matrix.columns, (i, j) => matrix.get(i, j));
}

/** A real matrix or vector as an instance of ml-matrix's `Matrix`, which the caller passes. */
export function toMlMatrix<M extends { set(i: number, j: number, value: number): unknown }>(
  matrix: Writable,
  Matrix: new (rows: number, columns: number) => M,
): M {
  checkFunction("Matrix", Matrix);
  const { rows, cols, data } = asReal(matrix);
  const result = new Matrix(rows, cols);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < cols; j++) result.set(i, j, data[i + j * rows]);
  return result;
}

/** A copy of an ndarray of two dimensions, or of one as a column. */
export function fromNdarray(array: Ndarray): DenseMatrix<"real"> {
  if (typeof array?.get !== "function" || ![1, 2].includes(array.shape?.length))
    throw new ArgumentTypeError("array", "an ndarray of one or two dimensions", describe(array));
  const [rows, cols] = array.shape;
  return cols === undefined
    ? tabulate(rows, 1, (i) => array.get(i))
    : tabulate(rows, cols, (i, j) => array.get(i, j));
}

/** A copy of a real matrix or vector, in row-major order, made by the `ndarray` function passed. */
export function toNdarray<Result>(
  matrix: Writable,
  ndarray: (data: Float64Array, shape: number[]) => Result,
): Result {
  checkFunction("ndarray", ndarray);
  const A = asReal(matrix);
  return ndarray(A.transpose().data, isVector(matrix) ? [A.rows] : [A.rows, A.cols]);
}
