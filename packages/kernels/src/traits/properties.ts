import { arithmeticOf } from "../scalar/arithmetic";
import { type Field, hypot } from "../scalar/scalar";
import type { SparseMatrix } from "../sparse/sparse-matrix";
import { norm } from "../vector/vector";
import { nameOfSymmetry, type Symmetry } from "./mirroring";
import { traitsOf } from "./traits";

/** What one pass over the entries of a matrix tells. */
export interface MatrixProperties {
  rows: number;
  cols: number;
  /** Stored entries, explicit zeros included. */
  nnz: number;
  field: Field;
  frobeniusNorm: number;
  /** Judged from the values, up to rounding. */
  symmetry: Symmetry;
  /** Diagonal entries that are zero or absent. */
  zeroDiagonals: number;
  /** Diagonal entries that are real and positive. */
  positiveDiagonals: number;
  /** Rows whose diagonal entry is, up to rounding, at least as large as the others together. */
  dominantRows: number;
  /** Rows with no nonzero entry. */
  emptyRows: number;
  /** The most entries stored in a row. */
  longestRow: number;
  /** How far the stored entries reach below the diagonal. */
  lowerBandwidth: number;
  /** How far the stored entries reach above the diagonal. */
  upperBandwidth: number;
}

/** The relative difference that assembling a matrix in floating point can leave. */
const ROUNDING = 2 ** -46;

/**
 * The size, symmetry, diagonal and band of `A`, in time proportional to its entries.
 *
 * @example
 * matrixProperties(SparseMatrix.identity(3)).symmetry; // "symmetric"
 */
export function matrixProperties(A: SparseMatrix): MatrixProperties {
  const { A: csr, mirroring } = traitsOf("A", A);
  const { rows, cols, field, rowPointers, colIndices, data } = csr;
  const arithmetic = arithmeticOf(field);
  const properties: MatrixProperties = {
    rows,
    cols,
    nnz: colIndices.length,
    field,
    frobeniusNorm: norm(data),
    symmetry: nameOfSymmetry(mirroring, field),
    zeroDiagonals: 0,
    positiveDiagonals: 0,
    dominantRows: 0,
    emptyRows: 0,
    longestRow: 0,
    lowerBandwidth: 0,
    upperBandwidth: 0,
  };
  for (let i = 0; i < rows; i++) {
    const start = rowPointers[i];
    const end = rowPointers[i + 1];
    let real = 0;
    let imaginary = 0;
    let others = 0;
    for (let k = start; k < end; k++) {
      if (colIndices[k] === i) {
        real = data[k * arithmetic.width];
        imaginary = field === "complex" ? data[2 * k + 1] : 0;
      } else others += arithmetic.abs(data, k);
    }
    const diagonal = hypot(real, imaginary);
    if (diagonal === 0 && i < cols) properties.zeroDiagonals++;
    if (real > 0 && Math.abs(imaginary) <= ROUNDING * real) properties.positiveDiagonals++;
    if (diagonal > 0 && diagonal >= others * (1 - ROUNDING)) properties.dominantRows++;
    if (diagonal + others === 0) properties.emptyRows++;
    if (start === end) continue;
    properties.longestRow = Math.max(properties.longestRow, end - start);
    properties.lowerBandwidth = Math.max(properties.lowerBandwidth, i - colIndices[start]);
    properties.upperBandwidth = Math.max(properties.upperBandwidth, colIndices[end - 1] - i);
  }
  return properties;
}
