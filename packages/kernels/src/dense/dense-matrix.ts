import {
  checkArray,
  checkChoice,
  checkInteger,
  checkLength,
  checkOptions,
  describe,
  findNonFinite,
} from "../checks/arguments";
import { checkScalar } from "../checks/scalar";
import { ArgumentRangeError, ArgumentTypeError, MemoryError } from "../errors";
import { multiplyOut, type Operator, type OutOptions, productOperands } from "../operator";
import { arithmeticOf } from "../scalar/arithmetic";
import { commonField, type Field, type Scalar, type ScalarOf } from "../scalar/scalar";
import {
  asFiniteVector,
  type CommonField,
  dataIn,
  type FieldOf,
  fieldOf,
  promote,
  type Vector,
  type VectorInput,
  type VectorOf,
  wrap,
} from "../vector/vector";

/**
 * A real or complex matrix with every entry stored, by columns.
 *
 * @example
 * const A = DenseMatrix.fromRows([[1, 2], [3, 4]]);
 * A.get(1, 0); // 3
 */
export class DenseMatrix<F extends Field = Field> implements Operator<F> {
  private constructor(
    readonly rows: number,
    readonly cols: number,
    readonly field: F,
    /** Entry `(i, j)` is number `i + j · rows`; complex entries take two doubles each. */
    readonly data: Float64Array,
  ) {
    if (!data) throw new ArgumentTypeError("DenseMatrix", "fromRows, fromColumns or zeros", "new");
  }

  /** Whether `value` is a `DenseMatrix`, from this copy of the package or another. */
  static isDense(value: unknown): value is DenseMatrix {
    const candidate = value as Partial<DenseMatrix> | undefined;
    return candidate?.data instanceof Float64Array && typeof candidate.column === "function";
  }

  /** A matrix of zeros. */
  static zeros<F extends Field = "real">(
    rows: number,
    cols: number,
    field = "real" as F,
  ): DenseMatrix<F> {
    checkInteger("rows", rows);
    checkInteger("cols", cols);
    checkChoice("field", field, ["real", "complex"]);
    const doubles = rows * cols * arithmeticOf(field).width;
    if (doubles >= 2 ** 31) throw new MemoryError(`A dense ${rows}×${cols} matrix is too large`);
    return new DenseMatrix(rows, cols, field, new Float64Array(doubles));
  }

  /** The identity of order `n`. */
  static identity<F extends Field = "real">(n: number, field = "real" as F): DenseMatrix<F> {
    const identity = DenseMatrix.zeros(n, n, field);
    for (let i = 0; i < n; i++) identity.set(i, i, 1);
    return identity;
  }

  /** A matrix from an array of rows. It is complex if any entry is a `{ re, im }`. */
  static fromRows(rows: readonly ArrayLike<number>[]): DenseMatrix<"real">;
  static fromRows(rows: readonly (readonly Scalar[])[]): DenseMatrix<"complex">;
  static fromRows(rows: readonly ArrayLike<Scalar>[]): DenseMatrix {
    if (!Array.isArray(rows))
      throw new ArgumentTypeError("rows", "an array of rows", describe(rows));
    let field: Field = "real";
    for (const [i, row] of rows.entries()) {
      checkArray(`rows[${i}]`, row);
      checkLength(`rows[${i}]`, row.length, rows[0].length, "as the first row");
      for (let j = 0; j < row.length; j++) {
        if (Number.isFinite(row[j])) continue;
        checkScalar(`rows[${i}][${j}]`, row[j]);
        field = "complex";
      }
    }
    const A = DenseMatrix.zeros(rows.length, rows[0]?.length ?? 0, field);
    const arithmetic = arithmeticOf(field);
    for (let i = 0; i < A.rows; i++) {
      for (let j = 0; j < A.cols; j++) arithmetic.set(A.data, i + j * A.rows, rows[i][j]);
    }
    return A;
  }

  /** A matrix with copies of the given vectors as its columns. */
  static fromColumns<V extends VectorInput>(columns: readonly V[]): DenseMatrix<FieldOf<V>> {
    checkArray("columns", columns);
    const vectors = Array.from(columns, (column, j) => asFiniteVector(`columns[${j}]`, column));
    const field = commonField(...new Set(vectors.map(fieldOf)));
    const A = DenseMatrix.zeros(vectors[0]?.length ?? 0, vectors.length, field as FieldOf<V>);
    for (const [j, vector] of vectors.entries()) {
      checkLength(`columns[${j}]`, vector.length, A.rows, "as the first column");
      A.data.set(dataIn(vector, field), j * A.rows * arithmeticOf(field).width);
    }
    return A;
  }

  /** Entry `(i, j)`. */
  get(i: number, j: number): ScalarOf<F> {
    return arithmeticOf(this.field).get(this.data, this.indexOf(i, j)) as ScalarOf<F>;
  }

  /** Sets entry `(i, j)`. A real matrix takes only real values. */
  set(i: number, j: number, value: Scalar): void {
    if (this.field === "real" && typeof value !== "number" && value?.im !== 0) {
      throw new ArgumentTypeError("value", "a real number for a real matrix", describe(value));
    }
    arithmeticOf(this.field).set(this.data, this.indexOf(i, j), value);
  }

