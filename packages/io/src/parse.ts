import { ArgumentTypeError, type SparseMatrix, type Vector } from "@favard/kernels";
import { describe } from "@favard/kernels/internal";
import { gunzipSync } from "fflate";
import { FormatError } from "./errors";
import { parseMatrixMarket } from "./matrix-market/parse";

/** The contents of a file. */
export type Contents = string | Uint8Array | ArrayBuffer;

function bytesOf(contents: Contents): Uint8Array {
  if (typeof contents === "string") return new TextEncoder().encode(contents);
  if (contents instanceof Uint8Array) return contents;
  if (contents instanceof ArrayBuffer) return new Uint8Array(contents);
  throw new ArgumentTypeError("contents", "text or bytes", describe(contents));
}

function decompress(bytes: Uint8Array): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes);
  } catch {
    throw new FormatError("the gzip data is truncated or damaged");
  }
}

/**
 * The matrix in Matrix Market text or bytes, plain or gzipped.
 *
 * @throws FormatError naming the line and what was expected there.
 * @example
 * const A = parseMatrix(await file.arrayBuffer());
 */
export function parseMatrix(contents: Contents): SparseMatrix {
  return parseMatrixMarket(decompress(bytesOf(contents)));
}

/** The vector in a file that holds a matrix of one column or one row. */
export function parseVector(contents: Contents): Vector {
  const A = parseMatrix(contents);
  if (A.cols === 1) return A.toDense().column(0);
  if (A.rows === 1) return A.transpose().toDense().column(0);
  throw new FormatError(`expected one column or one row, but found a ${A.rows}×${A.cols} matrix`);
}
