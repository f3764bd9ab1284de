import {
  type DenseMatrix,
  type FieldOf,
  SparseMatrix,
  type Vector,
  type VectorInput,
} from "@favard/kernels";
import { asIndices, checkInteger, checkLength, checkObject } from "@favard/kernels/internal-checks";
import { asCsr, MAX_INDEX, transposeCsr, wrap } from "@favard/kernels/internal-data";

/** Compressed sparse columns: column `j` has the entries `colPointers[j]` to `colPointers[j + 1] − 1`. */
export interface CompressedColumns<V extends VectorInput = VectorInput> {
  readonly rows: number;
  readonly cols: number;
  readonly colPointers: ArrayLike<number>;
  readonly rowIndices: ArrayLike<number>;
  readonly values: V;
}

/** A matrix from zero-based compressed columns, which may be unsorted. Duplicates are summed. */
export function fromCsc<V extends VectorInput>(
  csc: CompressedColumns<V>,
): SparseMatrix<FieldOf<V>> {
  checkObject("csc", csc);
  const { rows, cols, values } = csc;
  checkInteger("rows", rows, 0, MAX_INDEX);
  checkInteger("cols", cols, 0, MAX_INDEX);
  const rowIndices = asIndices("rowIndices", csc.rowIndices, rows - 1);
  const count = rowIndices.length;
  const pointers = asIndices("colPointers", csc.colPointers, count);
  checkLength("colPointers", pointers.length, cols + 1, "cols + 1");
  checkInteger("colPointers[0]", pointers[0], 0, 0);
  checkInteger(`colPointers[${cols}]`, pointers[cols], count, count);
  const colIndices = new Int32Array(count);
  for (let j = 0; j < cols; j++) {
    if (pointers[j + 1] < pointers[j])
      checkInteger(`colPointers[${j + 1}]`, pointers[j + 1], pointers[j], count);
    colIndices.fill(j, pointers[j], pointers[j + 1]);
  }
  return SparseMatrix.fromTriplets({ rows, cols, rowIndices, colIndices, values });
}

/** `A` as sorted compressed columns. */
export function toCsc(A: SparseMatrix | DenseMatrix): CompressedColumns<Vector> {
  const { rowPointers, colIndices, data, field } = transposeCsr(asCsr("A", A));
  return {
    rows: A.rows,
    cols: A.cols,
    colPointers: rowPointers,
    rowIndices: colIndices,
    values: wrap(data, field),
  };
}
