import { access, constants } from "node:fs/promises";
import { dirname } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { type EncodeOptions, encodeMatrix, printable, type Writable } from "@favard/io";
import { encodingOfPath, writeMatrix } from "@favard/io/node";
import type { Scalar } from "@favard/kernels";
import { type Command, Option } from "commander";
import { parseNumber } from "./arguments";
import { isClosedPipe } from "./failure";

/** The flags that say how to write a matrix. */
export interface OutputFlags {
  to?: EncodeOptions["fileFormat"];
  symmetry?: string;
  field?: string;
  indexBits?: number;
}

/** Adds the flags of `OutputFlags` to `command`. */
export function addOutputFlags(command: Command): Command {
  const formats = ["matrix-market", "petsc", "npz", "npy", "csv", "matlab"];
  return command
    .addOption(new Option("--to <format>", "the format (default: by extension)").choices(formats))
    .option("--symmetry <kind>", "store one triangle of a Matrix Market file")
    .option("--field <kind>", "the field of a Matrix Market or PETSc file")
    .option("--index-bits <32|64>", "the integers of a PETSc file", parseNumber);
}

/** Throws if `path` plainly cannot be written, so that no long solve is wasted. */
export async function checkWritable(path: string): Promise<void> {
  encodingOfPath(path);
  await access(path, constants.W_OK).catch((error) => {
    if (error.code !== "ENOENT") throw error;
    return access(dirname(path), constants.W_OK);
  });
}

/**
 * Runs a write that Ctrl-C must not leave half done: it is given up, and the signal then takes its
 * course. At other times no handler is set, since one could not run until a solve had ended.
 */
async function withInterrupt(write: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  const abort = (name: NodeJS.Signals): void => controller.abort(name);
  process.on("SIGINT", abort).on("SIGTERM", abort);
  try {
    await write(controller.signal);
  } finally {
    process.off("SIGINT", abort).off("SIGTERM", abort);
    if (controller.signal.aborted) process.kill(process.pid, controller.signal.reason);
  }
}

function unlessClosedPipe(error: unknown): void {
  if (!isClosedPipe(error)) throw error;
}

/** Writes a matrix or vector to the file `path`, or to standard output for `-`. */
export async function saveMatrix(
  path: string,
  matrix: Writable,
  flags: OutputFlags = {},
): Promise<void> {
  const { to: fileFormat, symmetry, field, indexBits } = flags;
  const given = Object.entries({ fileFormat, symmetry, field, indexBits });
  const options: EncodeOptions = Object.fromEntries(
    given.filter(([, value]) => value !== undefined),
  );
  if (path !== "-")
    return withInterrupt((signal) => writeMatrix(path, matrix, { ...options, signal })).catch(
      unlessClosedPipe,
    );
  await printStream(encodeMatrix(matrix, options));
}

/** Prints `chunks` as fast as they are read. */
export async function printStream(chunks: Iterable<string | Uint8Array>): Promise<void> {
  await pipeline(Readable.from(chunks), process.stdout).catch(unlessClosedPipe);
}

/** Prints `value` as one JSON object. */
export function printJson(value: object): void {
  // JSON itself escapes only the ASCII controls.
  const text = JSON.stringify(value).replace(
    /[\u007f-\u009f]/g,
    (control) => `\\u00${control.charCodeAt(0).toString(16)}`,
  );
  process.stdout.write(`${text}\n`);
}

/** Prints labelled lines, with the values aligned and made safe for a terminal. */
export function printFields(fields: readonly (readonly [label: string, value: string])[]): void {
  const width = Math.max(...fields.map(([label]) => label.length)) + 2;
  process.stdout.write(
    fields.map(([label, value]) => `${label.padEnd(width)}${printable(value)}\n`).join(""),
  );
}

/** A count, with separators. */
export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

/** A time given in milliseconds. */
export function formatTime(milliseconds: number): string {
  return milliseconds < 999.5
    ? `${milliseconds.toPrecision(3)} ms`
    : `${(milliseconds / 1000).toFixed(2)} s`;
}

/** A real or complex number, to twelve digits. */
export function formatScalar(value: Scalar): string {
  const digits = (part: number): number => Number(part.toPrecision(12));
  if (typeof value === "number") return `${digits(value)}`;
  return `${digits(value.re)} ${value.im < 0 ? "−" : "+"} ${digits(Math.abs(value.im))}i`;
}
