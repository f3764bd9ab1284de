// Multiplies out the factors of a divide and conquer. The rows of a leaf meet only the merges above
// it, so they pass through all of those as one strip, and are written once.
import { DenseMatrix } from "@favard/kernels";
import { type Address, Arena, past, withArena } from "@favard/kernels/internal-heap";
import { padded } from "../matrix/product";
import { CauchyBlocks, STRIP } from "../multipole/blocks";
import { multipoleKernels } from "../multipole/sums";
import { MergeFactor } from "./factors";

/** At most `STRIP` rows from `start`, as they stand before the merges that follow them in a list. */
export interface Rows {
  readonly start: number;
  readonly vectors: DenseMatrix<"real">;
  /** Where their columns belong. Default: from `start` on. */
  readonly columns?: Int32Array;
}

/** What a merge does to the rows of one of its halves. */
interface Half {
  readonly isFirst: boolean;
  /** The rows of its Cauchy matrix that may meet nonzero columns, and the address of their indices. */
  readonly live: Int32Array;
  readonly columns: Address;
  blocks?: CauchyBlocks;
}

/** A merge above the current leaf, with its blocks for the half that the leaf is in. */
class Ancestor {
  readonly arena = new Arena();
  private half?: Half;

  constructor(readonly merge: MergeFactor) {}

  /** Multiplies a strip whose first row is `row`. */
  multiply(strip: Address, height: number, row: number): void {
    const { rotateColumns, areZero } = multipoleKernels();
    const { middle, deflations, kept, cauchy } = this.merge;
    for (const { i, j, c, s } of deflations)
      rotateColumns({ x: past(strip, i * height), y: past(strip, j * height), height, c, s });
    const half = this.halfOf(row < middle);
    // Vectors that are confined to a few rows leave most strips out of the higher merges.
    if (areZero({ strip, height, indices: half.columns, count: half.live.length })) return;
    const { poles, z, roots, scales } = cauchy;
    half.blocks ??= new CauchyBlocks(this.arena, kept, poles, z, half.live, roots, scales);
    half.blocks.run(strip, height, half.columns);
  }

  private halfOf(isFirst: boolean): Half {
    if (this.half?.isFirst === isFirst) return this.half;
    this.arena.release();
    const { middle, deflations, kept } = this.merge;
    // The columns of the other half are zero in these rows, unless a rotation has filled them.
    const rotated = new Set(deflations.map(({ i }) => i));
    const live = kept
      .map((_, k) => k)
      .filter((k) => kept[k] < middle === isFirst || rotated.has(kept[k]));
    this.half = { isFirst, live, columns: this.arena.store(live.map((k) => kept[k])) };
    return this.half;
  }
}

/** Copies `count` doubles times `sign`. For runs this short, a loop is quicker than making views. */
function copy(
  target: Float64Array,
  to: number,
  source: Float64Array,
  from: number,
  count: number,
  sign: number,
): void {
  const end = from + count;
  for (; from + 4 <= end; from += 4, to += 4) {
    target[to] = sign * source[from];
    target[to + 1] = sign * source[from + 1];
    target[to + 2] = sign * source[from + 2];
    target[to + 3] = sign * source[from + 3];
  }
  while (from < end) target[to++] = sign * source[from++];
}

/**
 * The matrix whose column `k` is `signs[k]` times column `order[k]` of the product of `factors`.
 * They may have one more row and column, which are left out.
 */
export function accumulate(
  factors: readonly (Rows | MergeFactor)[],
  order: Int32Array,
  signs?: Float64Array,
): DenseMatrix<"real"> {
  const n = order.length;
  const U = DenseMatrix.zeros(n, n);
  const places = new Int32Array(n);
  for (let k = 0; k < n; k++) places[order[k]] = k;
  const { clearColumn, nextNonzero } = multipoleKernels();
  const path: Ancestor[] = [];

  function complete({ start, vectors, columns }: Rows, arena: Arena, strip: Address): void {
    const { rows, cols, data } = vectors;
    const height = 8 * padded(rows);
    const at = (j: number): number => (strip + j * height) / 8;
    for (let j = 0; j < cols; j++)
      copy(arena.heap.f64, at(columns?.[j] ?? start + j), data, j * rows, rows, 1);
    for (const ancestor of path.toReversed()) ancestor.multiply(strip, height, start);
    const { f64 } = arena.heap;
    const wanted = Math.min(rows, n - start);
    const clear = (j: number): void => clearColumn({ column: past(strip, j * height), height });
    const next = (j: number): number => nextNonzero({ strip, height, j, cols: n });
    clear(n);
    // Where most vectors deflate, most pages of the result are never touched.
    for (let j = next(0); j < n; j = next(j + 1)) {
      copy(U.data, start + places[j] * n, f64, at(j), wanted, signs?.[places[j]] ?? 1);
      clear(j);
    }
  }

  withArena((arena) => {
    const strip = arena.zeros(8 * STRIP * (n + 1));
    try {
      for (const factor of factors.toReversed()) {
        while (path.length > 0 && factor.start < path[path.length - 1].merge.start)
          path.pop()?.arena.release();
        if (factor instanceof MergeFactor) path.push(new Ancestor(factor));
        else complete(factor, arena, strip);
      }
    } finally {
      for (const ancestor of path) ancestor.arena.release();
    }
  });
  return U;
}
