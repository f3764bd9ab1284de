import type { SparseMatrix } from "@favard/kernels";
import { expected, quote } from "../errors";
import { Entries } from "../read/entries";
import type { Reading } from "../read/reading";
import { checkedIndex, type NumberAt, type Values } from "../stream/binary";

/** A numeric or logical array in a file of several, whose numbers have not been read yet. */
export interface Variable {
  /** As MATLAB would reach it: `K`, `Problem.A`, `runs(2).K` or `blocks{3}`. */
  readonly name: string;
  readonly shape: readonly number[];
  readonly isSparse: boolean;
  /** Reads its numbers, once, if it has two dimensions. */
  read(reading: Reading): SparseMatrix;
}

/** What a file of variables holds. */
export interface Listing {
  readonly arrays: Variable[];
  /** Its lines of text, by name. */
  readonly texts: Map<string, string>;
}

/** A list of numbers in a file. */
export interface Numbers {
  readonly length: number;
  readonly at: NumberAt;
}

/** The longest name, and a quarter of the longest text, that is kept. */
export const MAX_NAME = 256;
const MAX_NESTING = 32;

/** Accounts for listing a variable that lies `depth` structs or cells deep. */
export function enterVariable({ budget }: Reading, depth: number): void {
  // An array of no size costs as much to list as some 300 bytes do to inflate.
  budget.step(20);
  if (depth > MAX_NESTING) expected(`structs and cells at most ${MAX_NESTING} deep`, "more");
}

/** The name of the variable that the caller asks for, if any. */
export function wantedVariable({ options }: Reading): string | undefined {
  return options.variable ?? options.member;
}

/** Whether `name` is, or lies in, the outermost variable of the one that the caller asks for. */
export function mayHoldWanted(name: string, reading: Reading): boolean {
  const wanted = wantedVariable(reading);
  const outermost = (path: string): string => path.split(/[.({]/)[0];
  return wanted === undefined || outermost(wanted) === outermost(name);
}

/** The matrix whose values are listed column by column. */
export function denseByColumns(
  [rows, cols]: readonly number[],
  { field, re, im }: Values,
  reading: Reading,
): SparseMatrix {
  const entries = new Entries({ rows, cols, field, count: rows * cols }, reading);
  for (let j = 0, k = 0; j < cols && rows > 0; j++) {
    for (let i = 0; i < rows; i++, k++) entries.addNonzero(i, j, re(k), im(k));
  }
  return entries.finish();
}

/** The matrix of compressed columns. `values` is told how many entries they have. */
export function sparseByColumns(
  { name, shape: [rows, cols] }: Pick<Variable, "name" | "shape">,
  { indices, pointers }: { indices: Numbers; pointers: Numbers },
  values: (count: number) => Values,
  reading: Reading,
): SparseMatrix {
  if (pointers.length !== cols + 1 || pointers.at(0) !== 0) {
    const what = `${cols + 1} column pointers that start at 0 in ${quote(name)}`;
    expected(what, `${pointers.length} others`);
  }
  const count = checkedIndex(pointers.at(cols), indices.length + 1, "a number of entries");
  const { field, re, im } = values(count);
  const entries = new Entries({ rows, cols, field, count }, reading);
  for (let j = 0, k = 0; j < cols && count > 0; j++) {
    const end = k + checkedIndex(pointers.at(j + 1) - k, count - k + 1, "a step between pointers");
    for (; k < end; k++) entries.add(checkedIndex(indices.at(k), rows, "a row"), j, re(k), im(k));
  }
  return entries.finish();
}
