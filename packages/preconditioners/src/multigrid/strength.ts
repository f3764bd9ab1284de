import { type Address, type Arena, kernelsOf } from "@favard/kernels/internal-heap";
import { type BlockDiagonal, transposeDiagonal } from "../blocks/diagonal";
import { withGhosts } from "../blocks/ghosts";
import { runJob } from "../blocks/jobs";
import { type BlockMatrix, entriesOf, longestRow } from "../blocks/matrix";
import { transposeSquare } from "../blocks/shared-rows";
import { binary } from "../generated/multigrid";

/** Which couplings count as strong. */
export interface StrengthRule {
  /** Whether only couplings of the sign opposite to the diagonal do, as in diffusion. */
  readonly isSigned: boolean;
  /** Aggregates follow the couplings above this share of a row's largest. */
  readonly threshold: number;
  /** The prolongator is smoothed along those above this share; along all, if it is negative. */
  readonly smoothing: number;
}

/** A level's matrix, and what the couplings between its nodes are like, by addresses. */
export interface Couplings {
  readonly A: BlockMatrix;
  /** The inverses of the diagonal blocks. */
  readonly inverse: BlockDiagonal;
  readonly rule: StrengthRule;
  /** A byte for each block, as `assembly/multigrid/strength.ts` describes. */
  readonly marks: Address;
  /** For each node, the sum of its couplings over its diagonal block. */
  readonly sums: Address;
  /** The same for the couplings that leave its part. */
  readonly leavingSums: Address;
  /** The rows in a part: Gauss–Seidel sweeps through each part on its own. */
  readonly span: number;
  /** The most blocks in a row. */
  readonly longest: number;
}

/**
 * Twice the parts for eight times the entries, so that threads have work and few couplings are cut.
 * It depends on the matrix alone, or the result would depend on the threads.
 */
function partsOf(A: BlockMatrix): number {
  return 2 ** Math.max(0, Math.floor((18 - Math.clz32(entriesOf(A))) / 3));
}

/** Weighs the couplings of `A`, whose diagonal blocks have the inverses `inverse`. */
export function weighCouplings(
  arena: Arena,
  A: BlockMatrix,
  inverse: BlockDiagonal,
  rule: StrengthRule,
): Couplings {
  const { rows, height } = A;
  const [marks, sums, leavingSums] = [A.blocks, 8 * rows, 8 * rows].map((bytes) =>
    arena.allocate(bytes),
  );
  const span = Math.ceil(rows / partsOf(A));
  const longest = longestRow(A);
  const inverses = withGhosts(arena, A.halo, inverse.address, height ** 2);
  const job = {
    A: A.address,
    inverse: inverses,
    marks,
    sums,
    leavingSums,
    partSpan: span,
    ...rule,
  };
  const cut = { rows, work: 8 * entriesOf(A), scratch: 2 * height ** 2 + longest };
  runJob(kernelsOf(binary).weighCouplings, job, cut);
  return { A, inverse, rule, marks, sums, leavingSums, span, longest };
}

/** The couplings of the transposed matrix. */
export function transposeCouplings(arena: Arena, { A, inverse, rule }: Couplings): Couplings {
  return weighCouplings(arena, transposeSquare(arena, A), transposeDiagonal(arena, inverse), rule);
}
