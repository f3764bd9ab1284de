import { ArgumentRangeError, type DenseMatrix } from "@favard/kernels";
import { checkChoice, checkOptions } from "@favard/kernels/internal-checks";
import { asCsr, type Csr, isSparseMatrix } from "@favard/kernels/internal-data";
import { formatDecimal } from "../text/decimal";
import { asDense, asMatrix, inChunks, type Writable } from "../write/writable";

/** How to write a table. */
export interface CsvOptions {
  /** By default, `"triplets"` for a sparse matrix and `"dense"` for anything else. */
  readonly layout?: "dense" | "triplets";
  /** The number of the first row and column of triplets. Default: 1. */
  readonly indexBase?: 0 | 1;
  /** Default: a comma. */
  readonly delimiter?: "," | ";" | "\t" | " ";
}

/** Whether a reader could take these columns for triplets, decimal commas or column numbers. */
function needsHeading({ rows, cols, field, data }: DenseMatrix): boolean {
  if (field === "complex" || cols < 2) return false;
  if (rows === cols + 1 && data[0] === 0 && data[rows] === 1) return true;
  return cols <= 4 && data.subarray(0, 2 * rows).every(Number.isInteger);
}

function* denseLines(A: DenseMatrix, delimiter: string): Generator<string> {
  const { rows, cols, field, data } = A;
  function cell(k: number): string {
    if (field === "real") return formatDecimal(data[k]);
    const im = formatDecimal(data[2 * k + 1]);
    return `${formatDecimal(data[2 * k])}${im.startsWith("-") ? "" : "+"}${im}j`;
  }
  const line = (cellOf: (j: number) => string): string =>
    Array.from({ length: cols }, (_, j) => cellOf(j)).join(delimiter);
  if (needsHeading(A)) yield `# ${line((j) => `x${j + 1}`)}`;
  for (let i = 0; i < rows; i++) yield line((j) => cell(i + j * rows));
}

function* tripletLines(A: Csr, base: number, delimiter: string): Generator<string> {
  const mark = delimiter === " " ? '"' : "";
  const range = (name: string, size: number): string =>
    `${mark}${name} (${base} to ${size - 1 + base})${mark}`;
  const parts = A.field === "complex" ? ["real", "imaginary"] : ["value"];
  yield [range("row", A.rows), range("column", A.cols), ...parts].join(delimiter);
  // A table needs a row of numbers.
  if (A.data.length === 0) yield [base, base, ...parts.map(() => 0)].join(delimiter);
  for (let i = 0; i < A.rows; i++) {
    for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++) {
      const values = parts.map((_, part) => formatDecimal(A.data[parts.length * k + part]));
      yield [i + base, A.colIndices[k] + base, ...values].join(delimiter);
    }
  }
}

/** The text of `formatCsv` in chunks. The arguments are checked at once. */
export function csvChunks(matrix: Writable, options: CsvOptions): Iterable<string> {
  checkOptions(options, {
    layout: (name, value) => checkChoice(name, value, ["dense", "triplets"]),
    indexBase: (name, value) => checkChoice(name, value, [0, 1]),
    delimiter: (name, value) => checkChoice(name, value, [",", ";", "\t", " "]),
  });
  const A = asMatrix(matrix);
  if (A.rows === 0 || A.cols === 0)
    throw new ArgumentRangeError("matrix", "a row and a column for a table", `${A.rows}×${A.cols}`);
  const {
    layout = isSparseMatrix(A) ? "triplets" : "dense",
    indexBase = 1,
    delimiter = ",",
  } = options;
  return inChunks(
    layout === "dense"
      ? denseLines(asDense(A), delimiter)
      : tripletLines(asCsr("matrix", A), indexBase, delimiter),
  );
}

/**
 * A matrix or vector as CSV, in which every double survives a round trip. The headings of triplets
 * give the size of the matrix, as in `row (1 to 50),column (1 to 50),value`.
 */
export function formatCsv(matrix: Writable, options: CsvOptions = {}): string {
  return [...csvChunks(matrix, options)].join("");
}
