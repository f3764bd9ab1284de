// Duff, Grimes and Lewis, "Users' guide for the Harwell-Boeing sparse matrix collection" (1992) and
// "The Rutherford-Boeing sparse matrix collection" (1997).
import type { DenseMatrix, Field, Symmetry } from "@favard/kernels";
import { dataOf } from "@favard/kernels/internal-data";
import { expected, quote } from "../errors";
import { firstStoredRow } from "../matrix-market/header";
import { Entries } from "../read/entries";
import { NumberList } from "../read/number-list";
import { densify, type MatrixFile, type Reading, readingOfColumns } from "../read/reading";
import type { Sink } from "../stream/sink";
import { lineSink } from "../text/lines";
import { type FortranFormat, parseFormat, parseRecord, splitFormats } from "./fortran";

/** A line that is not blank; `text` is absent at the end of the file. */
interface Line {
  readonly text?: string;
  readonly line: number;
}

/** A parser that yields whenever it needs the next line. */
type Parser<T> = Generator<void, T, Line>;

/** Compressed columns, or the variables of each element; one-based, as in the file. */
interface Structure {
  readonly pointers: NumberList;
  readonly indices: NumberList;
}

const TYPE_LINE = /^\s*([rcpiq])([suhzr])([ae])\s+(\d+)\s+(\d+)\s+(\d+)(?:\s+(\d+))?/i;
const SYMMETRIES: Record<string, Symmetry> = {
  s: "symmetric",
  h: "hermitian",
  z: "skew-symmetric",
};

/** Whether the text that starts with `head` has a line such as `RUA 67 67 294` before its formats. */
export function isHarwellBoeing(head: string): boolean {
  const lines = head.split(/[\r\n]/).filter((text) => text.trim() !== "");
  return lines
    .slice(1, 6)
    .some((text, k) => TYPE_LINE.test(text) && (lines[k + 2] ?? "(").includes("("));
}

function* nextLine(what: string): Parser<Required<Line>> {
  const { text, line } = yield;
  return text === undefined ? expected(what, "the end of the file", line) : { text, line };
}

function* readNumbers(
  count: number,
  format: FortranFormat,
  what: string,
  reading: Reading,
  check?: (value: number, list: NumberList, line: number) => void,
): Parser<NumberList> {
  const list = new NumberList(reading.budget);
  while (list.length < count) {
    const { text, line } = yield;
    if (text === undefined) expected(`${count} ${what}`, list.length, line);
    const places = list.length === 0 ? format.first : format.later;
    for (const value of parseRecord(text, places, count - list.length, what, line)) {
      check?.(value, list, line);
      list.push(value);
    }
  }
  return list;
}

function* readStructure(
  [rows, cols, count]: readonly number[],
  formats: readonly FortranFormat[],
  reading: Reading,
): Parser<Structure> {
  const pointers = yield* readNumbers(
    cols + 1,
    formats[0],
    "pointers",
    reading,
    (value, list, line) => {
      const k = list.length;
      const min = k === cols ? count + 1 : k === 0 ? 1 : list.get(k - 1);
      const max = k === 0 ? 1 : count + 1;
      if (value < min || value > max || !Number.isInteger(value))
        expected(
          min === max ? `the pointer ${min}` : `a pointer from ${min} to ${max}`,
          value,
          line,
        );
    },
  );
  const indices = yield* readNumbers(
    count,
    formats[1],
    "row indices",
    reading,
    (value, _, line) => {
      if (value < 1 || value > rows || !Number.isInteger(value))
        expected(`a row from 1 to ${rows}`, value, line);
    },
  );
  return { pointers, indices };
}

/** Adds entry `k` of `values`, or a one if the file is a pattern. */
type Put = (i: number, j: number, k: number) => void;

function putter(entries: Entries, field: Field, values: NumberList | undefined): Put {
  if (!values) return (i, j) => entries.add(i, j, 1, 0);
  if (field === "real") return (i, j, k) => entries.add(i, j, values.get(k), 0);
  return (i, j, k) => entries.add(i, j, values.get(2 * k), values.get(2 * k + 1));
}

function putColumns({ pointers, indices }: Structure, put: Put): void {
  for (let j = 0; j + 1 < pointers.length; j++) {
    for (let k = pointers.get(j) - 1; k < pointers.get(j + 1) - 1; k++)
      put(indices.get(k) - 1, j, k);
  }
}

/** Each element is a small dense matrix by columns; only its lower triangle, if symmetric. */
function putElements({ pointers, indices }: Structure, symmetry: Symmetry, put: Put): void {
  for (let element = 0, k = 0; element + 1 < pointers.length; element++) {
    const [start, end] = [pointers.get(element) - 1, pointers.get(element + 1) - 1];
    for (let q = start; q < end; q++) {
      const first = symmetry === "general" ? start : q + firstStoredRow(symmetry, 0);
      for (let p = first; p < end; p++) put(indices.get(p) - 1, indices.get(q) - 1, k++);
    }
  }
}

function countElementEntries({ pointers }: Structure, symmetry: Symmetry): number {
  let count = 0;
  for (let element = 0; element + 1 < pointers.length; element++) {
    const n = pointers.get(element + 1) - pointers.get(element);
    count += symmetry === "general" ? n * n : (n * (n + 1)) / 2 - n * firstStoredRow(symmetry, 0);
  }
  return count;
}

