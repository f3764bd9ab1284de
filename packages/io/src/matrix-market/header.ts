import type { Symmetry } from "@favard/kernels";

/** The words of a Matrix Market banner. */
export interface MatrixMarketHeader {
  /** Entries with their positions, or all values by columns. */
  readonly format: "coordinate" | "array";
  /** A `"pattern"` has positions only, which are read as ones. */
  readonly field: "real" | "integer" | "complex" | "pattern";
  /** Other than `"general"`, only the lower triangle is stored. */
  readonly symmetry: Symmetry;
}

/** What each word may be. */
export const HEADER_WORDS = {
  format: ["coordinate", "array"],
  field: ["real", "integer", "complex", "pattern"],
  symmetry: ["general", "symmetric", "skew-symmetric", "hermitian"],
} as const;

/** The first row that a file stores of column `j`. */
export function firstStoredRow(symmetry: Symmetry, j: number): number {
  if (symmetry === "general") return 0;
  return symmetry === "skew-symmetric" ? j + 1 : j;
}
