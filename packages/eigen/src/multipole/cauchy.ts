import { withArena } from "@favard/kernels/internal-heap";
import { entry, Multipole, type Power } from "./sums";
import { buildTree, type Points, type Range, type Tree } from "./tree";

/** A leaf holds points of both sets, so it can be larger than one of a single set. */
const LEAF_SIZE = 96;
/** The second set is moved by this, so that points which coincide have a finite term. */
const NUDGE = 2 ** -80;

/** One of the two sets, and how many of its points come before each place in their union. */
interface Side {
  readonly points: Points;
  readonly before: Int32Array;
}

/** Sums of Cauchy kernels between two ascending sets of points in [−1, 1], in linear time. */
export class CauchySums {
  private readonly tree: Tree;
  private readonly sides: readonly Side[];

  constructor(first: Float64Array, second: Float64Array) {
    const count = first.length + second.length;
    const edges = new Float64Array(count + 1);
    const before = [new Int32Array(count + 1), new Int32Array(count + 1)];
    for (let k = 0, i = 0, j = 0; k < count; k++) {
      edges[k] = j === second.length || first[i] <= second[j] ? first[i++] : second[j++];
      before[0][k + 1] = i;
      before[1][k + 1] = j;
    }
    edges[count] = edges[count - 1];
    this.tree = buildTree(edges, LEAF_SIZE);
    this.sides = [first, second].map((base, side) => ({
      points: { base, offset: new Float64Array(base.length).fill(side * NUDGE) },
      before: before[side],
    }));
  }

  /** `Σₛ charges[s] / (sourceₛ − target)^power`, with sources in one set and targets in the other. */
  from(set: "first" | "second", charges: Float64Array, power: Power = 1): Float64Array {
    const { tree, sides } = this;
    const [sources, targets] = set === "first" ? sides : sides.toReversed();
    const within = ({ before }: Side, { start, end }: Range): Range => ({
      start: before[start],
      end: before[end],
    });
    return withArena((arena) => {
      const method = new Multipole(arena, tree);
      const [from, to] = [method.place(sources.points), method.place(targets.points)];
      const [weights, moments] = [arena.store(charges), method.zeros()];
      for (const leaf of tree.leaves)
        if (leaf.isExpanded)
          method.spread(leaf, entry(moments, leaf.at), from, weights, within(sources, leaf));
      const field = method.farField(method.passUp(moments), power);
      const count = targets.points.base.length;
      const sums = method.zeros(count + 1);
      for (const leaf of tree.leaves) {
        const range = within(targets, leaf);
        // A leaf with an odd number of targets has written one past its end.
        arena.heap.f64[sums / 8 + range.start] = 0;
        if (leaf.isExpanded) method.interpolate(leaf, field, to, sums, range);
        for (const near of leaf.near)
          method.addField(power, from, weights, within(sources, near), to, sums, range);
      }
      return arena.heap.f64.slice(sums / 8, sums / 8 + count);
    });
  }
}
