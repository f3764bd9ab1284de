// The same method for many vectors at once: every step is then a small matrix product.
import { type Address, type Arena, past } from "@favard/kernels/internal-heap";
import { selectEntries } from "../matrix/columns";
import { padded } from "../matrix/product";
import { entry, type HeapPoints, Multipole } from "./sums";
import { type Box, buildTree, expansionOf, POINTS, type Points, type Range } from "./tree";

/** The most vectors in a strip, which stays in the cache through all the products. */
export const STRIP = 32;
/** Larger than for one vector, as half of the direct terms are usually left out. */
const LEAF_SIZE = 80;

/** Adds the product of the columns from `input` with a stored block to those from `output`. */
interface Block {
  readonly address: Address;
  readonly input: number;
  readonly inner: number;
  readonly output: number;
  readonly cols: number;
  /** Whether it is the first to write those columns. */
  readonly overwrites: boolean;
}

/** Points in the heap, with the address of a factor for each. */
interface Side {
  readonly points: HeapPoints;
  readonly scales: Address;
}

/**
 * Multiplies the columns `indices` of strips by the Cauchy matrix `poleScales[s] colScales[t] /
 * (poleₛ − targetₜ)`, where target `t` lies between poles `t` and `t + 1`. Only its rows `live` meet
 * columns that are not zero.
 */
export class CauchyBlocks {
  private readonly method: Multipole;
  /** Its columns are the inputs, the moments, the far field, and the outputs of one leaf. */
  private readonly work: Address;
  private readonly liveCount: number;
  private readonly output: number;
  private readonly indices: Address;
  /** The blocks up to the one that completes each leaf. */
  private readonly stages: { readonly leaf: Box; readonly blocks: Block[] }[] = [];
  private readonly pending: Block[] = [];
  private readonly written = new Set<number>();

  constructor(
    private readonly arena: Arena,
    indices: Int32Array,
    poles: Points,
    poleScales: Float64Array,
    live: Int32Array,
    targets: Points,
    colScales: Float64Array,
  ) {
    const tree = buildTree(poles.base, LEAF_SIZE);
    const { boxes, leaves, nodes } = tree;
    const before = new Int32Array(poles.base.length);
    for (let k = 0, count = 0; k < before.length; k++)
      before[k] = live[count] === k ? count++ : count;
    const liveIn = ({ start, end }: Range): Range => ({ start: before[start], end: before[end] });
    const moments = live.length;
    const field = moments + boxes.length * POINTS;
    const output = field + boxes.length * POINTS;
    const widest = leaves.reduce((most, { start, end }) => Math.max(most, end - start), 0);
    this.output = output;
    this.work = arena.allocate(8 * STRIP * (output + padded(widest)));
    this.indices = arena.store(indices);
    this.liveCount = live.length;

    const method = new Multipole(arena, tree);
    this.method = method;
    const sources = {
      base: selectEntries(poles.base, live),
      offset: selectEntries(poles.offset, live),
    };
    const [inputs, outputs, inner]: Side[] = [
      { points: method.place(sources), scales: arena.store(selectEntries(poleScales, live)) },
      { points: method.place(targets), scales: arena.store(colScales) },
      { points: method.nodes, scales: arena.store(new Float64Array(nodes.base.length).fill(1)) },
    ];
    const expanded = boxes.filter((box) => box.isExpanded);
    for (const box of expanded.toReversed()) {
      if (box.children.length === 0) this.gather(box, inputs, liveIn(box), 0, moments + box.at);
      for (const child of box.children)
        this.gather(box, inner, expansionOf(child), moments, moments + box.at);
    }
    for (const box of expanded) {
      for (const source of box.far)
        this.interact(inner, expansionOf(source), moments, inner, expansionOf(box), field + box.at);
      for (const child of box.children)
        this.scatter(box, field + box.at, inner, expansionOf(child), field + child.at);
    }
    for (const leaf of leaves) {
      this.written.delete(output);
      if (leaf.isExpanded) this.scatter(leaf, field + leaf.at, outputs, leaf, output);
      for (const near of leaf.near) this.interact(inputs, liveIn(near), 0, outputs, leaf, output);
      this.stages.push({ leaf, blocks: this.pending.splice(0) });
    }
  }

  /** Multiplies in place the strip at the address `strip`, of `height` bytes a column. `liveIndices` is the address of `indices[live]`. */
  run(strip: Address, height: number, liveIndices: Address): void {
    const { addProduct, moveColumns } = this.method.kernels;
    const { work, indices } = this;
    const column = (j: number): Address => past(work, j * height);
    moveColumns({
      strip,
      packed: work,
      height,
      indices: liveIndices,
      count: this.liveCount,
      isBack: false,
    });
    for (const { leaf, blocks } of this.stages) {
      for (const { address, input, inner, output, cols, overwrites } of blocks)
        addProduct({
          c: column(output),
          a: column(input),
          height,
          b: address,
          cols,
          inner,
          overwrites,
        });
      const [own, count] = [past(indices, 4 * leaf.start), leaf.end - leaf.start];
      moveColumns({
        strip,
        packed: column(this.output),
        height,
        indices: own,
        count,
        isBack: true,
      });
    }
  }

  /** From a range of points, whose columns are counted from `first`, to the moments of `box`. */
  private gather(box: Box, side: Side, range: Range, first: number, output: number): void {
    const count = range.end - range.start;
    const block = this.add(first + range.start, count, output, POINTS);
    const from = this.shares(box, side, range);
    this.method.kernels.packBlock({
      block,
      from,
      down: 8 * POINTS,
      across: 8,
      rows: count,
      cols: POINTS,
    });
  }

  /** From the far field of `box` to a range of points: the transpose of `gather`. */
  private scatter(box: Box, input: number, side: Side, range: Range, output: number): void {
    const count = range.end - range.start;
    const block = this.add(input, POINTS, output, count);
    const from = this.shares(box, side, range);
    this.method.kernels.packBlock({
      block,
      from,
      down: 8,
      across: 8 * POINTS,
      rows: POINTS,
      cols: count,
    });
  }

  /** The address, until the next call, of each point's shares in the Chebyshev points of `box`. */
  private shares(box: Box, { points, scales }: Side, range: Range): Address {
    const { work } = this;
    this.arena.heap.f64.fill(0, work / 8, work / 8 + (range.end - range.start) * POINTS);
    this.method.spread(box, work, points, scales, range, 8 * POINTS);
    return work;
  }

  /** From one range of points to another, term by term. */
  private interact(
    sources: Side,
    from: Range,
    first: number,
    targets: Side,
    to: Range,
    output: number,
  ): void {
    const [rows, cols] = [from.end - from.start, to.end - to.start];
    this.method.kernels.fillCauchy({
      block: this.add(first + from.start, rows, output, cols),
      bases: entry(sources.points.base, from.start),
      offsets: entry(sources.points.offset, from.start),
      rowScales: entry(sources.scales, from.start),
      rows,
      targetBases: entry(targets.points.base, to.start),
      targetOffsets: entry(targets.points.offset, to.start),
      colScales: entry(targets.scales, to.start),
      cols,
    });
  }

  /** The address of a new block of zeros. */
  private add(input: number, inner: number, output: number, count: number): Address {
    const cols = padded(count);
    const address = this.method.zeros(inner * cols);
    this.pending.push({
      address,
      input,
      inner,
      output,
      cols,
      overwrites: !this.written.has(output),
    });
    this.written.add(output);
    return address;
  }
}
