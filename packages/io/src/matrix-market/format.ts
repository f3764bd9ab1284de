import {
  ArgumentRangeError,
  DenseMatrix,
  type SparseMatrix,
  type VectorInput,
} from "@favard/kernels";
import {
  asCsr,
  asFiniteVector,
  type Csr,
  checkChoice,
  checkDense,
  checkOptions,
  isSparseMatrix,
  symmetryOf,
  transposeCsr,
} from "@favard/kernels/internal";
import { firstStoredRow, HEADER_WORDS, type MatrixMarketHeader } from "./header";

/** What can be written. A vector is a matrix of one column. */
export type Writable = SparseMatrix | DenseMatrix | VectorInput;

/**
 * The banner to write. By default a sparse matrix is `"coordinate"` and anything else `"array"`,
 * the field is that of the data, and the symmetry is `"general"`.
 */
export type MatrixMarketOptions = Partial<MatrixMarketHeader>;

/** The shortest text that reads back as `value`. */
function digits(value: number): string {
  return Object.is(value, -0) ? "-0" : String(value);
}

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
  const actual = symmetryOf(A, 0);
  const hasRealValues =
    A.field === "real" || A.data.every((value, k) => k % 2 === 0 || value === 0);
  const isEither = hasRealValues && symmetry !== "skew-symmetric" && /^(symm|herm)/.test(actual);
  if (actual === symmetry || isEither) return;
  throw new ArgumentRangeError(
    "symmetry",
    `"general" or that of the matrix, "${actual}"`,
    `"${symmetry}"`,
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
  checkOptions(options, {
    format: (name, value) => checkChoice(name, value, HEADER_WORDS.format),
    field: (name, value) => checkChoice(name, value, HEADER_WORDS.field),
    symmetry: (name, value) => checkChoice(name, value, HEADER_WORDS.symmetry),
  });
  const isSparse = isSparseMatrix(matrix);
  const source =
    isSparse || DenseMatrix.isDense(matrix)
      ? matrix
      : DenseMatrix.fromColumns([asFiniteVector("matrix", matrix)]);
  const A = asCsr("matrix", source);
  const {
    format = isSparse ? "coordinate" : "array",
    field = A.field,
    symmetry = "general",
  } = options;
  checkFits(A, { format, field, symmetry });
  function valueAt(data: Float64Array, k: number): string {
    if (A.field === "complex") return `${digits(data[2 * k])} ${digits(data[2 * k + 1])}`;
    return field === "complex" ? `${digits(data[k])} 0` : digits(data[k]);
  }

  const lines: string[] = [];
  if (format === "array") {
    const dense = isSparseMatrix(source) ? source.toDense() : source;
    checkDense("matrix", dense);
    for (let j = 0; j < A.cols; j++) {
      for (let i = firstStoredRow(symmetry, j); i < A.rows; i++)
        lines.push(valueAt(dense.data, i + j * A.rows));
    }
  } else {
    const { rowPointers, colIndices, data } = transposeCsr(A);
    for (let j = 0; j < A.cols; j++) {
      for (let k = rowPointers[j]; k < rowPointers[j + 1]; k++) {
        if (colIndices[k] < firstStoredRow(symmetry, j)) continue;
        const position = `${colIndices[k] + 1} ${j + 1}`;
        lines.push(field === "pattern" ? position : `${position} ${valueAt(data, k)}`);
      }
    }
  }
  const sizes = format === "array" ? `${A.rows} ${A.cols}` : `${A.rows} ${A.cols} ${lines.length}`;
  return [`%%MatrixMarket matrix ${format} ${field} ${symmetry}`, sizes]
    .concat(lines, "")
    .join("\n");
}
