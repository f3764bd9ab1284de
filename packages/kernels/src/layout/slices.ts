import { WINDOW } from "../runtime/batch";
import { arithmeticOf } from "../scalar/arithmetic";
import type { VectorSpace } from "../space/vector-space";
import type { Csr } from "../sparse/csr";
import { modeOf, type ProductKernel } from "./product";

/** The rows in a slice. */
export const LANES = 4;
/** The words that describe a slice to the kernels. */
export const HEADER_WORDS = 8;
/** Rows shorter than this are sorted by counting. */
const BUCKETS = 128;

/**
 * The rows, by ascending length within each window, so that those of a slice need little padding
 * and the processor predicts the loop over them. The last row is repeated to fill the last slice.
 */
function orderRows({ rows, rowPointers }: Csr): Int32Array {
  const order = new Int32Array(Math.ceil(rows / LANES) * LANES);
  const lengthOf = (i: number): number => rowPointers[i + 1] - rowPointers[i];
  const next = new Int32Array(BUCKETS + 2);
  for (let start = 0; start < rows; start += WINDOW) {
    const end = Math.min(start + WINDOW, rows);
    next.fill(0);
    next[0] = start;
    for (let i = start; i < end; i++) next[Math.min(lengthOf(i), BUCKETS) + 1]++;
    for (let length = 0; length < BUCKETS; length++) next[length + 1] += next[length];
    const firstLong = next[BUCKETS];
    for (let i = start; i < end; i++) order[next[Math.min(lengthOf(i), BUCKETS)]++] = i;
    if (firstLong < end)
      order.subarray(firstLong, end).sort((p, q) => lengthOf(p) - lengthOf(q) || p - q);
  }
  return order.fill(order[rows - 1], rows);
}

/** Whether the rows of the slice at `order[first]` have the same columns, as in a dense block. */
function sharesColumns(
  { rowPointers, colIndices }: Csr,
  order: Int32Array,
  first: number,
): boolean {
  const start = rowPointers[order[first]];
  const length = rowPointers[order[first] + 1] - start;
  for (let lane = LANES - 1; lane > 0; lane--) {
    const other = rowPointers[order[first + lane]];
    if (rowPointers[order[first + lane] + 1] - other !== length) return false;
    for (let t = 0; t < length; t++)
      if (colIndices[start + t] !== colIndices[other + t]) return false;
  }
  return true;
}

/** Stores any matrix in slices of four rows, whose products run side by side. */
export function layOutSlices(A: Csr, range: VectorSpace): ProductKernel {
  const { rowPointers, colIndices, data } = A;
  const arithmetic = arithmeticOf(A.field);
  const entryBytes = range.field === "complex" ? 16 : 8;
  const order = orderRows(A);
  const slices = order.length / LANES;
  const widths = new Int32Array(slices);
  const shared = new Uint8Array(slices);
  let valueCount = 0;
  let columnCount = 0;
  for (let slice = 0; slice < slices; slice++) {
    const longest = order[LANES * slice + LANES - 1];
    widths[slice] = rowPointers[longest + 1] - rowPointers[longest];
    shared[slice] = sharesColumns(A, order, LANES * slice) ? 1 : 0;
    valueCount += LANES * widths[slice];
    columnCount += shared[slice] ? widths[slice] : LANES * widths[slice];
  }

  const { arena } = range;
  const valueBytes = 8 * arithmetic.width;
  const headers = arena.allocate(4 * HEADER_WORDS * slices);
  let value = (arena.allocate(valueBytes * valueCount) / valueBytes) | 0;
  let column = (arena.allocate(4 * columnCount) / 4) | 0;
  const { f64, u32 } = arena.heap;
  const zero = new Float64Array(2);
  for (let slice = 0, header = (headers / 4) | 0; slice < slices; slice++, header += HEADER_WORDS) {
    const width = widths[slice];
    const step = shared[slice] ? 1 : LANES;
    for (let lane = 0; lane < LANES; lane++) {
      const row = order[LANES * slice + lane];
      const start = rowPointers[row];
      const length = rowPointers[row + 1] - start;
      u32[header + lane] = row * entryBytes;
      for (let t = 0; t < width; t++) {
        if (t < length) arithmetic.copy(f64, value + LANES * t + lane, data, start + t);
        else arithmetic.copy(f64, value + LANES * t + lane, zero, 0);
        if (lane < step)
          u32[column + step * t + lane] = t < length ? colIndices[start + t] * entryBytes : 0;
      }
    }
    u32[header + 4] = value * valueBytes;
    value += LANES * width;
    u32[header + 5] = value * valueBytes;
    u32[header + 6] = column * 4;
    u32[header + 7] = shared[slice];
    column += step * width;
  }
  return {
    id: range.core.ids[`slices${modeOf(A.field, range)}`],
    idForFour: range.field === "real" ? range.core.ids.slicesRealByFour : undefined,
    layout: [headers],
    work: valueCount * arithmetic.width + columnCount,
    pointwise: false,
  };
}
