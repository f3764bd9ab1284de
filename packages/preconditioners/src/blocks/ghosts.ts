// Across processes, a matrix has columns for this process's nodes and then for its _ghosts_: the
// nodes of others that its rows touch. Vectors have room for the ghosts after their last entry.
import { type Address, type Arena, doublesAt, past, runtime } from "@favard/kernels/internal-heap";
import { type Distribution, type Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { type Halo, type Partition, totalOver } from "../processes/share";
import type { BlockMatrix } from "./matrix";

/** Real vectors that are followed by `margin` spare doubles. */
export class PaddedSpace extends VectorSpace {
  constructor(
    arena: Arena,
    length: number,
    private readonly margin: number,
    distribution?: Distribution,
  ) {
    super(arena, length, "real", distribution);
  }

  override withLength(length: number): VectorSpace {
    return new PaddedSpace(this.arena, length, this.margin);
  }

  override vector(): Vec {
    return this.arena.allocate(8 * (this.doubles + this.margin)) as Vec;
  }
}

/** The doubles that the ghosts of a vector take, for a product with `A`. */
export function marginOf(A: BlockMatrix): number {
  return (A.halo?.indices.length ?? 0) * A.width;
}

/** The sum of `value` over the processes that share `A`. */
export function totalFor(A: BlockMatrix, value: number): number {
  return totalOver(A.halo?.partition, value);
}

/** The vectors that the square matrix `A` multiplies, with inner products over all processes and at least `margin` spare doubles. */
export function spaceOf(arena: Arena, A: BlockMatrix, margin = 0): VectorSpace {
  const nodes = A.halo?.partition;
  const distribution: Distribution | undefined = nodes && {
    dimension: nodes.dimension * A.height,
    offset: nodes.offset * A.height,
    sum: (values) => nodes.sum(values),
    abandon: (error) => nodes.abandon(error),
  };
  return new PaddedSpace(arena, A.rows * A.height, Math.max(margin, marginOf(A)), distribution);
}

/** Moves the ghosts of vectors, by their addresses. */
export interface GhostMover {
  /** Fills them from their owners. */
  fetch(x: Address): void;
  /** Adds them to their owners' entries. */
  giveBack(y: Address): void;
}

/** The mover for vectors with `width` doubles to a node. */
export function ghostMover(halo: Halo, width: number): GhostMover {
  const exchange = halo.exchange(width);
  const [own, { ghosts }] = [halo.partition.length * width, exchange];
  return {
    fetch(x) {
      runtime().batch.finish();
      exchange.fetch(doublesAt(x, own));
      doublesAt(past(x, 8 * own), ghosts.length).set(ghosts);
    },
    giveBack(y) {
      runtime().batch.finish();
      ghosts.set(doublesAt(past(y, 8 * own), ghosts.length));
      exchange.giveBack(() => doublesAt(y, own));
    },
  };
}

/** The address of the `width` doubles of each node at `address`, followed by those of the ghosts. */
export function withGhosts(
  arena: Arena,
  halo: Halo | undefined,
  address: Address,
  width: number,
): Address {
  if (!halo) return address;
  const own = halo.partition.length * width;
  const all = arena.allocate(8 * (own + halo.indices.length * width));
  doublesAt(all, own).set(doublesAt(address, own));
  ghostMover(halo, width).fetch(all);
  return all;
}

/** The number among all processes of the node that is `local` here. */
export function globalOf({ partition, indices }: Halo, local: number): number {
  return local < partition.length ? partition.offset + local : indices[local - partition.length];
}

/** The halo of those of `nodes` that other processes own, and the local number of each of `nodes`. */
export function numberNodes(
  partition: Partition,
  nodes: Iterable<number>,
): { halo: Halo; localOf(node: number): number } {
  const others = new Set<number>();
  for (const node of nodes) if (!partition.owns(node)) others.add(node);
  const indices = Float64Array.from(others).sort();
  const places = new Map<number, number>();
  for (let k = 0; k < indices.length; k++) places.set(indices[k], partition.length + k);
  return {
    halo: partition.haloOf(indices),
    localOf: (node) => places.get(node) ?? node - partition.offset,
  };
}
