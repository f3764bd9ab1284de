import { readFile, writeFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import type { SparseMatrix, Vector } from "@favard/kernels";
import { FormatError } from "./errors";
import {
  formatMatrixMarket,
  type MatrixMarketOptions,
  type Writable,
} from "./matrix-market/format";
import { parseMatrix, parseVector } from "./parse";

async function read<T>(path: string | URL, parse: (bytes: Uint8Array) => T): Promise<T> {
  const bytes = await readFile(path);
  try {
    return parse(bytes);
  } catch (error) {
    throw error instanceof FormatError
      ? new FormatError(error.reason, error.line, String(path))
      : error;
  }
}

/** The matrix in a Matrix Market file, plain or gzipped. */
export function readMatrix(path: string | URL): Promise<SparseMatrix> {
  return read(path, parseMatrix);
}

/** The vector in a file that holds a matrix of one column or one row. */
export function readVector(path: string | URL): Promise<Vector> {
  return read(path, parseVector);
}

/** Writes a matrix or vector as Matrix Market, gzipped if `path` ends in `.gz`. */
export async function writeMatrix(
  path: string | URL,
  matrix: Writable,
  options: MatrixMarketOptions = {},
): Promise<void> {
  const text = formatMatrixMarket(matrix, options);
  await writeFile(path, String(path).endsWith(".gz") ? gzipSync(text) : text);
}
