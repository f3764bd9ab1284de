import { arithmeticOf, type Csr } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  doublesAt,
  kernelsOf,
  NOWHERE,
  withArena,
  wordsAt,
} from "@favard/kernels/internal-heap";
import { binary } from "../generated/blocks";
import type { Halo } from "../processes/share";
import { numberNodes } from "./ghosts";
import { runInTurn, runJob } from "./jobs";
import { allocateBlocks, allocateNones, type BlockMatrix, describeBlocks } from "./matrix";

/** A matrix in blocks, and the numbering of its nodes. */
export interface Converted {
  readonly matrix: BlockMatrix;
  /** Its node `i` is node `order[i]` of the source. Absent if the numbering was kept. */
  readonly order?: Uint32Array;
}

/** The address of a copy of `array`. Only this thread can copy it, but all can fetch the pages. */
function storeLarge(arena: Arena, array: Int32Array | Float64Array): Address {
  const { byteLength, length } = array;
  const address = arena.allocate(byteLength);
  runJob(
    kernelsOf(binary).touchPages,
    { address },
    { rows: byteLength >>> 12, work: byteLength / 8 },
  );
  (array instanceof Float64Array ? doublesAt : wordsAt)(address, length).set(array);
  return address;
}

/** `A` as the conversion reads it: the height is a node's rows, and the width an entry's doubles. */
function storeSource(arena: Arena, A: Csr, nodeSize: number): BlockMatrix {
  return describeBlocks(arena, {
    rows: A.rows,
    cols: A.cols,
    height: nodeSize,
    width: arithmeticOf(A.field).width,
    blocks: A.colIndices.length,
    pointers: arena.store(A.rowPointers),
    columns: storeLarge(arena, A.colIndices),
    values: storeLarge(arena, A.data),
  });
}

/** The halo once each process has moved its nodes to `places`. The ghosts get their places too. */
function renumberGhosts(old: Halo, places: Uint32Array): Halo {
  const { partition } = old;
  const exchange = old.exchange(1);
  const { offset, length } = partition;
  exchange.fetch(Float64Array.from(places.subarray(0, length), (place) => offset + place));
  const { halo, localOf } = numberNodes(partition, exchange.ghosts);
  places.set(exchange.ghosts.map(localOf), length);
  return halo;
}

/**
 * The square matrix `A`, whose rows are sorted, in `arena` with a block for each pair of coupled nodes.
 *
 * @param renumber - Whether to number the nodes breadth first, which puts neighbours near each
 * other in memory. The order depends only on the pattern.
 * @param halo - The ghost nodes, whose columns follow those of the square part.
 */
export function toBlocks(
  arena: Arena,
  A: Csr,
  nodeSize: number,
  renumber: boolean,
  halo?: Halo,
): Converted {
  const size = nodeSize * arithmeticOf(A.field).width;
  if (size === 1 && !renumber) return { matrix: { ...storeSource(arena, A, 1), halo } };
  const [rows, cols] = [A.rows / nodeSize, A.cols / nodeSize];
  return withArena((scratch) => {
    const source = storeSource(scratch, A, nodeSize).address;
    const order = renumber ? scratch.allocate(4 * rows) : NOWHERE;
    const places = renumber ? allocateNones(scratch, cols) : NOWHERE;
    if (renumber) {
      for (let j = rows, view = wordsAt(places, cols); j < cols; j++) view[j] = j;
      runInTurn(
        kernelsOf(binary).orderBreadthFirst,
        { source, order, places, counters: scratch.zeros(8) },
        rows,
      );
    }
    const counts = arena.allocate(4 * rows + 4);
    const cut = { rows, work: 8 * A.data.length, scratch: nodeSize };
    runJob(kernelsOf(binary).countBlocks, { source, order, counts }, cut);
    const shape = { rows, cols, height: size, width: size };
    const ghosts = halo && renumber ? renumberGhosts(halo, wordsAt(places, cols)) : halo;
    const matrix = allocateBlocks(arena, { ...shape, halo: ghosts }, counts);
    runJob(kernelsOf(binary).fillBlocks, { source, order, places, result: matrix.address }, cut);
    return { matrix, order: renumber ? wordsAt(order, rows).slice() : undefined };
  });
}
