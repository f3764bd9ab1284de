import { checkArray, checkInteger, checkLength, checkOptions, describe } from "../checks/arguments";
import { DenseMatrix } from "../dense/dense-matrix";
import { ArgumentRangeError, ArgumentTypeError } from "../errors";
import { multiplyOut, type Operator, type OutOptions, productOperands } from "../operator";
import { arithmeticOf } from "../scalar/arithmetic";
import {
  type Complex,
  commonField,
  type Field,
  type Scalar,
  type ScalarOf,
} from "../scalar/scalar";
import {
  asFiniteVector,
  type CommonField,
  dataOf,
  type FieldOf,
  fieldOf,
  type Vector,
  type VectorInput,
  type VectorOf,
  wrap,
} from "../vector/vector";
import {
  addCsr,
  applyCsr,
  asPermutation,
  multiplyCsr,
  permuteCsr,
  promoteCsr,
  scaleCsr,
} from "./algebra";
import {
  asIndices,
  assembleRows,
  assembleTriplets,
  type CompressedRows,
  checkFiniteCsr,
  type Triplets,
} from "./assemble";
import { type Bands, bandsCsr, blocksCsr, kronCsr, submatrixCsr } from "./compose";
import { type Csr, diagonalCsr, filterCsr, findEntry, MAX_INDEX, transposeCsr } from "./csr";
import { csrOfDense, denseOfCsr } from "./dense-conversion";
import { normCsr, scaleLines, sumLines } from "./lines";
import { headingOf, jsonOf, summaryOf } from "./presentation";

/** Rows of blocks, where `null` or `undefined` is a block of zeros. */
export type Blocks<F extends Field = Field> = readonly (readonly (
  | SparseMatrix<F>
  | DenseMatrix<F>
  | null
  | undefined
)[])[];

/** Whether `value` is a `SparseMatrix`, from this copy of the package or another. */
export function isSparseMatrix(value: unknown): value is SparseMatrix {
  const candidate = value as Partial<SparseMatrix> | undefined;
  return candidate?.rowPointers instanceof Int32Array && typeof candidate.apply === "function";
}

/** The arrays of the sparse matrix `A`, shared with it. */
export function csrOf(A: SparseMatrix): Csr {
  const { rows, cols, field, rowPointers, colIndices } = A;
  return { rows, cols, field, rowPointers, colIndices, data: dataOf(A.values) };
}

/** The finite entries of the argument `name`, a sparse or dense matrix, shared where possible. */
export function asCsr(name: string, value: unknown): Csr {
  if (isSparseMatrix(value)) return checkFiniteCsr(name, csrOf(value));
  if (DenseMatrix.isDense(value)) return checkFiniteCsr(name, csrOfDense(value));
  throw new ArgumentTypeError(name, "a SparseMatrix or a DenseMatrix", describe(value));
}

/** The matrix that owns the arrays of `csr`, whose rows must be sorted and free of duplicates. */
export function sparseOf<F extends Field = Field>(csr: Csr): SparseMatrix<F> {
  return Reflect.construct(SparseMatrix, [csr]);
}

function asSameSize(A: SparseMatrix, B: unknown): Csr {
  const other = asCsr("B", B);
  if (other.rows === A.rows && other.cols === A.cols) return other;
  const expected = `a matrix of size ${A.rows}×${A.cols}`;
  throw new ArgumentRangeError("B", expected, `one of size ${other.rows}×${other.cols}`);
}

/** What the consoles of Node, Bun and Deno show. */
function inspect(this: SparseMatrix): string {
  return summaryOf(csrOf(this));
}

/**
 * A real or complex matrix in compressed sparse rows. Indices are zero-based, and each row is
 * sorted by column, without duplicates. Operations return new matrices.
 *
 * @example
 * const A = SparseMatrix.fromDense([[2, -1], [-1, 2]]);
 * A.multiply([1, 1]); // Float64Array [1, 1]
 */
