// Between the caller's matrix and vectors and the real, renumbered blocks that multigrid works on.
import { FactorizationError } from "@favard/kernels";
import { arithmeticOf, type Csr, findEntry, isIsolated } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  doublesAt,
  kernelsOf,
  NOWHERE,
  past,
  withArena,
} from "@favard/kernels/internal-heap";
import type { Apply, VectorSpace } from "@favard/kernels/internal-spaces";
import { diagonalOf } from "../blocks/diagonal";
import { PaddedSpace } from "../blocks/ghosts";
import { runJob } from "../blocks/jobs";
import type { BlockMatrix } from "../blocks/matrix";
import { EXACT, type Precision } from "../blocks/packed";
import { binary } from "../generated/blocks";
import { failTogether } from "../processes/agree";
import { largestOver } from "../processes/share";
import type { PackedSolver } from "./cycle";

/** The diagonal entries may span this much in single precision, which leaves room for the others. */
const SINGLE_RANGE = 2 ** 100;

/** The size of row `i`'s diagonal entry. It may be zero only in an empty row, as of a lone vertex. */
function checkedSize(A: Csr, i: number): number {
  const k = findEntry(A, i, i);
  const size = k < 0 ? 0 : arithmeticOf(A.field).abs(A.data, k);
  if (1 / size < Infinity || isIsolated(A, i)) return size;
  throw new FactorizationError(`amg: the diagonal entry in row ${i} is zero`, i);
}

/** The least and the largest of `sizes`. */
function rangeOf(sizes: Float64Array): [number, number] {
  let least = Infinity;
  let largest = 0;
  for (let t = 0; t < sizes.length; t++) {
    if (sizes[t] > largest) largest = sizes[t];
    if (sizes[t] < least) least = sizes[t];
  }
  return [least, largest];
}

/**
 * The address of the sizes of the diagonal entries of `B`, which is `A` in blocks with its nodes in
 * `order`, and the single precision that can hold `B`, if any can.
 */
export function measureDiagonal(
  arena: Arena,
  A: Csr,
  B: BlockMatrix,
  order?: Uint32Array,
): { sizes: Address; single: Precision } {
  const { height } = B;
  const sizes = arena.allocate(8 * B.rows * height);
  withArena((scratch) => diagonalOf(scratch, B, sizes));
  const view = doublesAt(sizes, B.rows * height);
  const { width } = arithmeticOf(A.field);
  let [least, largest] = rangeOf(view);
  const partition = B.halo?.partition;
  failTogether(partition, () => {
    const isDoubtful = (size: number): boolean => width > 1 || size < 2 ** -1022;
    for (let t = 0; isDoubtful(least) && t < view.length; t++) {
      if (!isDoubtful(view[t])) continue;
      const unknown = order ? order[Math.floor(t / height)] * height + (t % height) : t;
      view[t] = checkedSize(A, Math.floor(unknown / width));
    }
    if (isDoubtful(least)) [least, largest] = rangeOf(view.filter((size) => size > 0));
  });
  [least, largest] = [-largestOver(partition, -least), largestOver(partition, largest)];
  const scale = 2 ** -Math.round((Math.log2(least) + Math.log2(largest)) / 2);
  const fits = largest < SINGLE_RANGE * least && Number.isFinite(scale + 1 / scale);
  return { sizes, single: fits ? { isSingle: true, scale } : EXACT };
}

/** The vectors of the finest level: `nodes` nodes of `height` real unknowns, in `order`. */
export interface FinestShape {
  readonly nodes: number;
  readonly height: number;
  readonly order?: Uint32Array;
  /** 2 where a real matrix acts on the parts of a complex vector in turn, and else 1. */
  readonly parts: number;
  /** The doubles that are needed after each vector, for ghosts. */
  readonly margin: number;
}

/** Lays out `solver` for the vectors of `space`. */
export function layOutFinest(
  space: VectorSpace,
  solver: PackedSolver,
  { nodes, height, parts, margin, order }: FinestShape,
): Apply {
  const inner = new PaddedSpace(space.arena, nodes * height, margin);
  const apply = solver(inner);
  if (parts === 1 && !order && margin === 0) return (x, y) => apply(x, y);
  if (parts === 1 && !order) {
    // Only the solution is ever multiplied, and so needs room for ghosts.
    const padded = inner.vector();
    return (x, y) => {
      apply(x, padded);
      inner.copy(padded, y);
    };
  }
  const [b, solution] = inner.vectors(2);
  const rest = { order: order ? space.arena.store(order) : NOWHERE, height, stride: 8 * parts };
  const cut = { rows: nodes, work: 4 * inner.doubles };
  return (x, y) => {
    for (let part = 0; part < parts; part++) {
      runJob(kernelsOf(binary).gatherNodes, { outer: past(x, 8 * part), inner: b, ...rest }, cut);
      apply(b, solution);
      runJob(
        kernelsOf(binary).scatterNodes,
        { outer: past(y, 8 * part), inner: solution, ...rest },
        cut,
      );
    }
  };
}
