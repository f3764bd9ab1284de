import { ArgumentRangeError, type Field } from "@favard/kernels";
import { checkBoolean, checkOptions } from "@favard/kernels/internal-checks";
import { dataOf, isSparseMatrix } from "@favard/kernels/internal-data";
import { zipSync } from "fflate";
import { concatenate } from "../stream/sink";
import { asDense, asMatrix, isVector, type Writable } from "../write/writable";
import { NPY_MAGIC } from "./npy";

/** How to write a `.npz` file. */
export interface NpzOptions {
  /** Whether to deflate the arrays. Default: true, as in SciPy. */
  readonly compressed?: boolean;
}

/** The data starts at a multiple of this. */
const ALIGNMENT = 64;
const TYPES: Record<Field, string> = { real: "<f8", complex: "<c16" };

function latin1(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** Typed arrays are little-endian wherever WebAssembly runs well, so they are written as they are. */
function npy(type: string, shape: readonly number[], data: ArrayBufferView): Uint8Array {
  const sizes = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const order = shape.length === 2 ? "True" : "False";
  const fields = `{'descr': '${type}', 'fortran_order': ${order}, 'shape': (${sizes}), }`;
  const length = Math.ceil((fields.length + 11) / ALIGNMENT) * ALIGNMENT - 10;
  const header = `${NPY_MAGIC}\x01\0${String.fromCharCode(length, 0)}${fields.padEnd(length - 1)}\n`;
  return concatenate([
    latin1(header),
    new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
  ]);
}

/** A matrix or vector as the bytes that `numpy.load` reads. A sparse matrix becomes dense. */
export function formatNpy(matrix: Writable): Uint8Array {
  const { rows, cols, field, data } = asDense(matrix);
  return npy(TYPES[field], isVector(matrix) ? [rows] : [rows, cols], data);
}

/**
 * A sparse matrix as the bytes that `scipy.sparse.load_npz` reads; anything else as the array
 * `arr_0` for `numpy.load`.
 */
export function formatNpz(matrix: Writable, options: NpzOptions = {}): Uint8Array {
  checkOptions(options, { compressed: checkBoolean });
  const A = asMatrix(matrix);
  const files: Record<string, Uint8Array> = isSparseMatrix(A)
    ? {
        "indices.npy": npy("<i4", [A.nnz], A.colIndices),
        "indptr.npy": npy("<i4", [A.rows + 1], A.rowPointers),
        "format.npy": npy("|S3", [], latin1("csr")),
        "shape.npy": npy("<i8", [2], BigInt64Array.of(BigInt(A.rows), BigInt(A.cols))),
        "data.npy": npy(TYPES[A.field], [A.nnz], dataOf(A.values)),
      }
    : { "arr_0.npy": formatNpy(matrix) };
  const size = Object.values(files).reduce((sum, file) => sum + file.length, 0);
  // fflate writes no Zip64 records.
  if (size > 4e9) throw new ArgumentRangeError("matrix", "at most 4 GB for .npz", `${size} bytes`);
  // A fixed date makes equal matrices give equal files.
  return zipSync(files, { level: options.compressed === false ? 0 : 3, mtime: new Date(2000, 0) });
}