export class SparseMatrix<F extends Field = Field> implements Operator<F> {
  readonly rows: number;
  readonly cols: number;
  readonly field: F;
  /** Row `i` has the entries `rowPointers[i]` to `rowPointers[i + 1] − 1`. */
  readonly rowPointers: Int32Array;
  /** The column of each entry. */
  readonly colIndices: Int32Array;
  /** The value of each entry. */
  readonly values: VectorOf<F>;

  private constructor(csr: Csr) {
    if (!csr?.rowPointers)
      throw new ArgumentTypeError("SparseMatrix", "fromTriplets, fromCsr or fromDense", "new");
    this.rows = csr.rows;
    this.cols = csr.cols;
    this.field = csr.field as F;
    this.rowPointers = csr.rowPointers;
    this.colIndices = csr.colIndices;
    this.values = wrap(csr.data, this.field);
    // Set here, since a computed key in the class would keep bundlers from dropping it.
    const methods = SparseMatrix.prototype as unknown as Record<symbol, unknown>;
    methods[Symbol.for("nodejs.util.inspect.custom")] ??= inspect;
  }

  /** A matrix from triplets in any order. Duplicates are summed; explicit zeros are kept. */
  static fromTriplets<V extends VectorInput>(triplets: Triplets<V>): SparseMatrix<FieldOf<V>> {
    return sparseOf(assembleTriplets(triplets));
  }

  /** A matrix from a copy of compressed rows, which may be unsorted. Duplicates are summed. */
  static fromCsr<V extends VectorInput>(csr: CompressedRows<V>): SparseMatrix<FieldOf<V>> {
    return sparseOf(assembleRows(csr));
  }

  /** The nonzero entries of an array of rows, or of a dense matrix. */
  static fromDense(rows: readonly ArrayLike<number>[]): SparseMatrix<"real">;
  static fromDense(rows: readonly (readonly Scalar[])[]): SparseMatrix<"complex">;
  static fromDense<F extends Field>(matrix: DenseMatrix<F>): SparseMatrix<F>;
  static fromDense(input: readonly ArrayLike<Scalar>[] | DenseMatrix): SparseMatrix {
    const dense = DenseMatrix.isDense(input) ? input : DenseMatrix.fromRows(input as Scalar[][]);
    return sparseOf(asCsr("matrix", dense));
  }

  /** The square matrix with the given diagonal. */
  static fromDiagonal<V extends VectorInput>(diagonal: V): SparseMatrix<FieldOf<V>> {
    const vector = asFiniteVector("diagonal", diagonal);
    return sparseOf(diagonalCsr(dataOf(vector).slice(), fieldOf(vector)));
  }

  /**
   * The matrix with the given diagonals.
   *
   * @example
   * SparseMatrix.fromBands({ rows: 100, offsets: [-1, 0, 1], bands: [-1, 2, -1] });
   */
  static fromBands(bands: Bands<number | ArrayLike<number>>): SparseMatrix<"real">;
  static fromBands(bands: Bands): SparseMatrix;
  static fromBands(bands: Bands): SparseMatrix {
    return sparseOf(checkFiniteCsr("bands", bandsCsr(bands)));
  }

  /**
   * The matrix made of rows of blocks, where `null` is a block of zeros.
   *
   * @example
   * SparseMatrix.fromBlocks([[K, B.transpose()], [B, null]]);
   */
  static fromBlocks(blocks: Blocks<"real">): SparseMatrix<"real">;
  static fromBlocks(blocks: Blocks): SparseMatrix;
  static fromBlocks(blocks: Blocks): SparseMatrix {
    checkArray("blocks", blocks);
    const read = Array.from(blocks, (row, I) => {
      if (!Array.isArray(row))
        throw new ArgumentTypeError(`blocks[${I}]`, "a row of blocks", describe(row));
      checkLength(`blocks[${I}]`, row.length, blocks[0].length, "as the first row");
      return Array.from(row, (B, J) =>
        B === null || B === undefined ? undefined : asCsr(`blocks[${I}][${J}]`, B),
      );
    });
    return sparseOf(blocksCsr(read));
  }

