// Real sparse matrices of small dense blocks, in the kernels' memory. A complex matrix is one too,
// with a 2×2 block for each entry, and its vectors are then real ones of twice the length.
import { getThreads } from "@favard/kernels";
import { allocateCsr, type Csr, sortRows } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  doublesAt,
  kernelsOf,
  withArena,
  wordsAt,
} from "@favard/kernels/internal-heap";
import { binary, Matrix } from "../generated/blocks";
import type { Halo } from "../processes/share";
import { runInTurn, runJob } from "./jobs";

/** The size of a matrix in blocks, and that of each block. */
export interface BlockShape {
  readonly rows: number;
  readonly cols: number;
  readonly height: number;
  readonly width: number;
  /** Across processes, the ghosts that its last columns stand for. */
  readonly halo?: Halo;
  /** The same for its last rows, which are parts of sums that belong to others. */
  readonly rowHalo?: Halo;
}

/** Compressed rows of blocks, in no order within a row. Each block is stored by columns. */
export interface BlockMatrix extends BlockShape {
  /** Where the kernels find the rest. */
  readonly address: Address;
  readonly pointers: Address;
  readonly columns: Address;
  readonly values: Address;
  readonly blocks: number;
}

/** More parts than this would cost a transposition more in counters than they save. */
const MOST_PARTS = 8;

/** The address of `count` words that say "no node". */
export function allocateNones(arena: Arena, count: number): Address {
  const address = arena.allocate(4 * count);
  wordsAt(address, count).fill(-1);
  return address;
}

/** The numbers that `A` stores. */
export function entriesOf(A: BlockMatrix): number {
  return A.blocks * A.height * A.width;
}

/** The most blocks in a row of `A`. */
export function longestRow(A: BlockMatrix): number {
  return withArena((arena) => {
    const result = arena.store(Uint32Array.of(0));
    runInTurn(kernelsOf(binary).findLongest, { pointers: A.pointers, result }, A.rows);
    return wordsAt(result, 1)[0];
  });
}

/** The matrix with these arrays. */
export function describeBlocks(arena: Arena, parts: Omit<BlockMatrix, "address">): BlockMatrix {
  return { ...parts, address: arena.record(Matrix, parts) };
}

/** Turns the `count` counts from word 1 of `pointers` on into pointers, and returns their total. */
export function accumulate(pointers: Address, count: number): number {
  runInTurn(kernelsOf(binary).accumulate, { words: pointers }, count);
  return wordsAt(pointers, count + 1)[count];
}

/** A matrix with arbitrary blocks, from `counts`, which has the length of row `i` in word `i + 1`. */
export function allocateBlocks(
  arena: Arena,
  shape: BlockShape,
  counts: Address,
  numberBytes = 8,
): BlockMatrix {
  const blocks = accumulate(counts, shape.rows);
  const columns = arena.allocate(4 * blocks);
  const values = arena.allocate(numberBytes * blocks * shape.height * shape.width);
  return describeBlocks(arena, { ...shape, pointers: counts, columns, values, blocks });
}

/** `Aᵀ` in `arena`. */
export function transposeBlocks(arena: Arena, A: BlockMatrix): BlockMatrix {
  const T = describeBlocks(arena, {
    rows: A.cols,
    cols: A.rows,
    height: A.width,
    width: A.height,
    halo: A.rowHalo,
    rowHalo: A.halo,
    blocks: A.blocks,
    pointers: arena.allocate(4 * A.cols + 4),
    columns: arena.allocate(4 * A.blocks),
    values: arena.allocate(8 * entriesOf(A)),
  });
  const span = Math.ceil(A.rows / Math.min(getThreads(), MOST_PARTS)) || 1;
  const parts = Math.ceil(A.rows / span);
  withArena((scratch) => {
    const counters = scratch.allocate(4 * parts * A.cols);
    const job = { A: A.address, counters, T: T.address };
    const cut = { rows: A.rows, span, work: 4 * entriesOf(A) };
    const { countColumns, placeColumns, fillColumns } = kernelsOf(binary);
    runJob(countColumns, job, cut);
    runInTurn(placeColumns, { T: T.address, counters, parts }, T.rows);
    runJob(fillColumns, job, cut);
  });
  return T;
}

/** The entries of `A`, with sorted rows, outside the kernels' memory. */
export function expandBlocks(A: BlockMatrix): Csr {
  const { height, width } = A;
  const C = allocateCsr(A.rows * height, A.cols * width, "real", entriesOf(A));
  const [pointers, columns] = [wordsAt(A.pointers, A.rows + 1), wordsAt(A.columns, A.blocks)];
  const values = doublesAt(A.values, entriesOf(A));
  for (let row = 0, size = 0; row < C.rows; row++) {
    const i = Math.floor(row / height);
    for (let k = pointers[i]; k < pointers[i + 1]; k++) {
      for (let c = 0; c < width; c++) {
        C.colIndices[size] = columns[k] * width + c;
        C.data[size++] = values[(k * width + c) * height + (row % height)];
      }
    }
    C.rowPointers[row + 1] = size;
  }
  return sortRows(C);
}
