import { ArgumentRangeError, type DenseMatrix, type Field, type Symmetry } from "@favard/kernels";
import { checkChoice, checkOptions } from "@favard/kernels/internal-checks";
import {
  asCsr,
  type Csr,
  isSparseMatrix,
  mirroringOf,
  nameOfSymmetry,
  transposeCsr,
} from "@favard/kernels/internal-data";
import { formatDecimal } from "../text/decimal";
import { asDense, asMatrix, inChunks, type Writable } from "../write/writable";
import { firstStoredRow, HEADER_WORDS, type MatrixMarketHeader } from "./header";

/**
 * The banner to write. By default a sparse matrix is `"coordinate"` and anything else `"array"`,
 * the field is that of the data, and the symmetry is `"general"`.
 */
export type MatrixMarketOptions = Partial<MatrixMarketHeader>;

/** Throws if writing `A` under this header would lose anything but the values of a pattern. */
function checkFits(A: Csr, { format, field, symmetry }: MatrixMarketHeader): void {
  const fits =
    field === "pattern"
      ? format === "coordinate"
      : field === "complex" ||
        (A.field === "real" && (field === "real" || A.data.every(Number.isSafeInteger)));
  if (!fits)
    throw new ArgumentRangeError("field", `one that can hold this ${format} data`, `"${field}"`);
  if (symmetry === "general") return;
  const found = mirroringOf(A, 0);
  const has = {
    symmetric: found.isSymmetric,
    hermitian: found.isHermitian,
    "skew-symmetric": found.isSkew,
  };
  if (has[symmetry]) return;
  throw new ArgumentRangeError(
    "symmetry",
    `"general" or that of the matrix, "${nameOfSymmetry(found, A.field)}"`,
    `"${symmetry}"`,
  );
}

function valueAt(
  A: { field: Field; data: Float64Array },
  k: number,
  { field }: MatrixMarketHeader,
): string {
  if (A.field === "complex")
    return `${formatDecimal(A.data[2 * k])} ${formatDecimal(A.data[2 * k + 1])}`;
  return field === "complex" ? `${formatDecimal(A.data[k])} 0` : formatDecimal(A.data[k]);
}

function banner({ format, field, symmetry }: MatrixMarketHeader): string {
  return `%%MatrixMarket matrix ${format} ${field} ${symmetry}`;
}

function* arrayLines(A: DenseMatrix, header: MatrixMarketHeader): Generator<string> {
  yield* [banner(header), `${A.rows} ${A.cols}`];
  for (let j = 0; j < A.cols; j++) {
    for (let i = firstStoredRow(header.symmetry, j); i < A.rows; i++)
      yield valueAt(A, i + j * A.rows, header);
  }
}

/** The entries that a file stores of the matrix whose transpose is `T`. */
function countStored(T: Csr, symmetry: Symmetry): number {
  let count = 0;
  for (let j = 0; j < T.rows; j++) {
    const first = firstStoredRow(symmetry, j);
    for (let k = T.rowPointers[j]; k < T.rowPointers[j + 1]; k++)
      if (T.colIndices[k] >= first) count++;
  }
  return count;
}

function* coordinateLines(A: Csr, header: MatrixMarketHeader): Generator<string> {
  const T = transposeCsr(A);
  yield* [banner(header), `${A.rows} ${A.cols} ${countStored(T, header.symmetry)}`];
  for (let j = 0; j < A.cols; j++) {
    const first = firstStoredRow(header.symmetry, j);
    for (let k = T.rowPointers[j]; k < T.rowPointers[j + 1]; k++) {
      if (T.colIndices[k] < first) continue;
      const position = `${T.colIndices[k] + 1} ${j + 1}`;
      yield header.field === "pattern" ? position : `${position} ${valueAt(T, k, header)}`;
    }
  }
}

/** The text of `formatMatrixMarket` in chunks. The arguments are checked at once. */
export function matrixMarketChunks(
  matrix: Writable,
  options: MatrixMarketOptions,
): Iterable<string> {
  checkOptions(options, {
    format: (name, value) => checkChoice(name, value, HEADER_WORDS.format),
    field: (name, value) => checkChoice(name, value, HEADER_WORDS.field),
    symmetry: (name, value) => checkChoice(name, value, HEADER_WORDS.symmetry),
  });
  const source = asMatrix(matrix);
  const {
    format = isSparseMatrix(source) ? "coordinate" : "array",
    field = source.field,
    symmetry = "general",
  } = options;
  const header = { format, field, symmetry };
  if (field !== source.field || symmetry !== "general") checkFits(asCsr("matrix", source), header);
  return inChunks(
    format === "array"
      ? arrayLines(asDense(source), header)
      : coordinateLines(asCsr("matrix", source), header),
  );
}

/**
 * A matrix or vector as Matrix Market text, in which every double survives a round trip.
 *
 * @throws ArgumentRangeError if the data lacks the field or symmetry asked for.
 * @example
 * formatMatrixMarket(poisson([10]), { symmetry: "symmetric", field: "integer" });
 */
export function formatMatrixMarket(matrix: Writable, options: MatrixMarketOptions = {}): string {
  return [...matrixMarketChunks(matrix, options)].join("");
}