  /** The identity of order `n`. */
  static identity(n: number): SparseMatrix<"real"> {
    checkInteger("n", n, 0, MAX_INDEX);
    return sparseOf(diagonalCsr(new Float64Array(n).fill(1), "real"));
  }

  /** The number of stored entries. */
  get nnz(): number {
    return this.colIndices.length;
  }

  /** Entry `(i, j)`; zero if it is not stored. */
  get(i: number, j: number): ScalarOf<F> {
    checkInteger("i", i, 0, this.rows - 1);
    checkInteger("j", j, 0, this.cols - 1);
    const k = findEntry(this, i, j);
    const zero = this.field === "real" ? 0 : { re: 0, im: 0 };
    return (k < 0 ? zero : arithmeticOf(this.field).get(dataOf(this.values), k)) as ScalarOf<F>;
  }

  /** A copy of the main diagonal. */
  diagonal(): VectorOf<F> {
    const arithmetic = arithmeticOf(this.field);
    const length = Math.min(this.rows, this.cols);
    const values = dataOf(this.values);
    const diagonal = new Float64Array(length * arithmetic.width);
    for (let i = 0; i < length; i++) {
      const k = findEntry(this, i, i);
      if (k >= 0) arithmetic.copy(diagonal, i, values, k);
    }
    return wrap(diagonal, this.field);
  }

  /** The product with a vector, or with a dense or sparse matrix. */
  multiply<V extends VectorInput>(
    x: V,
    options?: OutOptions<CommonField<F, FieldOf<V>>>,
  ): VectorOf<CommonField<F, FieldOf<V>>>;
  multiply<G extends Field>(B: DenseMatrix<G>): DenseMatrix<CommonField<F, G>>;
  multiply<G extends Field>(B: SparseMatrix<G>): SparseMatrix<CommonField<F, G>>;
  multiply(
    other: VectorInput | DenseMatrix | SparseMatrix,
    options?: OutOptions,
  ): Vector | DenseMatrix | SparseMatrix {
    if (!isSparseMatrix(other) && !DenseMatrix.isDense(other))
      return multiplyOut(this, other, options);
    if (typeof options === "object") checkOptions(options, {});
    if (other.rows !== this.cols) {
      throw new ArgumentRangeError("B", `${this.cols} rows`, `${other.rows}`);
    }
    if (isSparseMatrix(other)) return sparseOf(multiplyCsr(csrOf(this), csrOf(other)));
    const C = DenseMatrix.zeros(this.rows, other.cols, commonField(this.field, other.field));
    const A = sparseOf(promoteCsr(csrOf(this), C.field));
    for (let j = 0; j < C.cols; j++) A.apply(other.column(j), C.column(j));
    return C;
  }

  /** Writes `A x` into `y`, which may be `x` itself. */
  apply(x: VectorInput, y: Vector): void {
    const { input, output, field } = productOperands(this, false, x, y);
    applyCsr(promoteCsr(csrOf(this), field), false, input, output);
  }

  /** Writes `Aᴴ x` into `y`, which may be `x` itself. */
  applyAdjoint(x: VectorInput, y: Vector): void {
    const { input, output, field } = productOperands(this, true, x, y);
    applyCsr(promoteCsr(csrOf(this), field), true, input, output);
  }

  /** `A + B`, on the union of their patterns. */
  add<G extends Field>(B: SparseMatrix<G>): SparseMatrix<CommonField<F, G>> {
    return sparseOf(addCsr(csrOf(this), asSameSize(this, B)));
  }

  /** `A − B`, on the union of their patterns. */
  subtract<G extends Field>(B: SparseMatrix<G>): SparseMatrix<CommonField<F, G>> {
    return sparseOf(addCsr(csrOf(this), scaleCsr(asSameSize(this, B), -1)));
  }

  /** The Kronecker product `A ⊗ B`, whose block `(i, j)` is `A(i, j) · B`. */
  kron<G extends Field>(B: SparseMatrix<G> | DenseMatrix<G>): SparseMatrix<CommonField<F, G>> {
    return sparseOf(checkFiniteCsr("A ⊗ B", kronCsr(csrOf(this), asCsr("B", B))));
  }

