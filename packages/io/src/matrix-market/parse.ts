import { SparseMatrix } from "@favard/kernels";
import { MAX_INDEX, wrap } from "@favard/kernels/internal";
import { FormatError } from "../errors";
import { Tokens } from "../text/tokens";
import { firstStoredRow, HEADER_WORDS, type MatrixMarketHeader } from "./header";

function parseBanner(tokens: Tokens): MatrixMarketHeader {
  function choose<Word extends string>(choices: readonly Word[]): Word {
    const word = tokens.word();
    const choice = choices.find((known) => known.toLowerCase() === word.toLowerCase());
    return choice ?? tokens.fail(choices.map((known) => `"${known}"`).join(" or "), word);
  }
  choose(["%%MatrixMarket"]);
  choose(["matrix"]);
  const format = choose(HEADER_WORDS.format);
  const field = choose(
    HEADER_WORDS.field.filter((word) => word !== "pattern" || format !== "array"),
  );
  const symmetry = choose(HEADER_WORDS.symmetry);
  tokens.endLine();
  return { format, field, symmetry };
}

/** The matrix in Matrix Market text, with its symmetry expanded and its duplicates summed. */
export function parseMatrixMarket(bytes: Uint8Array): SparseMatrix {
  const tokens = new Tokens(bytes);
  const { format, field, symmetry } = parseBanner(tokens);
  if (!tokens.nextLine())
    throw new FormatError("expected a line of sizes, but the file ends", tokens.line);
  const rows = tokens.integer("number of rows", 0, MAX_INDEX);
  const isGeneral = symmetry === "general";
  const cols = tokens.integer(
    "number of columns",
    isGeneral ? 0 : rows,
    isGeneral ? MAX_INDEX : rows,
  );
  const triangle = (rows * (rows + (symmetry === "skew-symmetric" ? -1 : 1))) / 2;
  const stored = isGeneral ? rows * cols : triangle;
  const count = format === "array" ? stored : tokens.integer("number of entries", 0, MAX_INDEX);
  tokens.endLine();

  // An entry takes two bytes at least, so a false count cannot claim much memory.
  const capacity =
    Math.min(count, bytes.length >> 1) * (isGeneral ? 1 : 2) + Math.min(rows, bytes.length);
  const width = field === "complex" ? 2 : 1;
  const [rowIndices, colIndices] = [new Int32Array(capacity), new Int32Array(capacity)];
  const data = new Float64Array(width * capacity);
  let size = 0;
  function put(i: number, j: number, re: number, im: number): void {
    rowIndices[size] = i;
    colIndices[size] = j;
    if (width === 2) data[2 * size + 1] = im;
    data[width * size++] = re;
  }

  for (let entry = 0, i = firstStoredRow(symmetry, 0), j = 0; entry < count; entry++, i++) {
    if (!tokens.nextLine()) {
      throw new FormatError(`expected ${count} entries, but found ${entry}`, tokens.line);
    }
    if (format === "coordinate") {
      i = tokens.integer("row", 1, rows) - 1;
      j = tokens.integer("column", 1, cols) - 1;
    } else if (i === rows) i = firstStoredRow(symmetry, ++j);
    const re = field === "pattern" ? 1 : tokens.number("value");
    const im = field === "complex" ? tokens.number("imaginary part") : 0;
    tokens.endLine();
    put(i, j, re, im);
    if (isGeneral || i === j) continue;
    put(j, i, symmetry === "skew-symmetric" ? -re : re, symmetry === "symmetric" ? im : -im);
  }
  if (tokens.nextLine())
    throw new FormatError(`expected ${count} entries, but found more`, tokens.line);
  if (format === "array" && symmetry === "skew-symmetric")
    for (let i = 0; i < rows; i++) put(i, i, 0, 0);
  return SparseMatrix.fromTriplets({
    rows,
    cols,
    rowIndices: rowIndices.subarray(0, size),
    colIndices: colIndices.subarray(0, size),
    values: wrap(data.subarray(0, width * size), width === 2 ? "complex" : "real"),
  });
}