interface Header {
  readonly comments: string[];
  readonly field: Field;
  readonly symmetry: Symmetry;
  readonly isElemental: boolean;
  /** Rows, columns or elements, and row indices. */
  readonly sizes: readonly number[];
  readonly line: number;
  readonly indexFormats: readonly FortranFormat[];
  /** Absent for a pattern. */
  readonly valueFormat?: FortranFormat;
  readonly columns?: { isFull: boolean; count: number; indices: number; format: FortranFormat };
}

function* readHeader(): Parser<Header> {
  const above: string[] = [];
  let typeLine = yield* nextLine("a title");
  while (above.length === 0 || !TYPE_LINE.test(typeLine.text)) {
    above.push(typeLine.text.trim());
    typeLine = yield* nextLine("a matrix type, such as RUA");
  }
  const [, kind, shape, assembly, ...sizes] = TYPE_LINE.exec(typeLine.text.toLowerCase()) ?? [];
  const hasColumns = Number(above.pop()?.split(/\s+/)[4]) > 0;
  const { text, line } = yield* nextLine("a line of formats");
  const formats = splitFormats(text);
  const header: Header = {
    comments: above,
    field: kind === "c" ? "complex" : "real",
    symmetry: SYMMETRIES[shape] ?? "general",
    isElemental: assembly === "e",
    sizes: sizes.slice(0, 3).map(Number),
    line: typeLine.line,
    indexFormats: ["pointers", "row indices"].map((what, k) => parseFormat(formats[k], what, line)),
    valueFormat: kind === "p" || kind === "q" ? undefined : parseFormat(formats[2], "values", line),
  };
  if (!hasColumns) return header;
  const what = "the type and number of right-hand sides";
  const next = yield* nextLine(what);
  const [, type, count, indices = 0] =
    /^\s*([fm])[a-z ]{0,2}\s*(\d+)(?:\s+(\d+))?/i.exec(next.text) ??
    expected(what, quote(next.text.trim()), next.line);
  const format = parseFormat(
    formats[header.valueFormat ? 3 : formats.length - 1],
    "right-hand sides",
    line,
  );
  const isFull = type.toLowerCase() === "f";
  return { ...header, columns: { isFull, count: Number(count), indices: Number(indices), format } };
}

/** Right-hand sides are full, or stored as the matrix is. Guesses and solutions may follow. */
function* readRightHandSides(
  { columns, field, sizes: [rows], isElemental, indexFormats, line }: Header,
  variables: NumberList,
  reading: Reading,
): Parser<DenseMatrix | undefined> {
  if (!columns || columns.count === 0) return undefined;
  const { isFull, count: cols, format } = columns;
  const height = isFull ? rows : variables.length;
  const isCompressed = !isFull && !isElemental;
  const count = isCompressed ? columns.indices : height * cols;
  const entries = new Entries({ rows, cols, field, count, line }, readingOfColumns(reading));
  const structure =
    isCompressed && (yield* readStructure([rows, cols, count], indexFormats, reading));
  const doubles = field === "complex" ? 2 * count : count;
  const put = putter(
    entries,
    field,
    yield* readNumbers(doubles, format, "right-hand side values", reading),
  );
  if (structure) putColumns(structure, put);
  else {
    for (let k = 0; k < count; k++)
      put(isFull ? k % height : variables.get(k % height) - 1, Math.floor(k / height), k);
  }
  return densify(entries.finish(), reading.budget);
}

function* readFile(reading: Reading): Parser<MatrixFile> {
  const header = yield* readHeader();
  const { comments, field, symmetry, isElemental, sizes, line, valueFormat } = header;
  const [rows, cols] = [sizes[0], sizes[isElemental ? 0 : 1]];
  reading.budget.checkSize(rows, sizes[1], sizes[2], line);
  const structure = yield* readStructure(sizes, header.indexFormats, reading);
  const count = isElemental ? countElementEntries(structure, symmetry) : sizes[2];
  const entries = new Entries(
    { rows, cols, field, count, symmetry, line, overlaps: isElemental },
    reading,
  );
  const doubles = field === "complex" ? 2 * count : count;
  const values = valueFormat && (yield* readNumbers(doubles, valueFormat, "values", reading));
  const put = putter(entries, field, values);
  if (isElemental) putElements(structure, symmetry, put);
  else putColumns(structure, put);
  const matrix = entries.finish();
  // Overlapping elements of a pattern have been summed.
  if (isElemental && !values) dataOf(matrix.values).fill(1);
  const rightHandSides = yield* readRightHandSides(header, structure.indices, reading);
  return { matrix, rightHandSides, format: "harwell-boeing", storage: "sparse", comments };
}

/** Reads Harwell–Boeing or Rutherford–Boeing text as it streams by. */
export function harwellBoeingSink(reading: Reading): Sink<MatrixFile> {
  const parser = readFile(reading);
  let state = parser.next();
  return lineSink(
    reading.budget,
    (text, line) => {
      if (!state.done) state = parser.next({ text, line });
    },
    (line) => {
      while (!state.done) state = parser.next({ line });
      return state.value;
    },
  );
}
