import type { DenseMatrix, SparseMatrix } from "@favard/kernels";
import { expected } from "../errors";
import type { Budget } from "./budget";
import type { ReadOptions } from "./options";

/** Everything that a file holds. */
export interface MatrixFile {
  /** The matrix, with its symmetry expanded and its duplicates summed. A vector is one column. */
  readonly matrix: SparseMatrix;
  /** The right-hand sides that came with it, one to a column. */
  readonly rightHandSides?: DenseMatrix;
  /**
   * The format, inside any compression or archive. A MAT-file gives `"matlab"` and Octave's text
   * `"octave"`, which this type leaves out so that older programs still compile; `variable` tells
   * such a file.
   */
  readonly format: "matrix-market" | "harwell-boeing" | "petsc" | "npy" | "npz" | "csv";
  /** The variable that was read, if this is a MAT-file or Octave's text. */
  readonly variable?: string;
  /** Whether the file lists every value, or only some with their positions. */
  readonly storage: "dense" | "sparse";
  /** Its title and first comments, as they stand: escape them before showing them. */
  readonly comments: readonly string[];
  /** What was assumed in reading it, or looks wrong; absent if nothing. Show these to the user. */
  readonly warnings?: readonly string[];
}

/** What each stage of a reader is given. */
export interface Reading {
  readonly options: ReadOptions;
  readonly budget: Budget;
  /** Whether the caller expects vectors, which settles some doubts about tables. */
  readonly wantsColumns: boolean;
  /** The compressed streams and archives around this stage. */
  readonly depth: number;
}

/** The most lines kept in `MatrixFile.comments`. */
export const MAX_COMMENTS = 100;

/** The reading of right-hand sides that come with a matrix, to which its options do not apply. */
export function readingOfColumns(reading: Reading): Reading {
  return { ...reading, options: {}, wantsColumns: true };
}

/** `A` with every entry stored, if the budget allows. */
export function densify(A: SparseMatrix, budget: Budget): DenseMatrix {
  budget.checkSize(A.rows, A.cols, A.rows * A.cols);
  budget.hold(A.rows * A.cols * (A.field === "complex" ? 16 : 8));
  return A.toDense();
}

/** The one column or row of `A`, as a column. */
export function asColumn(A: DenseMatrix): DenseMatrix {
  if (A.cols === 1) return A;
  if (A.rows === 1) return A.transpose();
  return expected("one column or one row", `a ${A.rows}×${A.cols} matrix`);
}
