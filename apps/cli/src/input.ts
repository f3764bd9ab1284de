import { existsSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { generate, problemNames, problemShape } from "@favard/gallery";
import {
  FormatError,
  type MatrixFile,
  parseColumns,
  printable,
  type ReadOptions,
  streamMatrixFile,
} from "@favard/io";
import { readColumns, readMatrixFile } from "@favard/io/node";
import type { SparseMatrix, TunedOperator, Vector } from "@favard/kernels";
import { type Command, InvalidArgumentError, Option } from "commander";
import { parseNumber } from "./arguments";
import { UsageError } from "./failure";

/** The flags that say how to read a file: the reader's options, under the same names. */
export type InputFlags = Omit<ReadOptions, "rowRange" | "onWarning">;

/** A matrix with what its file, if any, says besides. */
export type Input = Pick<MatrixFile, "matrix"> & Partial<MatrixFile>;

interface Flag {
  readonly value: string;
  readonly help: string;
  readonly parse?: (text: string) => unknown;
  /** Whether it describes one file, so that the right-hand side has a flag of its own. */
  readonly isPerFile?: boolean;
}

const GALLERY = "gallery:";

function parseShape(text: string): number[] {
  if (!/^\d+x\d+$/.test(text)) throw new InvalidArgumentError("Expected a size such as 50x40.");
  return text.split("x").map(Number);
}

const FLAGS: Record<keyof InputFlags, Flag> = {
  layout: { value: "dense|triplets", help: "what the lines of a table are", isPerFile: true },
  indexBase: {
    value: "0|1",
    help: "the first index of triplets",
    parse: parseNumber,
    isPerFile: true,
  },
  shape: {
    value: "RxC",
    help: "the size of a matrix of triplets",
    parse: parseShape,
    isPerFile: true,
  },
  skipLines: {
    value: "n",
    help: "lines to pass over above a table",
    parse: parseNumber,
    isPerFile: true,
  },
  member: { value: "name", help: "the file or array to take from an archive", isPerFile: true },
  variable: {
    value: "name",
    help: "the array to take from a MATLAB, Octave or PETSc file",
    isPerFile: true,
  },
  decimal: { value: "point|comma", help: "the decimal mark in tables" },
  scalarType: { value: "type", help: "float64, complex128, float32 or complex64, for PETSc files" },
  maxDimension: { value: "n", help: "the most rows or columns", parse: parseNumber },
  maxEntries: { value: "n", help: "the most entries", parse: parseNumber },
  maxDecompressedBytes: {
    value: "n",
    help: "the most bytes once decompressed",
    parse: parseNumber,
  },
  maxExpansion: {
    value: "ratio",
    help: "the most that a file may grow (default: 200)",
    parse: parseNumber,
  },
};

/** The flag for the reader's option `name`, when reading the matrix or the right-hand side. */
function optionFor(name: string, isRhs: boolean): Option {
  const { value, help, parse, isPerFile } = FLAGS[name as keyof InputFlags];
  const words = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  const option =
    isRhs && isPerFile
      ? new Option(`--rhs-${words} <${value}>`, `as --${words}, for --rhs`)
      : new Option(`--${words} <${value}>`, help);
  return (parse ? option.argParser(parse) : option).helpGroup("Reading files:");
}

/** Adds the flags of `InputFlags` to `command`, and their `--rhs-` forms if it reads one. */
export function addInputFlags(command: Command, { hasRhs = false } = {}): Command {
  for (const [name, { isPerFile }] of Object.entries(FLAGS)) {
    command.addOption(optionFor(name, false));
    if (hasRhs && isPerFile) command.addOption(optionFor(name, true));
  }
  return command;
}

/** A reader's message, with flags in place of its options. */
function withFlags(message: string, isRhs: boolean): string {
  return message.replace(/`(\w+)`/g, (text, name) =>
    Object.hasOwn(FLAGS, name) ? `${optionFor(name, isRhs).long}` : text,
  );
}

/** Runs a reader with the options that `flags` give, and makes its errors speak of flags. */
async function readWith<T>(
  source: string,
  flags: InputFlags,
  isRhs: boolean,
  read: (options: ReadOptions) => Promise<T>,
): Promise<T> {
  const given = new Map<string, unknown>(Object.entries(flags));
  const options = Object.keys(FLAGS).map((name) => [
    name,
    given.get(optionFor(name, isRhs).attributeName()),
  ]);
  try {
    return await read(Object.fromEntries(options));
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    const message = withFlags(error.message, isRhs);
    throw new UsageError(source === "-" ? `standard input: ${message}` : message);
  }
}

/** Prints a warning from the reader of the matrix, or of the right-hand side. */
export function warn(source: string, warning: string, isRhs: boolean): void {
  process.stderr.write(
    `favard: warning: ${printable(`${source}: ${withFlags(warning, isRhs)}`)}\n`,
  );
}

/** Picks one process's rows, given the number of all of them. */
export type Share = (rows: number) => readonly [start: number, end: number];

/** The matrix that a command's argument names, or a `share` of its rows, and whatever comes with it. */
export async function loadInput(
  source: string,
  flags: InputFlags = {},
  share?: Share,
): Promise<Input> {
  if (source.startsWith(GALLERY)) {
    const problem = source.slice(GALLERY.length);
    return {
      matrix: generate(problem, {
        rowRange: share?.(problemShape(problem).reduce((a, b) => a * b)),
      }),
    };
  }
  if (problemNames().includes(source.split(":")[0]) && !existsSync(source))
    throw new UsageError(`${source}: no such file; the generated problem is ${GALLERY}${source}`);
  const file = await readWith(source, flags, false, (options) =>
    source === "-"
      ? streamMatrixFile(process.stdin, options)
      : readMatrixFile(source, { ...options, rowRange: share }),
  );
  // Of several processes, only the one with the first rows speaks.
  const speaks = !share || share(2 ** 30)[0] === 0;
  // Which vectors are right-hand sides matters only where they are read as such.
  if (speaks && file.format !== "petsc")
    for (const warning of file.warnings ?? []) warn(source, warning, false);
  return file;
}

/** The matrix that a command's argument names. */
export async function loadMatrix(source: string, flags: InputFlags = {}): Promise<SparseMatrix> {
  return (await loadInput(source, flags)).matrix;
}

/** The right-hand sides in the file `source`, or else `A·1`. */
export async function loadRightHandSides(
  A: Pick<TunedOperator, "rows" | "cols" | "multiply">,
  source: string | undefined,
  flags: InputFlags = {},
): Promise<Vector[]> {
  return source === undefined
    ? [A.multiply(new Float64Array(A.cols).fill(1))]
    : loadColumns(A.rows, source, flags);
}

/** The columns of the file `source`, which must have `rows` entries each. */
export async function loadColumns(
  rows: number,
  source: string,
  flags: InputFlags,
  speaks = true,
): Promise<Vector[]> {
  const onWarning = speaks ? (warning: string): void => warn(source, warning, true) : undefined;
  const found = await readWith(source, flags, true, async (options) =>
    source === "-"
      ? parseColumns(await buffer(process.stdin), { ...options, onWarning })
      : readColumns(source, { ...options, onWarning }),
  );
  const B = found.rows === 1 && found.cols === rows ? found.transpose() : found;
  if (B.rows === rows && B.cols > 0) return Array.from({ length: B.cols }, (_, j) => B.column(j));
  const size = B.cols === 1 ? B.rows : `a ${B.rows}×${B.cols} matrix`;
  const hint =
    B.rows === rows + 1 ? "; if a table starts with a heading, set --rhs-skip-lines" : "";
  throw new UsageError(
    `${source}: expected ${rows} entries, one for each row, but found ${size}${hint}`,
  );
}
