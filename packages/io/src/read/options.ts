import { ArgumentTypeError } from "@favard/kernels";
import {
  checkChoice,
  checkFunction,
  checkInteger,
  checkNumber,
  checkOptions,
  describe,
} from "@favard/kernels/internal-checks";
import { MAX_INDEX } from "@favard/kernels/internal-data";

/** The rows `start` to `end − 1`, counted from zero. */
export type RowRange = readonly [start: number, end: number];

/** What a reader may be told. A file that needs one of these says which in its error. */
export interface ReadOptions {
  /** Keep only these rows, with all the columns. A function is given the file's number of rows. */
  readonly rowRange?: RowRange | ((rows: number) => RowRange);
  /** Whether a table lists all values, or a row, a column and a value on each line. */
  readonly layout?: "dense" | "triplets";
  /** The number of the first row and column in a table of triplets. It implies that layout. */
  readonly indexBase?: 0 | 1;
  /** The size of a matrix of triplets. By default, the largest indices give it. */
  readonly shape?: readonly [rows: number, cols: number];
  /** The decimal mark in a table. */
  readonly decimal?: "point" | "comma";
  /** The lines to pass over at the top of a table. */
  readonly skipLines?: number;
  /** The file or array to take from an archive. */
  readonly member?: string;
  /**
   * The array to take from a MAT-file or Octave's text, such as `"K"` or `"Problem.aux.M"`. After a
   * PETSc matrix, `"b"` is the first vector, `"x0"` the second, and `"vectors"` all of them.
   */
  readonly variable?: string;
  /** The numbers in a PETSc file, which does not record their type. */
  readonly scalarType?: "float64" | "complex128" | "float32" | "complex64";
  /** The most rows or columns. Default, and at most: 2³¹ − 2. */
  readonly maxDimension?: number;
  /** The most entries that a file may store. Default: 2³¹ − 2. */
  readonly maxEntries?: number;
  /** The most bytes that decompression may produce. Default: 2³⁸, or 256 GiB. */
  readonly maxDecompressedBytes?: number;
  /** Beyond 32 MiB, the most times its own size that a file may inflate to or fill. Default: 200. */
  readonly maxExpansion?: number;
  /** Is given each of the file's `warnings`, also by the readers that return only numbers. */
  readonly onWarning?: (message: string) => void;
}

function checkPair(name: string, value: unknown, what: string): asserts value is RowRange {
  if (!Array.isArray(value) || value.length !== 2)
    throw new ArgumentTypeError(name, what, describe(value));
  for (const k of [0, 1]) checkInteger(`${name}[${k}]`, value[k]);
}

function checkName(name: string, value: unknown): void {
  if (typeof value !== "string") throw new ArgumentTypeError(name, "a name", describe(value));
}

function checkLimit(name: string, value: unknown): void {
  checkNumber(name, value, "a positive number or Infinity", (limit) => limit > 0);
}

/** Throws unless `options` are options of a reader. */
export function checkReadOptions(options: ReadOptions): void {
  checkOptions(options, {
    rowRange(name, value) {
      if (typeof value !== "function") checkPair(name, value, "[start, end] or a function");
    },
    layout: (name, value) => checkChoice(name, value, ["dense", "triplets"]),
    indexBase: (name, value) => checkChoice(name, value, [0, 1]),
    shape: (name, value) => checkPair(name, value, "[rows, cols]"),
    decimal: (name, value) => checkChoice(name, value, ["point", "comma"]),
    skipLines: (name, value) => checkInteger(name, value),
    member: checkName,
    variable: checkName,
    scalarType: (name, value) =>
      checkChoice(name, value, ["float64", "complex128", "float32", "complex64"]),
    maxDimension: (name, value) => checkInteger(name, value, 1, MAX_INDEX),
    maxEntries: checkLimit,
    maxDecompressedBytes: checkLimit,
    maxExpansion: checkLimit,
    onWarning: checkFunction,
  });
}

/** The rows that `rowRange` picks out of `rows`, checked. */
export function resolveRowRange(rowRange: ReadOptions["rowRange"], rows: number): RowRange {
  if (rowRange === undefined) return [0, rows];
  const range: unknown = typeof rowRange === "function" ? rowRange(rows) : rowRange;
  checkPair("rowRange", range, "[start, end]");
  checkInteger("rowRange[1]", range[1], 0, rows);
  checkInteger("rowRange[0]", range[0], 0, range[1]);
  return range;
}
