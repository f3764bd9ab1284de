import { checkInteger, describe } from "../checks/arguments";
import { DenseMatrix } from "../dense/dense-matrix";
import { ArgumentRangeError, ArgumentTypeError } from "../errors";
import { multiplyOut, type Operator, productOperands } from "../operator";
import { arithmeticOf } from "../scalar/arithmetic";
import type { Complex, Field, Scalar, ScalarOf } from "../scalar/scalar";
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
  assembleRows,
  assembleTriplets,
  type CompressedRows,
  checkFiniteCsr,
  type Triplets,
} from "./assemble";
import { type Csr, diagonalCsr, findEntry, MAX_INDEX, transposeCsr } from "./csr";
import { csrOfDense, denseOfCsr } from "./dense-conversion";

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

  /** The product with a vector or with another sparse matrix. */
  multiply<V extends VectorInput>(x: V): VectorOf<CommonField<F, FieldOf<V>>>;
  multiply<G extends Field>(B: SparseMatrix<G>): SparseMatrix<CommonField<F, G>>;
  multiply(other: VectorInput | SparseMatrix): Vector | SparseMatrix {
    if (!isSparseMatrix(other)) return multiplyOut(this, other);
    if (other.rows !== this.cols) {
      throw new ArgumentRangeError("B", `${this.cols} rows`, `${other.rows}`);
    }
    return sparseOf(multiplyCsr(csrOf(this), csrOf(other)));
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
    const other = asCsr("B", B);
    if (other.rows !== this.rows || other.cols !== this.cols) {
      const expected = `a matrix of size ${this.rows}×${this.cols}`;
      throw new ArgumentRangeError("B", expected, `one of size ${other.rows}×${other.cols}`);
    }
    return sparseOf(addCsr(csrOf(this), other));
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
}
