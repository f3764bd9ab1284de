// The small dense problems inside a method. A matrix is a list of its columns.
import { DenseMatrix, type Field, lu, type Scalar, type Vector } from "@favard/kernels";
import { findNonFinite } from "@favard/kernels/internal-checks";
import {
  abs,
  add,
  arithmeticOf,
  conj,
  dataOf,
  div,
  fieldOf,
  hypot,
  mul,
  sub,
} from "@favard/kernels/internal-data";
import { isOrthogonal } from "../driver/breakdown";

/** A small matrix by columns. A short column ends in zeros. */
export type Columns = readonly (readonly Scalar[])[];

/** The 2-norm of a short list of numbers. */
export function lengthOf(entries: readonly Scalar[]): number {
  let length = 0;
  for (const entry of entries) length = hypot(length, abs(entry));
  return length;
}

/** The entries of `vector`. */
export function entriesOf(vector: Vector): Scalar[] {
  const arithmetic = arithmeticOf(fieldOf(vector));
  const data = dataOf(vector);
  return Array.from({ length: vector.length }, (_, i) => arithmetic.get(data, i));
}

/** The columns of `A`. */
export function columnsOf(A: DenseMatrix): Scalar[][] {
  return Array.from({ length: A.cols }, (_, j) => entriesOf(A.column(j)));
}

/** The first `rows` rows of `columns`, as a matrix. */
export function denseOf(columns: Columns, rows: number, field: Field): DenseMatrix {
  const A = DenseMatrix.zeros(rows, columns.length, field);
  const arithmetic = arithmeticOf(field);
  for (const [j, column] of columns.entries()) {
    for (let i = 0; i < Math.min(rows, column.length); i++)
      arithmetic.set(A.data, i + j * rows, column[i]);
  }
  return A;
}

/** The real diagonal matrix with these entries. */
export function diagonalOf(entries: readonly number[]): DenseMatrix<"real"> {
  const D = DenseMatrix.zeros(entries.length, entries.length);
  for (const [j, entry] of entries.entries()) D.set(j, j, entry);
  return D;
}

/** `Σ y[j] columns[j]`, over the entries of `y`. */
export function combineColumns(columns: Columns, y: readonly Scalar[]): Scalar[] {
  const sum: Scalar[] = [];
  for (const [j, weight] of y.entries()) {
    for (const [i, entry] of columns[j].entries()) sum[i] = add(sum[i] ?? 0, mul(entry, weight));
  }
  return sum;
}

/** `R⁻¹ g`, for an upper triangular `R` whose columns end on the diagonal, and may start late. */
export function backSubstitute(R: Columns, g: readonly Scalar[]): Scalar[] {
  const y = g.slice(0, R.length);
  for (let j = R.length - 1; j >= 0; j--) {
    const first = j + 1 - R[j].length;
    y[j] = div(y[j], R[j][j - first]);
    for (let i = first; i < j; i++) y[i] = sub(y[i], mul(R[j][i - first], y[j]));
  }
  return y;
}

/** `M⁻¹ F`; `undefined` if `M` is singular. NaN in the data comes out as NaN. */
export function solveColumns(M: Columns, F: Columns): Scalar[][] | undefined {
  const n = M.length;
  const field = [...M, ...F].some((column) => column.some((entry) => typeof entry !== "number"))
    ? "complex"
    : "real";
  const [A, B] = [denseOf(M, n, field), denseOf(F, n, field)];
  if (findNonFinite(A.data) >= 0 || findNonFinite(B.data) >= 0)
    return F.map(() => M.map(() => NaN));
  try {
    const { U, solve } = lu(A);
    return M.some((column, k) => isOrthogonal(U.get(k, k), lengthOf(column)))
      ? undefined
      : columnsOf(solve(B));
  } catch {
    return undefined;
  }
}

/** `M⁻¹ f`, as `solveColumns` gives it. */
export function solveSmall(M: Columns, f: readonly Scalar[]): Scalar[] | undefined {
  if (M.length === 1) return abs(M[0][0]) === 0 ? undefined : [div(f[0], M[0][0])];
  return solveColumns(M, [f])?.[0];
}

/** `Σ a[j] b[j]` with no conjugation, over the entries of `a`. */
export function sumOfProducts(a: readonly Scalar[], b: readonly Scalar[]): Scalar {
  let sum: Scalar = 0;
  for (let j = 0; j < a.length; j++) sum = add(sum, mul(a[j], b[j]));
  return sum;
}

/** `alpha` times each of `entries`. */
export function scaled(alpha: Scalar, entries: readonly Scalar[]): Scalar[] {
  return entries.map((entry) => mul(alpha, entry));
}

/** `R⁻ᴴ g`, for an upper triangular `R` whose columns end on the diagonal. A short `g` ends in zeros. */
export function forwardSubstitute(R: Columns, g: readonly Scalar[]): Scalar[] {
  const y: Scalar[] = [];
  for (const [j, column] of R.entries()) {
    const row = column.map(conj);
    y.push(div(sub(g[j] ?? 0, sumOfProducts(y, row)), row[j]));
  }
  return y;
}
