// Plain vectors, alone and as the columns of a matrix.
import {
  DenseMatrix,
  type Field,
  norm,
  type Operator,
  type Scalar,
  type Vector,
} from "@favard/kernels";
import {
  arithmeticOf,
  dataIn,
  dataOf,
  fieldOf,
  neg,
  randomAt,
  wrap,
} from "@favard/kernels/internal-data";
import { applyOperator, copyVector } from "../inspect/vectors";

/** Views of the columns of `X`. */
export function columnsOf(X: DenseMatrix): Vector[] {
  return Array.from({ length: X.cols }, (_, j) => X.column(j));
}

/** The matrix with these columns, which may be none, and need not be finite. */
export function matrixOf(columns: readonly Vector[], rows: number, field: Field): DenseMatrix {
  const X = DenseMatrix.zeros(rows, columns.length, field);
  for (const [j, x] of columns.entries()) dataOf(X.column(j)).set(dataIn(x, field));
  return X;
}

/** The matrix of any operator. */
export function denseOf(A: Operator, field = A.field ?? "real"): DenseMatrix {
  const columns = Array.from({ length: A.cols }, (_, j) =>
    applyOperator(A, inField(new Float64Array(A.cols).fill(1, j, j + 1), field)),
  );
  return matrixOf(columns, A.rows, field);
}

/** `x` in a field that contains it. */
export function inField(x: Vector, field: Field): Vector {
  return wrap(dataIn(x, field), field);
}

/** Sequence `seed` of numbers uniform in (−1, 1). */
export function randomVector(length: number, seed: number, field: Field = "real"): Vector {
  return inField(
    new Float64Array(length).map((_, i) => 2 * randomAt(seed, i) - 1),
    field,
  );
}

/** `xᴴ y`, for vectors of one field. */
export function inner(x: Vector, y: Vector): Scalar {
  return arithmeticOf(fieldOf(x)).dot(x.length, dataOf(x), 0, dataOf(y), 0);
}

/** `y ← y − alpha x`, which it returns. */
export function subtract(y: Vector, alpha: Scalar, x: Vector): Vector {
  arithmeticOf(fieldOf(y)).axpy(y.length, neg(alpha), dataOf(x), 0, dataOf(y), 0);
  return y;
}

/** `x / alpha`, in a new vector; by default, of length 1. */
export function divided(x: Vector, alpha: Scalar = norm(x) || 1): Vector {
  const result = copyVector(x);
  arithmeticOf(fieldOf(x)).divide(x.length, alpha, dataOf(result), 0);
  return result;
}

/** The entries of `x` at `places`. */
export function gather(x: Vector, places: ArrayLike<number>): Vector {
  const { width, copy, field } = arithmeticOf(fieldOf(x));
  const [source, data] = [dataOf(x), new Float64Array(width * places.length)];
  for (let k = 0; k < places.length; k++) copy(data, k, source, places[k]);
  return wrap(data, field);
}

/** Writes the first entries of `part` into `x` at `places`, and returns `x`. */
export function scatter(part: Vector, places: ArrayLike<number>, x: Vector): Vector {
  const { copy, field } = arithmeticOf(fieldOf(x));
  const [source, data] = [dataIn(part, field), dataOf(x)];
  for (let k = 0; k < places.length; k++) copy(data, places[k], source, k);
  return x;
}
