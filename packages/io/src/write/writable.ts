import { DenseMatrix, type SparseMatrix, type VectorInput } from "@favard/kernels";
import { checkDense, checkFiniteCsr } from "@favard/kernels/internal-checks";
import { asFiniteVector, csrOf, isSparseMatrix } from "@favard/kernels/internal-data";

/** What can be written. A vector is a matrix of one column. */
export type Writable = SparseMatrix | DenseMatrix | VectorInput;

const CHUNK = 2 ** 16;

/** Whether `matrix` is a vector. */
export function isVector(matrix: Writable): matrix is VectorInput {
  return !isSparseMatrix(matrix) && !DenseMatrix.isDense(matrix);
}

/** `matrix` as a sparse or dense matrix, checked to be finite. */
export function asMatrix(matrix: Writable): SparseMatrix | DenseMatrix {
  if (isVector(matrix)) return DenseMatrix.fromColumns([asFiniteVector("matrix", matrix)]);
  if (isSparseMatrix(matrix)) checkFiniteCsr("matrix", csrOf(matrix));
  else checkDense("matrix", matrix);
  return matrix;
}

/** `matrix` with every entry stored, checked to be finite. */
export function asDense(matrix: Writable): DenseMatrix {
  const A = asMatrix(matrix);
  return isSparseMatrix(A) ? A.toDense() : A;
}

/** The lines as chunks of text, so that a file may be longer than a string can be. */
export function* inChunks(lines: Iterable<string>): Generator<string> {
  let chunk = "";
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < CHUNK) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}
