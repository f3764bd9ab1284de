import { ArgumentTypeError, type DenseMatrix, MemoryError, type Vector } from "@favard/kernels";
import { describe } from "@favard/kernels/internal-checks";
import { expected } from "../errors";
import { Budget } from "../read/budget";
import { checkReadOptions, type ReadOptions, resolveRowRange } from "../read/options";
import { asColumn, densify, type MatrixFile, type Reading } from "../read/reading";
import { inPieces, type Sink } from "../stream/sink";
import { recognize } from "./recognize";

/** The contents of a file, or a piece of them. */
export type Contents = string | Uint8Array | ArrayBuffer;

/** Takes a file piece by piece, and gives what it holds. */
export interface FileReader<T> {
  write(contents: Contents): void;
  end(): T;
  /** In place of the pieces: what `parse` finds in a file of `size` bytes that it reads itself. */
  readWith(size: number, parse: (reading: Reading) => MatrixFile): T;
}

/** Small enough to stay in the cache, and for the budget to follow the bytes read closely. */
const PIECE = 2 ** 16;

function bytesOf(contents: Contents): Uint8Array {
  if (typeof contents === "string") return new TextEncoder().encode(contents);
  if (ArrayBuffer.isView(contents))
    return new Uint8Array(contents.buffer, contents.byteOffset, contents.byteLength);
  if (contents instanceof ArrayBuffer) return new Uint8Array(contents);
  throw new ArgumentTypeError("contents", "text or bytes", describe(contents));
}

function withMemoryErrors<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof RangeError && /allocation failed|typed array length/i.test(error.message))
      throw new MemoryError("The matrix does not fit in the memory available");
    throw error;
  }
}

function fileReader<T>(
  options: ReadOptions,
  wantsColumns: boolean,
  finish: (file: MatrixFile, budget: Budget) => T,
): FileReader<T> {
  const budget = new Budget(options);
  const reading = { options, budget, wantsColumns, depth: 0 };
  const sink: Sink<MatrixFile> = recognize(reading);
  function conclude(file: MatrixFile): T {
    for (const warning of file.warnings ?? []) options.onWarning?.(warning);
    return finish(file, budget);
  }
  return {
    write(contents) {
      for (const piece of inPieces(bytesOf(contents), PIECE)) {
        budget.received += piece.length;
        withMemoryErrors(() => sink.write(piece));
      }
    },
    end: () => withMemoryErrors(() => conclude(sink.end())),
    readWith(size, parse) {
      budget.received = size;
      return withMemoryErrors(() => conclude(parse(reading)));
    },
  };
}

/** A reader of a matrix and whatever comes with it. */
export function matrixFileReader(options: ReadOptions): FileReader<MatrixFile> {
  checkReadOptions(options);
  let [height, start, end] = [0, 0, 0];
  function rowRange(rows: number): [number, number] {
    height = rows;
    [start, end] = resolveRowRange(options.rowRange, rows);
    return [start, end];
  }
  return fileReader({ ...options, rowRange }, false, (file) => {
    const B = file.rightHandSides;
    if (B === undefined) return file;
    if (B.rows !== height) expected(`right-hand sides of ${height} rows`, B.rows);
    return end - start === height ? file : { ...file, rightHandSides: B.slice(start, end) };
  });
}

function denseReader(
  options: ReadOptions,
  pick: (file: MatrixFile, budget: Budget) => DenseMatrix,
): FileReader<DenseMatrix> {
  checkReadOptions(options);
  // Which way a vector lies is known only at the end, so its rows are picked then.
  const { rowRange, ...others } = options;
  return fileReader(others, true, (file, budget) => {
    const A = pick(file, budget);
    return rowRange ? A.slice(...resolveRowRange(rowRange, A.rows)) : A;
  });
}

/** A reader of the right-hand sides in a file, or else of its matrix as dense columns. */
export function columnsReader(options: ReadOptions): FileReader<DenseMatrix> {
  return denseReader(
    options,
    (file, budget) => file.rightHandSides ?? densify(file.matrix, budget),
  );
}

/** A reader of the one right-hand side in a file, or else of its one column or row. */
export function vectorReader(options: ReadOptions): FileReader<Vector> {
  const reader = denseReader(options, ({ matrix, rightHandSides }, budget) =>
    asColumn(rightHandSides ?? densify(matrix, budget)),
  );
  return {
    write: reader.write,
    end: () => reader.end().column(0),
    readWith: (size, parse) => reader.readWith(size, parse).column(0),
  };
}
