// Where the nodes of the next level live. An aggregate stays on the process that made it until the
// level is small; then runs of processes hand theirs to the first of the run, which keeps the numbers.
import { type Address, type Arena, doublesAt, past, wordsAt } from "@favard/kernels/internal-heap";
import { numberNodes, withGhosts } from "../blocks/ghosts";
import type { BlockMatrix } from "../blocks/matrix";
import type { Halo, Partition } from "../processes/share";

/** The place of a process's aggregates. */
export interface Placement {
  /** The aggregates by who made them. */
  readonly made: Partition;
  /** The same by who keeps them. */
  readonly kept: Partition;
  /** The process that keeps those made here. */
  readonly keeper: number;
}

/** With fewer unknowns on a process, messages cost more than products, and borders spoil aggregates. */
const LEAST_SHARE = 2000;
const NONE = 2 ** 32 - 1;

/**
 * Places the `count` aggregates of each process, which have `height` unknowns each. A level of up
 * to `coarsestSize` unknowns goes to one process, which can then solve it directly.
 */
export function placeAggregates(
  fine: Partition,
  count: number,
  height: number,
  coarsestSize: number,
): Placement {
  const made = fine.withLength(count);
  const { starts, dimension, rank } = made;
  const unknowns = dimension * height;
  const wanted = unknowns <= coarsestSize ? 1 : Math.max(1, Math.floor(unknowns / LEAST_SHARE));
  const busy = starts.filter((start, peer) => starts[peer + 1] > start).length;
  if (busy <= wanted) return { made, kept: made, keeper: rank };
  const runs = starts.slice(0, -1).map((start) => Math.floor((start * wanted) / dimension));
  const keeper = runs.indexOf(runs[rank]);
  const length = keeper === rank ? starts[runs.lastIndexOf(runs[rank]) + 1] - starts[rank] : 0;
  return { made, kept: made.withLength(length), keeper };
}

/** The address of `width` doubles for each aggregate that is kept here, from those for each one made. */
export function handOver(
  arena: Arena,
  placement: Placement | undefined,
  address: Address,
  width: number,
): Address {
  if (!placement || placement.kept === placement.made) return address;
  const { made, kept, keeper } = placement;
  const own = doublesAt(address, made.length * width).slice();
  const result = arena.allocate(8 * kept.length * width);
  let at = result;
  for (const { data } of made.deliver([{ peer: keeper, data: own }])) {
    doublesAt(at, data.length).set(data);
    at = past(at, 8 * data.length);
  }
  return result;
}

/**
 * The columns of a prolongator for `A`, whose nodes have these `owners` among its `aggregates`: the
 * address of the column of each node and each ghost, their number, and their halo.
 */
export function columnsOf(
  arena: Arena,
  { halo: fine }: BlockMatrix,
  owners: Address,
  aggregates: number,
  placement?: Placement,
): { owners: Address; cols: number; halo?: Halo } {
  if (!fine || !placement) return { owners, cols: aggregates };
  const { made, kept } = placement;
  const nodes = fine.partition.length;
  const own = arena.allocate(8 * nodes);
  const [local, named] = [wordsAt(owners, nodes), doublesAt(own, nodes)];
  for (let i = 0; i < nodes; i++) named[i] = local[i] === NONE ? -1 : made.offset + local[i];
  const count = nodes + fine.indices.length;
  const [address, result] = [withGhosts(arena, fine, own, 1), arena.allocate(4 * count)];
  const [names, columns] = [doublesAt(address, count), wordsAt(result, count)];
  // Aggregates that stay here keep their numbers.
  const first = kept.length > 0 ? nodes : 0;
  const { halo, localOf } = numberNodes(
    kept,
    names.subarray(first).filter((name) => name >= 0),
  );
  columns.set(wordsAt(owners, first));
  for (let i = first; i < count; i++) columns[i] = names[i] < 0 ? NONE : localOf(names[i]);
  return { owners: result, cols: kept.length + halo.indices.length, halo };
}
