import { expected } from "../errors";
import { Entries } from "../read/entries";
import { MAX_COMMENTS, type MatrixFile, type Reading } from "../read/reading";
import type { Sink } from "../stream/sink";
import { type BlockReader, blockSink } from "../text/lines";
import { Scanner } from "../text/scanner";
import { type Batch, type LineShape, sharedBatch } from "./batch";
import { firstStoredRow, HEADER_WORDS, type MatrixMarketHeader } from "./header";

const BANNER = /^[ \t]*%+[ \t]*MatrixMarket(?=\s|$)/im;
const SYNONYMS = new Map([
  ["double", "real"],
  ["unsigned-integer", "integer"],
]);

/** Whether the text that starts with `head` has a Matrix Market banner. */
export function isMatrixMarket(head: string): boolean {
  return BANNER.test(head);
}

function parseBanner(text: string, scanner: Scanner): MatrixMarketHeader {
  const words = text.replace(BANNER, "").trim().split(/\s+/);
  function choose<Word extends string>(choices: readonly Word[]): Word {
    const word = words.shift() ?? "";
    const meant = SYNONYMS.get(word.toLowerCase()) ?? word.toLowerCase();
    const choice = choices.find((known) => known === meant);
    return choice ?? scanner.fail(choices.map((known) => `"${known}"`).join(" or "), word);
  }
  choose(["matrix"]);
  const format = choose(HEADER_WORDS.format);
  const field = choose(
    HEADER_WORDS.field.filter((word) => word !== "pattern" || format !== "array"),
  );
  const symmetry = choose(HEADER_WORDS.symmetry);
  if (words.length > 0) scanner.fail("the end of the line", words[0]);
  return { format, field, symmetry };
}

/** The line of sizes and the entries after it. */
class Body {
  private readonly rows: number;
  private readonly cols: number;
  private readonly count: number;
  private readonly entries: Entries;
  private found = 0;
  /** The place of the next value of an array. */
  private row: number;
  private col = 0;

  constructor(
    readonly header: MatrixMarketHeader,
    private readonly scanner: Scanner,
    private readonly reading: Reading,
  ) {
    const { format, symmetry } = header;
    const rows = scanner.integer("number of rows", 0, Infinity);
    const cols = scanner.integer("number of columns", 0, Infinity);
    const triangle = (rows * (rows + (symmetry === "skew-symmetric" ? -1 : 1))) / 2;
    const stored = symmetry === "general" ? rows * cols : triangle;
    const count = format === "array" ? stored : scanner.integer("number of entries", 0, Infinity);
    scanner.endLine();
    const field = header.field === "complex" ? "complex" : "real";
    this.entries = new Entries({ rows, cols, field, count, symmetry, line: scanner.line }, reading);
    [this.rows, this.cols, this.count] = [rows, cols, count];
    this.row = firstStoredRow(symmetry, 0);
  }

  /** Reads to the end of the scanner's block. */
  read(): void {
    const { scanner, rows, cols } = this;
    const { format, field } = this.header;
    const numbers = field === "pattern" ? 0 : field === "complex" ? 2 : 1;
    const shape = { indices: format === "array" ? 0 : 2, numbers, rows, cols };
    const batch = sharedBatch();
    while (scanner.nextWord()) {
      if (scanner.atComment()) {
        scanner.skipLine();
        continue;
      }
      const { line } = scanner;
      if (this.found === this.count) expected(`${this.count} entries`, "more", line);
      const lines =
        batch.read(scanner, shape, this.count - this.found) || this.readUnusualLine(batch, shape);
      this.addLines(batch, shape, lines, line);
    }
  }

  /** Reads one line into `batch` word by word, or says what is wrong with it. */
  private readUnusualLine({ positions, values }: Batch, { indices, numbers }: LineShape): number {
    const { scanner } = this;
    this.reading.budget.step(indices + numbers);
    if (indices > 0) {
      positions[0] = scanner.integer("row", 1, this.rows) - 1;
      positions[1] = scanner.integer("column", 1, this.cols) - 1;
    }
    for (let k = 0; k < numbers; k++)
      values[k] = scanner.number(k === 0 ? "value" : "imaginary part");
    scanner.endLine();
    return 1;
  }

  private addLines(
    { positions, values }: Batch,
    { indices, numbers }: LineShape,
    lines: number,
    firstLine: number,
  ): void {
    const { entries, rows } = this;
    const { symmetry } = this.header;
    const isSkew = symmetry === "skew-symmetric";
    this.found += lines;
    if (indices > 0 && numbers > 0 && !isSkew) {
      entries.addAll(positions, values, lines);
      return;
    }
    for (let k = 0; k < lines; k++) {
      if (indices === 0 && this.row === rows) this.row = firstStoredRow(symmetry, ++this.col);
      const i = indices === 0 ? this.row++ : positions[2 * k];
      const j = indices === 0 ? this.col : positions[2 * k + 1];
      const re = numbers > 0 ? values[numbers * k] : 1;
      const im = numbers > 1 ? values[2 * k + 1] : 0;
      if (isSkew && i === j && (re !== 0 || im !== 0))
        expected("zero on the diagonal of a skew-symmetric matrix", re || im, firstLine + k);
      entries.add(i, j, re, im);
    }
  }

  finish(lastLine: number): Pick<MatrixFile, "matrix" | "storage"> {
    const { format, symmetry } = this.header;
    if (this.found < this.count) expected(`${this.count} entries`, this.found, lastLine);
    if (format === "array" && symmetry === "skew-symmetric")
      for (let i = 0; i < this.rows; i++) this.entries.add(i, i, 0, 0);
    return { matrix: this.entries.finish(), storage: format === "array" ? "dense" : "sparse" };
  }
}

/** Reads Matrix Market text as it streams by. */
export function matrixMarketSink(reading: Reading): Sink<MatrixFile> {
  const scanner = new Scanner();
  const comments: string[] = [];
  let header: MatrixMarketHeader | undefined;
  let body: Body | undefined;

  function readHeadLine(): void {
    if (header && !scanner.atComment()) body = new Body(header, scanner, reading);
    else if (header && comments.length >= MAX_COMMENTS) scanner.skipLine();
    else {
      const text = scanner.restOfLine();
      if (!header && BANNER.test(text)) header = parseBanner(text, scanner);
      else comments.push(text.replace(/^%+/, "").trim());
    }
  }

  const reader: BlockReader<MatrixFile> = {
    get line() {
      return scanner.line;
    },
    read(bytes) {
      scanner.load(bytes);
      while (!body && scanner.nextWord()) readHeadLine();
      body?.read();
    },
    end() {
      const lastLine = scanner.line - 1;
      if (!body) return expected("a line of sizes", "the end of the file", lastLine);
      return { ...body.finish(lastLine), format: "matrix-market", comments };
    },
  };
  return blockSink(reader);
}
