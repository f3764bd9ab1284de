import { kernelsOf, withArena, wordsAt } from "@favard/kernels/internal-heap";
import { runInTurn, runJob } from "../blocks/jobs";
import { allocateNones } from "../blocks/matrix";
import { binary } from "../generated/multigrid";
import type { Couplings } from "./strength";

/** A partition of the nodes. */
export interface Aggregates {
  readonly count: number;
  /** The aggregate of each node; 2³² − 1 for one with no strong neighbour, which smoothing settles. */
  readonly owners: Uint32Array;
  /** Whether each aggregate is one coarse node, and the nodes in none are interpolated. */
  readonly isClassical?: boolean;
}

/**
 * Takes the neighbourhood of each node that is clear of the others within `reach` strong couplings,
 * and then gives the remaining nodes to their neighbours, a layer at a time.
 */
export function aggregate({ A, marks, sums }: Couplings, reach: number): Aggregates {
  const { rows, address } = A;
  return withArena((arena) => {
    let [owners, spare] = [allocateNones(arena, A.cols), allocateNones(arena, A.cols)];
    const counter = arena.zeros(4);
    runInTurn(
      kernelsOf(binary).seedAggregates,
      { A: address, marks, owners, reach, counter, sums },
      rows,
    );
    for (let layer = 0; layer < reach; layer++) {
      runJob(
        kernelsOf(binary).joinAggregates,
        { A: address, marks, before: owners, after: spare },
        { rows, work: 2 * A.blocks },
      );
      [owners, spare] = [spare, owners];
    }
    return { count: wordsAt(counter, 1)[0], owners: wordsAt(owners, rows).slice() };
  });
}
