import type { LuPreconditioner, TransformOptions } from "@favard/direct";
import {
  buildPreconditioner,
  buildTransformed,
  checkFraction,
  checkLimit,
  transformChecks,
} from "@favard/direct/internal";
import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { checkNonNegative, checkOptions } from "@favard/kernels/internal-checks";
import type { Csr } from "@favard/kernels/internal-data";
import { eliminateRows, solveWithRows } from "./row-elimination";

/** What a threshold factorisation drops. */
export interface DropOptions {
  /** Entries up to this share of the norm of their row are dropped. Default 1e-3. */
  readonly dropTolerance?: number;
  /** The limit on `fill`: each row keeps only its largest entries. Default 10. */
  readonly maxFill?: number;
}

/** The options of `ilut`. The default scaling is `"matching"`, and the ordering `"amd"`. */
export interface IlutOptions extends DropOptions, TransformOptions {
  /**
   * Columns are exchanged if the diagonal entry is less than this share of the largest one in its
   * row. 0 turns pivoting off. Default 0.01.
   */
  readonly pivotThreshold?: number;
}

/** A replaced pivot is at least this share of its row, or it would swamp the factors. */
const LEAST_REPLACEMENT = 1e-4;

/** The entries that a row may keep on each side of the diagonal, so that fill is at most `maxFill`. */
export function rowLimitFor({ rows, rowPointers }: Csr, maxFill: number): (row: number) => number {
  const mean = rowPointers[rows] / rows;
  // Half of the allowance is shared evenly, since short rows fill in too.
  const allowance = (i: number): number =>
    (maxFill * (rowPointers[i + 1] - rowPointers[i] + mean)) / 2;
  return (i) => Math.min(rows, Math.max(0, Math.floor((allowance(i) - 1) / 2)));
}

/**
 * The incomplete LU factorisation that keeps entries by their size. It first scales and orders the
 * matrix, so zeros on the diagonal do no harm. A pivot that dropping has left zero is replaced, and
 * counted in `replacedPivots`.
 *
 * @throws FactorizationError if `A` is structurally singular, or the factors overflow.
 * @example
 * gmres(A, b, { preconditioner: ilut(A, { dropTolerance: 1e-4 }) });
 * @see Saad, "ILUT: a dual threshold incomplete LU factorization" (1994)
 */
export function ilut<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: IlutOptions = {},
): LuPreconditioner<F> {
  checkOptions(options, {
    ...transformChecks(),
    dropTolerance: checkNonNegative,
    maxFill: checkLimit,
    pivotThreshold: checkFraction,
  });
  const { dropTolerance = 1e-3, maxFill = 10, pivotThreshold = 0.01 } = options;
  const { scaling = "matching", ordering = "amd" } = options;
  return buildPreconditioner<F, { replacedPivots: number }>("ilut", A, (csr) =>
    buildTransformed("ilut", csr, { scaling, ordering }, (B) => {
      const factors = eliminateRows("ilut", B, {
        dropTolerance,
        rowLimit: rowLimitFor(B, maxFill),
        pivotThreshold,
        replacement: Math.max(dropTolerance, LEAST_REPLACEMENT),
        describeZeroPivot: (row) => `the matrix is structurally singular: row ${row} is zero`,
      });
      const nnz = factors.L.colIndices.length + factors.U.colIndices.length;
      return {
        nnz,
        layOut: solveWithRows(factors),
        report: { replacedPivots: factors.replacedPivots },
      };
    }),
  );
}
