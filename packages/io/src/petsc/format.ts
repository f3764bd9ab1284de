import { checkChoice, checkOptions } from "@favard/kernels/internal-checks";
import { dataOf, isSparseMatrix, promote } from "@favard/kernels/internal-data";
import { viewOf } from "../stream/sink";
import { asMatrix, isVector, type Writable } from "../write/writable";
import { CLASS_ID } from "./layout";

/** The build of PETSc that will read the file, which does not record it. */
export interface PetscOptions {
  /** 64 for a build with `--with-64-bit-indices`. Default: 32. */
  readonly indexBits?: 32 | 64;
  /** `"complex"` writes real data for a complex build. By default, that of the data. */
  readonly field?: "real" | "complex";
}

function pack(
  integers: readonly ArrayLike<number>[],
  doubles: Float64Array,
  width: number,
): Uint8Array {
  const count = integers.reduce((sum, list) => sum + list.length, 0);
  const bytes = new Uint8Array(width * count + 8 * doubles.length);
  const view = viewOf(bytes);
  let at = 0;
  for (const list of integers) {
    for (let k = 0; k < list.length; k++, at += width) {
      if (width === 8) view.setInt32(at, list[k] >> 31);
      view.setInt32(at + width - 4, list[k]);
    }
  }
  for (let k = 0; k < doubles.length; k++) view.setFloat64(at + 8 * k, doubles[k]);
  return bytes;
}

/** A matrix or vector as the bytes that PETSc's `MatLoad` or `VecLoad` reads. */
export function formatPetsc(matrix: Writable, options: PetscOptions = {}): Uint8Array {
  const A = asMatrix(matrix);
  checkOptions(options, {
    indexBits: (name, value) => checkChoice(name, value, [32, 64]),
    field: (name, value) => checkChoice(name, value, [...new Set([A.field, "complex"])]),
  });
  const { indexBits = 32, field = A.field } = options;
  const write = (integers: ArrayLike<number>[], data: Float64Array): Uint8Array =>
    pack(integers, promote(data, A.field, field), indexBits / 8);
  if (isSparseMatrix(A)) {
    const lengths = A.rowPointers.subarray(1).map((end, i) => end - A.rowPointers[i]);
    return write(
      [[CLASS_ID.matrix, A.rows, A.cols, A.nnz], lengths, A.colIndices],
      dataOf(A.values),
    );
  }
  if (isVector(matrix)) return write([[CLASS_ID.vector, A.rows]], A.data);
  // `MatLoad` takes the layout without indices only if it is told to, so every entry is listed.
  const { rows, cols } = A;
  const lengths = new Int32Array(rows).fill(cols);
  const columns = new Int32Array(rows * cols).map((_, k) => k % cols);
  return write([[CLASS_ID.matrix, rows, cols, rows * cols], lengths, columns], A.transpose().data);
}
