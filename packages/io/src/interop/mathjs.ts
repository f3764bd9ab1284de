import {
  ArgumentTypeError,
  ComplexVector,
  DenseMatrix,
  type Scalar,
  SparseMatrix,
} from "@favard/kernels";
import { checkFunction, checkScalar, describe } from "@favard/kernels/internal-checks";
import { isComplexVector, isSparseMatrix } from "@favard/kernels/internal-data";
import { asDense, isVector, type Writable } from "../write/writable";
import { fromCsc, toCsc } from "./csc";

/** A sparse or dense matrix of mathjs. */
export interface MathjsMatrix {
  toJSON(): unknown;
}

/** The part of mathjs that `toMathjs` calls. */
export interface Mathjs<Matrix> {
  complex(re: number, im: number): unknown;
  matrix(data: never): Matrix;
  reviver(...args: never[]): unknown;
}

/** What mathjs documents as the JSON of its matrices. */
interface Serialized {
  readonly size: readonly number[];
  readonly data?: Scalar[] | Scalar[][];
  readonly values?: Scalar[] | null;
  readonly index: number[];
  readonly ptr: number[];
}

/** A mathjs matrix of numbers or complex numbers, sparse or dense. A vector becomes one column. */
export function fromMathjs(matrix: MathjsMatrix): SparseMatrix {
  const { size, data, values, index, ptr } = (matrix?.toJSON?.() ?? {}) as Serialized;
  if (!Array.isArray(size) || size.length > 2 || !(data ?? ptr))
    throw new ArgumentTypeError(
      "matrix",
      "a mathjs matrix of one or two dimensions",
      describe(matrix),
    );
  if (data)
    return SparseMatrix.fromDense(
      DenseMatrix.fromRows(data.map((row) => (Array.isArray(row) ? row : [row]))),
    );
  // A pattern has no values.
  const entries = values ?? index.map(() => 1);
  for (const [k, entry] of entries.entries())
    if (typeof entry !== "number") checkScalar(`values[${k}]`, entry);
  const isReal = entries.every((entry) => typeof entry === "number");
  return fromCsc({
    rows: size[0],
    cols: size[1],
    colPointers: ptr,
    rowIndices: index,
    values: isReal ? entries : ComplexVector.from(entries),
  });
}

/**
 * A mathjs matrix, which is sparse if `matrix` is.
 *
 * @example
 * import * as math from "mathjs";
 * math.lusolve(toMathjs(A, math), b);
 */
export function toMathjs<Matrix>(matrix: Writable, math: Mathjs<Matrix>): Matrix {
  checkFunction("math.reviver", math?.reviver);
  const convert = (value: Scalar): unknown =>
    typeof value === "number" ? value : math.complex(value.re, value.im);
  if (!isSparseMatrix(matrix)) {
    const rows = asDense(matrix)
      .toRows()
      .map((row) => row.map(convert));
    return math.matrix((isVector(matrix) ? rows.flat() : rows) as never);
  }
  const { rows, cols, colPointers, rowIndices, values } = toCsc(matrix);
  const revive = math.reviver as (key: string, value: object) => Matrix;
  return revive("", {
    mathjs: "SparseMatrix",
    size: [rows, cols],
    ptr: Array.from(colPointers),
    index: Array.from(rowIndices),
    values: isComplexVector(values) ? values.toArray().map(convert) : Array.from(values),
  });
}
