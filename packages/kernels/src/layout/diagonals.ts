import { arithmeticOf } from "../scalar/arithmetic";
import type { VectorSpace } from "../space/vector-space";
import type { Csr } from "../sparse/csr";
import { modeOf, type ProductKernel } from "./product";

/** Beyond this many streams, the processor no longer prefetches them all. */
const MAX_DIAGONALS = 32;
/** A stored zero costs 8 bytes and an indexed entry 12, so padding pays up to this ratio. */
const MAX_PADDING = 1.5;

/** The offsets `col − row` that `A` uses, ascending; `undefined` if there are more than `limit`. */
function findOffsets(
  { rows, rowPointers, colIndices }: Csr,
  limit: number,
): Int32Array | undefined {
  // The unused end is larger than any offset, and stops each search.
  const offsets = new Int32Array(limit + 2).fill(2 ** 31 - 1);
  let count = 0;
  for (let i = 0; i < rows; i++) {
    for (let k = rowPointers[i], end = rowPointers[i + 1], d = 0; k < end; k++, d++) {
      const offset = colIndices[k] - i;
      while (offsets[d] < offset) d++;
      if (offsets[d] === offset) continue;
      if (++count > limit) return undefined;
      offsets.copyWithin(d + 1, d, count);
      offsets[d] = offset;
    }
  }
  return offsets.subarray(0, count);
}

/**
 * Writes each entry to its diagonal, which starts at `starts[d]` doubles into `heap`. A diagonal
 * below `mirrored` shares the memory of one above, and is compared with it instead of written.
 *
 * @returns Whether all of those comparisons held.
 */
function fill(
  A: Csr,
  offsets: Int32Array,
  starts: Int32Array,
  mirrored: number,
  heap: Float64Array,
): boolean {
  const { rows, rowPointers, colIndices, data } = A;
  const complex = A.field === "complex";
  for (let i = 0; i < rows; i++) {
    const start = rowPointers[i];
    const end = rowPointers[i + 1];
    // Most rows have an entry on every diagonal, and need no search.
    if (!complex && end - start === offsets.length) {
      for (let d = 0; d < mirrored; d++) if (heap[starts[d] + i] !== data[start + d]) return false;
      for (let d = mirrored; d < end - start; d++) heap[starts[d] + i] = data[start + d];
      continue;
    }
    for (let d = 0, k = start; d < offsets.length; d++) {
      const column = i + offsets[d];
      if (column < 0) continue;
      const stored = k < end && colIndices[k] === column;
      const at = starts[d] + (complex ? 2 * i : i);
      const real = stored ? data[complex ? 2 * k : k] : 0;
      if (d >= mirrored) heap[at] = real;
      else if (heap[at] !== real) return false;
      if (complex) {
        const imaginary = stored ? data[2 * k + 1] : 0;
        if (d >= mirrored) heap[at + 1] = imaginary;
        else if (heap[at + 1] !== imaginary) return false;
      }
      if (stored) k++;
    }
  }
  return true;
}

/**
 * Stores `A` by diagonals, if it has few and they are nearly full, as on a structured grid. That
 * needs no indices, and only half of a symmetric matrix. The transpose is the same diagonals, shifted.
 */
export function layOutDiagonals(
  A: Csr,
  range: VectorSpace,
  transposed = false,
): ProductKernel | undefined {
  const limit = Math.floor((MAX_PADDING * A.colIndices.length) / Math.max(A.rows, 1));
  const offsets = findOffsets(A, Math.min(limit, MAX_DIAGONALS));
  if (offsets === undefined) return undefined;
  const { arena } = range;
  const { width } = arithmeticOf(A.field);
  const count = offsets.length;
  const allocate = (): number => arena.allocate(8 * width * A.rows) / 8;

  const mayBeSymmetric =
    A.rows === A.cols && offsets.every((offset, d) => offset === -offsets[count - 1 - d]);
  let mirrored = mayBeSymmetric ? count >> 1 : 0;
  const starts = new Int32Array(count);
  for (let d = count - 1; d >= 0; d--) {
    starts[d] = d < mirrored ? starts[count - 1 - d] + width * offsets[d] : allocate();
  }
  if (!fill(A, offsets, starts, mirrored, arena.heap.f64)) {
    while (mirrored > 0) starts[--mirrored] = allocate();
    fill(A, offsets, starts, 0, arena.heap.f64);
  }
  const pairs = new Int32Array(2 * count);
  for (const [d, offset] of offsets.entries()) {
    if (transposed) pairs.set([-offset, 8 * (starts[d] - width * offset)], 2 * (count - 1 - d));
    else pairs.set([offset, 8 * starts[d]], 2 * d);
  }
  const kernel = range.core[`diagonals${modeOf(A.field, range)}`];
  const [table, cols] = [arena.store(pairs), transposed ? A.rows : A.cols];
  return {
    queue: (x, y, work) =>
      range.batch.add(kernel, { x, y, table, count, cols }, range.length, work),
    work: count * width * A.rows,
    pointwise: count === 1 && offsets[0] === 0 && A.rows === A.cols,
  };
}
