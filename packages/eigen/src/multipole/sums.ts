// The fast multipole method on a line, by interpolation: Dutt, Gu and Rokhlin, Fast algorithms for
// polynomial interpolation, integration, and differentiation (1996).
import {
  type Address,
  type Arena,
  kernelsOf,
  NOWHERE,
  past,
  withArena,
} from "@favard/kernels/internal-heap";
import { binary, type Kernels } from "../generated/multipole";
import {
  type Box,
  chebyshevTable,
  expansionOf,
  POINTS,
  type Points,
  type Range,
  type Tree,
} from "./tree";

/** The power of the kernel `1 / (source − target)`. */
export type Power = 1 | 2;

/** The addresses of some {@link Points}. */
export interface HeapPoints {
  readonly base: Address;
  readonly offset: Address;
}

/** The address of entry `index` of the doubles at `address`. */
export function entry(address: Address, index: number): Address {
  return past(address, 8 * index);
}

/** The SIMD kernels of the method. */
export function multipoleKernels(): Kernels {
  return kernelsOf(binary);
}

/** The steps of the method on a tree. Charges, moments, fields and sums are heap addresses. */
export class Multipole {
  readonly kernels = multipoleKernels();
  readonly table: Address;
  readonly nodes: HeapPoints;

  constructor(
    readonly arena: Arena,
    readonly tree: Tree,
  ) {
    // A tree of one box sums directly, and is small enough for these copies to show.
    const isDirect = tree.boxes.length === 1;
    this.table = isDirect ? NOWHERE : arena.store(chebyshevTable());
    this.nodes = isDirect ? { base: NOWHERE, offset: NOWHERE } : this.place(tree.nodes);
  }

  /** A copy of `points` in the heap. */
  place({ base, offset }: Points): HeapPoints {
    return { base: this.arena.store(base), offset: this.arena.store(offset) };
  }

  /** Room for `count` doubles, by default an expansion for each box, set to zero. */
  zeros(count = this.tree.boxes.length * POINTS): Address {
    return this.arena.zeros(8 * count);
  }

  /** Replaces the charges of a range of points by those at the Chebyshev points of `box`. */
  spread(
    box: Box,
    moments: Address,
    { base, offset }: HeapPoints,
    charges: Address,
    { start, end }: Range,
    step = 0,
  ): void {
    const [{ table }, { left, width }] = [this, box];
    this.kernels.spread({
      table,
      moments,
      left,
      width,
      bases: entry(base, start),
      offsets: entry(offset, start),
      count: end - start,
      charges: entry(charges, start),
      step,
    });
  }

  /** Writes the far field of `box` at a range of points. */
  interpolate(
    box: Box,
    field: Address,
    { base, offset }: HeapPoints,
    sums: Address,
    { start, end }: Range,
  ): void {
    const [{ table }, { left, width, at }] = [this, box];
    this.kernels.interpolate({
      table,
      values: entry(field, at),
      left,
      width,
      bases: entry(base, start),
      offsets: entry(offset, start),
      count: end - start,
      results: entry(sums, start),
    });
  }

  /** Adds the field of one range of points at another, term by term. */
  addField(
    power: Power,
    sources: HeapPoints,
    charges: Address,
    from: Range,
    targets: HeapPoints,
    sums: Address,
    to: Range,
  ): void {
    this.kernels.addField({
      power,
      bases: entry(sources.base, from.start),
      offsets: entry(sources.offset, from.start),
      charges: entry(charges, from.start),
      sources: from.end - from.start,
      targetBases: entry(targets.base, to.start),
      targetOffsets: entry(targets.offset, to.start),
      sums: entry(sums, to.start),
      targets: to.end - to.start,
    });
  }

  /** For every box, charges at its Chebyshev points that have the same field far away. */
  moments(sources: HeapPoints, charges: Address): Address {
    const moments = this.zeros();
    for (const leaf of this.tree.leaves)
      if (leaf.isExpanded) this.spread(leaf, entry(moments, leaf.at), sources, charges, leaf);
    return this.passUp(moments);
  }

  /** Completes moments that are known for the leaves. */
  passUp(moments: Address): Address {
    for (const box of this.tree.boxes.toReversed()) {
      if (!box.isExpanded) continue;
      for (const child of box.children)
        this.spread(box, entry(moments, box.at), this.nodes, moments, expansionOf(child));
    }
    return moments;
  }

  /** At the Chebyshev points of each leaf, the field of all charges that are not near it. */
  farField(moments: Address, power: Power): Address {
    const { nodes } = this;
    const field = this.zeros();
    for (const box of this.tree.boxes) {
      if (!box.isExpanded) continue;
      for (const source of box.far)
        this.addField(power, nodes, moments, expansionOf(source), nodes, field, expansionOf(box));
      for (const child of box.children)
        this.interpolate(box, field, nodes, field, expansionOf(child));
    }
    return field;
  }
}

/** `Σₛ charges[s] / (sourceₛ − target)^power` for every target, in linear time. */
export function cauchySums(
  tree: Tree,
  sources: Points,
  charges: Float64Array,
  targets: Points,
  power: Power,
): Float64Array {
  return withArena((arena) => {
    const method = new Multipole(arena, tree);
    const [from, to, weights] = [
      method.place(sources),
      method.place(targets),
      arena.store(charges),
    ];
    const field =
      tree.boxes.length > 1 ? method.farField(method.moments(from, weights), power) : NOWHERE;
    const sums = method.zeros(charges.length + 1);
    for (const leaf of tree.leaves) {
      if (leaf.isExpanded) method.interpolate(leaf, field, to, sums, leaf);
      for (const near of leaf.near) method.addField(power, from, weights, near, to, sums, leaf);
    }
    return arena.heap.f64.slice(sums / 8, sums / 8 + charges.length);
  });
}
