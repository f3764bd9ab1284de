import { type FileHandle, open } from "node:fs/promises";
import {
  ArgumentTypeError,
  type DenseMatrix,
  type SparseMatrix,
  type Vector,
} from "@favard/kernels";
import { describe } from "@favard/kernels/internal-checks";
import { inFile } from "../errors";
import { HEADER_BYTES } from "../matlab/layout";
import { isMatlab73, listMatlab73 } from "../matlab/version73";
import { drain } from "../parse";
import type { ReadOptions } from "../read/options";
import type { MatrixFile } from "../read/reading";
import {
  columnsReader,
  type FileReader,
  matrixFileReader,
  vectorReader,
} from "../recognize/file-reader";
import { readChosen } from "../workspace/choose";
import { withHdf5 } from "./hdf5";

const CHUNK = 2 ** 20;

/** Throws unless `path` can name a file. */
export function checkPath(path: unknown): void {
  if (typeof path !== "string" && !(path instanceof URL))
    throw new ArgumentTypeError("path", "a string or a URL", describe(path));
}

/** The file in chunks, each good until the next is asked for. One is read while one is parsed. */
async function* chunksOf(file: FileHandle): AsyncGenerator<Uint8Array> {
  const buffers = [new Uint8Array(CHUNK), new Uint8Array(CHUNK)];
  let pending = file.read(buffers[0], 0, CHUNK);
  try {
    for (let turn = 1; ; turn ^= 1) {
      const { buffer, bytesRead } = await pending;
      if (bytesRead === 0) return;
      pending = file.read(buffers[turn], 0, CHUNK);
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await Promise.allSettled([pending]);
  }
}

/** A MAT-file of version 7.3 is read where it lies, and any other as a stream. */
async function readOpen<T>(file: FileHandle, reader: FileReader<T>): Promise<T> {
  const status = await file.stat();
  const head = new Uint8Array(HEADER_BYTES);
  if (status.isFile()) await file.read(head, 0, head.length, 0);
  if (!isMatlab73(head)) return drain(reader, chunksOf(file));
  return withHdf5(file.fd, status.size, (root) =>
    reader.readWith(status.size, (reading) =>
      readChosen(listMatlab73(root, reading), "matlab", reading),
    ),
  );
}

async function read<T>(path: string | URL, reader: FileReader<T>): Promise<T> {
  checkPath(path);
  try {
    const file = await open(path);
    return await readOpen(file, reader).finally(() => file.close());
  } catch (error) {
    // Node names the file when opening fails, but not when reading does.
    if (error instanceof Error && "syscall" in error) Object.assign(error, { path: String(path) });
    throw inFile(error, String(path));
  }
}

/**
 * The matrix in a file of any known format, gzipped or not. Matrix Market text is read as a stream,
 * and rows outside `rowRange` are never held.
 *
 * @throws FormatError naming the file, the line and what was expected there.
 * @example
 * const A = await readMatrix("sherman5.mtx.gz");
 * const top = await readMatrix("sherman5.mtx.gz", { rowRange: (rows) => [0, rows >> 1] });
 */
export async function readMatrix(
  path: string | URL,
  options: ReadOptions = {},
): Promise<SparseMatrix> {
  return (await readMatrixFile(path, options)).matrix;
}

/** As `readMatrix`, with the file's right-hand sides, format and comments too. */
export async function readMatrixFile(
  path: string | URL,
  options: ReadOptions = {},
): Promise<MatrixFile> {
  return read(path, matrixFileReader(options));
}

/** The vector in a file: its one column or row, or the right-hand side that follows its matrix. */
export async function readVector(path: string | URL, options: ReadOptions = {}): Promise<Vector> {
  return read(path, vectorReader(options));
}

/** The vectors in a file: its columns, or the right-hand sides that follow its matrix. */
export async function readColumns(
  path: string | URL,
  options: ReadOptions = {},
): Promise<DenseMatrix> {
  return read(path, columnsReader(options));
}
