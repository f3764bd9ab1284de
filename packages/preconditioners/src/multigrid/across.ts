// Multigrid for a distributed matrix: the processes agree on a plan, and each builds its part of the
// same levels as one process would.
import { invert } from "@favard/direct/internal";
import { allocateCsr, arithmeticOf, type Csr, Traits } from "@favard/kernels/internal-data";
import { numberNodes } from "../blocks/ghosts";
import { failTogether } from "../processes/agree";
import { type Halo, largestOver, type Share, totalOver } from "../processes/share";
import { buildCycle, type Cycle, DIRECT_ORDER, type Plan } from "./build";
import { checkedModes, nodeSizeFrom, rigidMotions } from "./modes";
import { type AmgOptions, givenNodeSize } from "./options";
import { findNodeSize } from "./survey";

/** A multiple of every size of node that is looked for, and the most rows that are looked at. */
const [PERIOD, WINDOW] = [60, 6000];

/** The unknowns of a node, by a vote of the processes. The split may cut through nodes. Together. */
export function findSharedNodeSize(share: Share): number {
  const { partition } = share;
  const { offset, length, dimension } = partition;
  const first = PERIOD * Math.ceil((offset + Math.max(0, length - WINDOW) / 2) / PERIOD);
  const count = PERIOD * Math.floor(Math.min(WINDOW, offset + length - first) / PERIOD);
  const rows = Float64Array.from({ length: count }, (_, k) => first + k);
  const votes = partition.collect(count > 0 ? findNodeSize(share.rowsAt(rows), dimension) : 0);
  const tally = new Map<number, number>([[1, 0]]);
  for (const size of votes) if (size > 0) tally.set(size, (tally.get(size) ?? 0) + 1);
  return [...tally].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0][0];
}

/** The process's rows in one matrix, with the columns of its ghost nodes after its own. */
export function joinRows(share: Share, size: number): { A: Csr; halo: Halo } {
  const { block, border, borderRows, partition } = share;
  const ghosts = share.halo.indices;
  const nodes = ghosts.map((row) => Math.floor(row / size));
  const { halo, localOf } = numberNodes(partition.withLength(block.rows / size), nodes);
  const places = ghosts.map((row, k) => localOf(nodes[k]) * size + (row % size));
  const { width } = arithmeticOf(block.field);
  const entries = block.colIndices.length + border.colIndices.length;
  const A = allocateCsr(block.rows, block.rows + size * halo.indices.length, block.field, entries);
  for (let t = 0, row = 0; t <= borderRows.length; t++) {
    const stop = t < borderRows.length ? borderRows[t] + 1 : block.rows;
    const [first, end] = [block.rowPointers[row], block.rowPointers[stop]];
    const shift = border.rowPointers[t];
    A.colIndices.set(block.colIndices.subarray(first, end), first + shift);
    A.data.set(block.data.subarray(width * first, width * end), width * (first + shift));
    for (; row < stop; row++) A.rowPointers[row + 1] = block.rowPointers[row + 1] + shift;
    if (t === borderRows.length) break;
    const last = border.rowPointers[t + 1];
    for (let k = shift; k < last; k++) A.colIndices[end + k] = places[border.colIndices[k]];
    A.data.set(border.data.subarray(width * shift, width * last), width * (end + shift));
    A.rowPointers[row] = end + last;
  }
  return { A, halo };
}

/** The rigid motions about the first node of all, as every process must use the same centre. */
function sharedMotions(
  { block, partition }: Share,
  { coordinates }: AmgOptions,
  size: number,
): Float64Array[] | undefined {
  if (!coordinates) return undefined;
  const isFirst = partition.offset === 0 && block.rows > 0;
  const centre = Float64Array.from({ length: coordinates.cols }, (_, axis) =>
    isFirst ? coordinates.data[axis * coordinates.rows] : 0,
  );
  partition.sum(centre);
  return rigidMotions(block, coordinates, size, centre);
}

/** The plan on which the processes agree. Its modes are split as `share` is. */
export function planAcross(share: Share, options: AmgOptions): Plan {
  const { block, partition } = share;
  const { coordinates, nearNullSpace } = options;
  const given = givenNodeSize(options, partition.dimension, block.field);
  const blockSize = coordinates
    ? largestOver(partition, nodeSizeFrom(block, coordinates, given))
    : (given ?? findSharedNodeSize(share));
  if (coordinates) nodeSizeFrom(block, coordinates, blockSize);
  const modes = nearNullSpace
    ? checkedModes(block, nearNullSpace)
    : sharedMotions(share, options, blockSize);
  return { options: { ...options }, blockSize, modes };
}

function cycleOnNodes(share: Share, plan: Plan): Cycle {
  return buildCycle({ ...joinRows(share, plan.blockSize), block: new Traits(share.block) }, plan);
}

/** The cycle of a distributed matrix. Together. */
export function buildAcross(share: Share, plan: Plan): Cycle {
  const { partition, block, border } = share;
  const { starts, rank, dimension } = partition;
  if (dimension <= (plan.options.coarsestSize ?? DIRECT_ORDER)) {
    const { share: whole, around } = share.resplit(rank === 0 ? dimension : 0);
    const { nnz, layOut } = failTogether(partition, () =>
      invert("amg", whole.block, { scaling: "equilibrate", zeroPivots: "replace" }),
    );
    const entries = totalOver(partition, block.colIndices.length + border.colIndices.length);
    return {
      plan,
      nnz: totalOver(partition, nnz),
      levels: [{ rows: dimension, nnz: entries }],
      layOut: around((space, adjoint) => layOut(space, space, adjoint)),
    };
  }
  const aligned = starts.map((start) => start - (start % plan.blockSize));
  if (aligned.every((start, peer) => start === starts[peer])) return cycleOnNodes(share, plan);
  const { share: moved, move, around } = share.resplit(aligned[rank + 1] - aligned[rank]);
  const modes = plan.modes?.map((mode) => move(mode, arithmeticOf(block.field).width));
  const cycle = cycleOnNodes(moved, { ...plan, modes });
  return { ...cycle, plan: { ...cycle.plan, modes: plan.modes }, layOut: around(cycle.layOut) };
}
