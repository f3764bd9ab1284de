// Classical coarsening, for a single real field: the next level keeps some of the nodes, and the rest
// are interpolated with weights that the matrix gives.
import {
  type Address,
  type Arena,
  kernelsOf,
  withArena,
  wordsAt,
} from "@favard/kernels/internal-heap";
import { runInTurn, runJob } from "../blocks/jobs";
import { allocateBlocks, type BlockMatrix } from "../blocks/matrix";
import { stepWith } from "../blocks/packed";
import { binary } from "../generated/multigrid";
import type { Aggregates } from "./aggregation";
import { columnsOf, type Placement } from "./placement";
import type { Couplings } from "./strength";

/** The most weights in a row of the prolongator, and the least share of the largest that one has. */
const [SLOTS, CUTOFF] = [4, 0.3];
/** A row this many times the mean length is coarse, or each of its neighbours would have to read it. */
const HUB = 20;

/**
 * The coarse nodes, each as an aggregate of one. Every other node depends on one of them within
 * `reach` strong couplings.
 *
 * @see De Sterck, Yang and Heys, "Reducing complexity in parallel algebraic multigrid
 * preconditioners" (2006)
 */
export function splitNodes({ A, marks, sums, span }: Couplings, reach: number): Aggregates {
  const { rows } = A;
  const longest = Math.ceil((HUB * A.blocks) / (rows || 1));
  return withArena((arena) => {
    const [states, owners, counter] = [
      arena.allocate(rows),
      arena.allocate(4 * rows),
      arena.zeros(4),
    ];
    runJob(
      kernelsOf(binary).splitNodes,
      { A: A.address, marks, sums, reach, longest, states, links: owners },
      { rows, span, work: 4 * reach * A.blocks, scratch: 16 },
    );
    runInTurn(kernelsOf(binary).numberCoarse, { states, owners, counter }, rows);
    return {
      count: wordsAt(counter, 1)[0],
      owners: wordsAt(owners, rows).slice(),
      isClassical: true,
    };
  });
}

/**
 * The prolongator from the `coarse` nodes, in `arena`. A coupling to another process's fine node counts
 * as a diagonal one.
 *
 * @see De Sterck, Falgout, Nolting and Yang, "Distance-two interpolation for parallel algebraic
 * multigrid" (2008)
 */
export function interpolate(
  arena: Arena,
  { A, marks }: Couplings,
  coarse: Aggregates,
  placement?: Placement,
): BlockMatrix {
  const { rows } = A;
  const counts = arena.allocate(4 * rows + 4);
  return withArena((scratch) => {
    const own = scratch.store(coarse.owners);
    const { owners, cols, halo } = columnsOf(scratch, A, own, coarse.count, placement);
    const [columns, weights] = [4, 8].map((bytes) => scratch.allocate(bytes * SLOTS * rows));
    const slots = { slots: SLOTS, columns, weights };
    runJob(
      kernelsOf(binary).weighSources,
      { A: A.address, marks, owners, cutoff: CUTOFF, counts, ...slots },
      { rows, work: 32 * A.blocks, scratch: 224 },
    );
    const P = allocateBlocks(arena, { rows, cols, height: 1, width: 1, halo }, counts);
    runJob(kernelsOf(binary).closeSlots, { P: P.address, ...slots }, { rows, work: 4 * P.blocks });
    return P;
  });
}

/** The address of the sizes of the next level's unknowns, from the `sizes` of those that `R` restricts. */
export function restrictSizes(arena: Arena, R: BlockMatrix, sizes: Address): Address {
  const coarse = arena.allocate(8 * R.rows);
  stepWith(R)({ x: sizes, y: coarse });
  return coarse;
}