  /** The matrix whose entry `(r, c)` is `A(rowIndices[r], colIndices[c])`. Indices may repeat. */
  submatrix(
    rowIndices: ArrayLike<number>,
    colIndices: ArrayLike<number> = rowIndices,
  ): SparseMatrix<F> {
    const rows = asIndices("rowIndices", rowIndices, this.rows - 1);
    const cols = asIndices("colIndices", colIndices, this.cols - 1);
    return sparseOf(submatrixCsr(csrOf(this), rows, cols));
  }

  /** The entries on and below the diagonal at `offset`; −1 leaves the main diagonal out. */
  lowerTriangle(offset = 0): SparseMatrix<F> {
    checkInteger("offset", offset, -MAX_INDEX, MAX_INDEX);
    return sparseOf(filterCsr(csrOf(this), (i, j) => j - i <= offset));
  }

  /** The entries on and above the diagonal at `offset`; 1 leaves the main diagonal out. */
  upperTriangle(offset = 0): SparseMatrix<F> {
    checkInteger("offset", offset, -MAX_INDEX, MAX_INDEX);
    return sparseOf(filterCsr(csrOf(this), (i, j) => j - i >= offset));
  }

  /** `A` with row `i` multiplied by `factors[i]`. */
  scaleRows<V extends VectorInput>(factors: V): SparseMatrix<CommonField<F, FieldOf<V>>> {
    return sparseOf(scaleLines(csrOf(this), "rows", factors));
  }

  /** `A` with column `j` multiplied by `factors[j]`. */
  scaleColumns<V extends VectorInput>(factors: V): SparseMatrix<CommonField<F, FieldOf<V>>> {
    return sparseOf(scaleLines(csrOf(this), "cols", factors));
  }

  /** The sum of each row. */
  rowSums(): VectorOf<F> {
    return wrap(sumLines(csrOf(this), "rows"), this.field);
  }

  /** The sum of each column. */
  columnSums(): VectorOf<F> {
    return wrap(sumLines(csrOf(this), "cols"), this.field);
  }

  /** The 2-norm of all entries; or the largest sum of absolute values in a column (1) or row (`Infinity`). */
  norm(kind: "frobenius" | number = "frobenius"): number {
    return normCsr(csrOf(this), kind);
  }

  /** `alpha A`. */
  scale(alpha: number): SparseMatrix<F>;
  scale(alpha: Complex): SparseMatrix<"complex">;
  scale(alpha: Scalar): SparseMatrix;
  scale(alpha: Scalar): SparseMatrix {
    return sparseOf(checkFiniteCsr("alpha · A", scaleCsr(csrOf(this), alpha)));
  }

  /** `Aᵀ`, not conjugated. */
  transpose(): SparseMatrix<F> {
    return sparseOf(transposeCsr(csrOf(this)));
  }

  /** `Aᴴ`, the conjugate transpose. */
  adjoint(): SparseMatrix<F> {
    return sparseOf(transposeCsr(csrOf(this), true));
  }

  /** The matrix whose entry `(i, j)` is `A(rowOrder[i], colOrder[j])`. */
  permute(rowOrder: ArrayLike<number>, colOrder: ArrayLike<number> = rowOrder): SparseMatrix<F> {
    const rows = asPermutation("rowOrder", rowOrder, this.rows);
    const cols = asPermutation("colOrder", colOrder, this.cols);
    return sparseOf(permuteCsr(csrOf(this), rows, cols));
  }

  /** The same matrix with every entry stored. */
  toDense(): DenseMatrix<F> {
    return denseOfCsr(csrOf(this)) as DenseMatrix<F>;
  }

  /** The size, the field and the number of entries. */
  toString(): string {
    return headingOf(csrOf(this));
  }

  /** What `JSON.stringify` writes, and `restoreMatrix` reads. */
  toJSON(): object {
    return jsonOf(csrOf(this));
  }
}