  /** Column `j`, as a view that shares the memory of the matrix. */
  column(j: number): VectorOf<F> {
    checkInteger("j", j, 0, this.cols - 1);
    const height = this.rows * arithmeticOf(this.field).width;
    return wrap(this.data.subarray(j * height, (j + 1) * height), this.field);
  }

  /** A copy of rows `rowStart` to `rowEnd − 1` and columns `colStart` to `colEnd − 1`. */
  slice(rowStart = 0, rowEnd = this.rows, colStart = 0, colEnd = this.cols): DenseMatrix<F> {
    checkInteger("rowEnd", rowEnd, 0, this.rows);
    checkInteger("rowStart", rowStart, 0, rowEnd);
    checkInteger("colEnd", colEnd, 0, this.cols);
    checkInteger("colStart", colStart, 0, colEnd);
    const { width } = arithmeticOf(this.field);
    const part = DenseMatrix.zeros(rowEnd - rowStart, colEnd - colStart, this.field);
    for (let j = 0; j < part.cols; j++) {
      const start = (rowStart + (colStart + j) * this.rows) * width;
      part.data.set(this.data.subarray(start, start + part.rows * width), j * part.rows * width);
    }
    return part;
  }

  /** A complex copy. */
  toComplex(): DenseMatrix<"complex"> {
    const data = this.field === "real" ? promote(this.data, "real", "complex") : this.data.slice();
    return new DenseMatrix(this.rows, this.cols, "complex", data);
  }

  /** The entries as an array of rows. */
  toRows(): ScalarOf<F>[][] {
    return Array.from({ length: this.rows }, (_, i) =>
      Array.from({ length: this.cols }, (_, j) => this.get(i, j)),
    );
  }

  /** `Aᵀ`, not conjugated. */
  transpose(): DenseMatrix<F> {
    const { rows, cols, field, data } = this;
    const arithmetic = arithmeticOf(field);
    const T = DenseMatrix.zeros(cols, rows, field);
    for (let j = 0; j < cols; j++) {
      for (let i = 0; i < rows; i++) arithmetic.copy(T.data, j + i * cols, data, i + j * rows);
    }
    return T;
  }

  /** `Aᴴ`, the conjugate transpose. */
  adjoint(): DenseMatrix<F> {
    const T = this.transpose();
    if (T.field === "complex") for (let k = 1; k < T.data.length; k += 2) T.data[k] = 0 - T.data[k];
    return T;
  }

  /** The product with a vector or with another dense matrix. */
  multiply<V extends VectorInput>(
    x: V,
    options?: OutOptions<CommonField<F, FieldOf<V>>>,
  ): VectorOf<CommonField<F, FieldOf<V>>>;
  multiply<G extends Field>(B: DenseMatrix<G>): DenseMatrix<CommonField<F, G>>;
  multiply(other: VectorInput | DenseMatrix, options?: OutOptions): Vector | DenseMatrix {
    if (!DenseMatrix.isDense(other)) return multiplyOut(this, other, options);
    if (typeof options === "object") checkOptions(options, {});
    if (other.rows !== this.cols) {
      throw new ArgumentRangeError("B", `${this.cols} rows`, `${other.rows}`);
    }
    const C = DenseMatrix.zeros(this.rows, other.cols, commonField(this.field, other.field));
    const A = C.field === this.field ? this : this.toComplex();
    for (let j = 0; j < C.cols; j++) A.apply(other.column(j), C.column(j));
    return C;
  }

  /** Writes `A x` into `y`, which may be `x` itself. */
  apply(x: VectorInput, y: Vector): void {
    const { input, output, field } = productOperands(this, false, x, y);
    const data = promote(this.data, this.field, field);
    const arithmetic = arithmeticOf(field);
    output.fill(0);
    for (let j = 0; j < this.cols; j++) {
      arithmetic.axpy(this.rows, arithmetic.get(input, j), data, j * this.rows, output, 0);
    }
  }

  /** Writes `Aᴴ x` into `y`, which may be `x` itself. */
  applyAdjoint(x: VectorInput, y: Vector): void {
    const { input, output, field } = productOperands(this, true, x, y);
    const data = promote(this.data, this.field, field);
    const arithmetic = arithmeticOf(field);
    for (let j = 0; j < this.cols; j++) {
      arithmetic.set(output, j, arithmetic.dot(this.rows, data, j * this.rows, input, 0));
    }
  }

  private indexOf(i: number, j: number): number {
    checkInteger("i", i, 0, this.rows - 1);
    checkInteger("j", j, 0, this.cols - 1);
    return i + j * this.rows;
  }
}

/** Throws unless `value` is a dense matrix with finite entries. */
export function checkDense(name: string, value: unknown): asserts value is DenseMatrix {
  if (!DenseMatrix.isDense(value))
    throw new ArgumentTypeError(name, "a DenseMatrix", describe(value));
  const bad = findNonFinite(value.data);
  if (bad < 0) return;
  const entry = value.field === "complex" ? bad >> 1 : bad;
  const place = `in row ${entry % value.rows}, column ${Math.floor(entry / value.rows)}`;
  throw new ArgumentRangeError(name, "finite numbers", `${value.data[bad]} ${place}`);
}
