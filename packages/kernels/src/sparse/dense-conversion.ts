import { DenseMatrix } from "../dense/dense-matrix";
import { arithmeticOf } from "../scalar/arithmetic";
import { allocateCsr, type Csr, trimCsr } from "./csr";

/** The nonzero entries of `A`. */
export function csrOfDense({ rows, cols, field, data }: DenseMatrix): Csr {
  const arithmetic = arithmeticOf(field);
  const csr = allocateCsr(rows, cols, field, rows * cols);
  for (let i = 0, size = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++) {
      if (arithmetic.abs(data, i + j * rows) === 0) continue;
      csr.colIndices[size] = j;
      arithmetic.copy(csr.data, size++, data, i + j * rows);
    }
    csr.rowPointers[i + 1] = size;
  }
  return trimCsr(csr);
}

/** `A` with every entry stored. */
export function denseOfCsr({ rows, cols, field, rowPointers, colIndices, data }: Csr): DenseMatrix {
  const arithmetic = arithmeticOf(field);
  const dense = DenseMatrix.zeros(rows, cols, field);
  for (let i = 0; i < rows; i++) {
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
      arithmetic.copy(dense.data, i + colIndices[k] * rows, data, k);
    }
  }
  return dense;
}
