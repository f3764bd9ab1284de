import {
  ArgumentTypeError,
  type DenseMatrix,
  type SparseMatrix,
  type Vector,
} from "@favard/kernels";
import { describe } from "@favard/kernels/internal-checks";
import type { ReadOptions } from "./read/options";
import type { MatrixFile } from "./read/reading";
import {
  type Contents,
  columnsReader,
  type FileReader,
  matrixFileReader,
  vectorReader,
} from "./recognize/file-reader";

/** A file that comes in pieces: a `File`, the body of a response, or a Node stream. */
export type ContentsStream = Blob | ReadableStream<Uint8Array> | AsyncIterable<Contents>;

function readAll<T>(reader: FileReader<T>, contents: Contents): T {
  reader.write(contents);
  return reader.end();
}

/** The pieces of a web stream, which not every browser can iterate. */
async function* piecesOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel();
  }
}

/** What `reader` makes of all of `source`. */
export async function drain<T>(reader: FileReader<T>, source: ContentsStream): Promise<T> {
  const stream = source instanceof Blob ? source.stream() : source;
  const pieces = stream instanceof ReadableStream ? piecesOf(stream) : stream;
  if (typeof pieces?.[Symbol.asyncIterator] !== "function")
    throw new ArgumentTypeError("source", "a Blob or a stream", describe(source));
  for await (const piece of pieces) reader.write(piece);
  return reader.end();
}

/**
 * The matrix in the text or bytes of a file. The format is told from the contents, gzipped or not.
 *
 * @throws FormatError naming the line and what was expected there.
 * @example
 * const A = parseMatrix(await file.arrayBuffer());
 */
export function parseMatrix(contents: Contents, options: ReadOptions = {}): SparseMatrix {
  return parseMatrixFile(contents, options).matrix;
}

/** As `parseMatrix`, with the file's right-hand sides, format and comments too. */
export function parseMatrixFile(contents: Contents, options: ReadOptions = {}): MatrixFile {
  return readAll(matrixFileReader(options), contents);
}

/** The vector in a file: its one column or row, or the right-hand side that follows its matrix. */
export function parseVector(contents: Contents, options: ReadOptions = {}): Vector {
  return readAll(vectorReader(options), contents);
}

/** The vectors in a file: its columns, or the right-hand sides that follow its matrix. */
export function parseColumns(contents: Contents, options: ReadOptions = {}): DenseMatrix {
  return readAll(columnsReader(options), contents);
}

/**
 * As `parseMatrixFile`, piece by piece. Text is never held whole, so it may be of any length.
 *
 * @example
 * const { matrix } = await streamMatrixFile(input.files[0]);
 */
export async function streamMatrixFile(
  source: ContentsStream,
  options: ReadOptions = {},
): Promise<MatrixFile> {
  return drain(matrixFileReader(options), source);
}
