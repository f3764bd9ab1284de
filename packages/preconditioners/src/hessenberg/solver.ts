import type { Preconditioner } from "@favard/direct";
import {
  type Built,
  buildPreconditioner,
  checkFraction,
  renumbered,
} from "@favard/direct/internal";
import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { checkOptions } from "@favard/kernels/internal-checks";
import { type Csr, identityOrder, permuteCsr } from "@favard/kernels/internal-data";
import { inSequence, productWith, selection } from "@favard/kernels/internal-spaces";
import { eliminateRows, solveWithRows } from "../incomplete/row-elimination";

/** The options of `hessenbergSolver`. */
export interface HessenbergSolverOptions {
  /**
   * The pivot is the outermost entry of its row that is at least this share of the largest. At 0
   * the work is least, but the solve is stable only if the outermost diagonal dominates. Default 0.1.
   */
  readonly pivotThreshold?: number;
}

/** How far the sorted rows of `H` reach below and above the diagonal. */
function bandwidthsOf({ rows, rowPointers, colIndices }: Csr): { lower: number; upper: number } {
  let [lower, upper] = [0, 0];
  for (let i = 0; i < rows; i++) {
    if (rowPointers[i] === rowPointers[i + 1]) continue;
    lower = Math.max(lower, i - colIndices[rowPointers[i]]);
    upper = Math.max(upper, colIndices[rowPointers[i + 1] - 1] - i);
  }
  return { lower, upper };
}

/**
 * The inverse of the k-Hessenberg matrix `H`, for the method `name`. Taken from the short end, each
 * row gives one unknown in terms of at most `k` others; the last `k + 1` rows are a dense system.
 */
export function invertHessenberg(name: string, H: Csr, pivotThreshold = 0.1): Built {
  const { lower, upper } = bandwidthsOf(H);
  const natural = identityOrder(H.rows);
  const reversal = natural.toReversed();
  const [rowOrder, colOrder] = lower <= upper ? [reversal, natural] : [natural, reversal];
  const dense = H.rows - Math.min(lower, upper) - 1;
  try {
    const factors = eliminateRows(name, permuteCsr(H, rowOrder, colOrder), {
      pivotThreshold,
      strictFrom: dense,
      leftmost: true,
    });
    const stages = [solveWithRows(factors), productWith(selection(reversal))];
    return {
      nnz: factors.L.colIndices.length + factors.U.colIndices.length,
      layOut: inSequence(...(lower <= upper ? stages.reverse() : stages)),
    };
  } catch (error) {
    throw renumbered(error, rowOrder);
  }
}

/**
 * The inverse of a sparse matrix that is triangular but for `k` diagonals, on either side. Setting
 * it up takes at most `k + 1` operations for each entry without pivoting, and `(k + 1) n²` with it.
 *
 * @throws FactorizationError if `H` is singular.
 * @example
 * const x = hessenbergSolver(H).multiply(b);
 * @see Byckling, "Preconditioning for standard and two-sided Krylov subspace methods" (2011),
 * Algorithm 6.1
 */
export function hessenbergSolver<F extends Field>(
  H: SparseMatrix<F> | DenseMatrix<F>,
  options: HessenbergSolverOptions = {},
): Preconditioner<F> {
  checkOptions(options, { pivotThreshold: checkFraction });
  return buildPreconditioner("hessenbergSolver", H, (csr) =>
    invertHessenberg("hessenbergSolver", csr, options.pivotThreshold),
  );
}
