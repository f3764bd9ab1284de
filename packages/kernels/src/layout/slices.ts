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

/** Writes the rows `start` to `end` − 1 to their places in `order`, by ascending length. */
function orderWindow(
  rowPointers: Int32Array,
  start: number,
  end: number,
  order: Int32Array,
  next: Int32Array,
): void {
  next.fill(0);
  next[0] = start;
  for (let i = start; i < end; i++)
    next[Math.min(rowPointers[i + 1] - rowPointers[i], BUCKETS) + 1]++;
  for (let length = 0; length < BUCKETS; length++) next[length + 1] += next[length];
  const firstLong = next[BUCKETS];
  for (let i = start; i < end; i++)
    order[next[Math.min(rowPointers[i + 1] - rowPointers[i], BUCKETS)]++] = i;
  if (end - firstLong < 2) return;
  const lengthOf = (i: number): number => rowPointers[i + 1] - rowPointers[i];
  order.subarray(firstLong, end).sort((p, q) => lengthOf(p) - lengthOf(q) || p - q);
}

/**
 * The rows, by ascending length within each window, so that those of a slice need little padding
 * and the processor predicts the loop over them. The last row is repeated to fill the last slice.
 */
function orderRows({ rows, rowPointers }: Csr): Int32Array {
  const order = new Int32Array(Math.ceil(rows / LANES) * LANES);
  const next = new Int32Array(BUCKETS + 2);
  for (let start = 0; start < rows; start += WINDOW) {
    orderWindow(rowPointers, start, Math.min(start + WINDOW, rows), order, next);
  }
  return order.fill(order[rows - 1], rows);
}

// The loops over entries are functions of their own: engines optimise a short function that is
// called often much sooner than a long one that is called once, as in the first solve of a process.

/** Writes `length` numbers, `stride` apart in `data`, to every `step`th place, and then zeros up to `width`. */
function spreadValues(
  to: Float64Array,
  at: number,
  step: number,
  width: number,
  data: Float64Array,
  from: number,
  stride: number,
  length: number,
): void {
  for (let t = 0; t < length; t++) to[at + step * t] = data[from + stride * t];
  for (let t = length; t < width; t++) to[at + step * t] = 0;
}

/** The same for columns, which become offsets in bytes by `shift`. */
function spreadColumns(
  to: Uint32Array,
  at: number,
  step: number,
  width: number,
  columns: Int32Array,
  from: number,
  shift: number,
  length: number,
): void {
  for (let t = 0; t < length; t++) to[at + step * t] = columns[from + t] << shift;
  for (let t = length; t < width; t++) to[at + step * t] = 0;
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
  const doubles = arithmeticOf(A.field).width;
  const shift = range.field === "complex" ? 4 : 3;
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
  const valueBytes = 8 * doubles;
  const headers = arena.allocate(4 * HEADER_WORDS * slices);
  let value = (arena.allocate(valueBytes * valueCount) / valueBytes) | 0;
  let column = (arena.allocate(4 * columnCount) / 4) | 0;
  const { f64, u32 } = arena.heap;
  for (let slice = 0, header = (headers / 4) | 0; slice < slices; slice++, header += HEADER_WORDS) {
    const width = widths[slice];
    const step = shared[slice] ? 1 : LANES;
    for (let lane = 0; lane < LANES; lane++) {
      const row = order[LANES * slice + lane];
      const start = rowPointers[row];
      const length = rowPointers[row + 1] - start;
      u32[header + lane] = row << shift;
      for (let part = 0; part < doubles; part++) {
        spreadValues(
          f64,
          doubles * (value + lane) + part,
          doubles * LANES,
          width,
          data,
          doubles * start + part,
          doubles,
          length,
        );
      }
      if (lane < step)
        spreadColumns(u32, column + lane, step, width, colIndices, start, shift, length);
    }
    u32[header + 4] = value * valueBytes;
    value += LANES * width;
    u32[header + 5] = value * valueBytes;
    u32[header + 6] = column * 4;
    u32[header + 7] = shared[slice];
    column += step * width;
  }
  const { batch, core, length } = range;
  const kernel = core[`slices${modeOf(A.field, range)}`];
  const queueFour: ProductKernel["queueFour"] = ([x0, x1, x2, x3], [y0, y1, y2, y3], work) =>
    batch.add(core.slicesRealByFour, { x0, x1, x2, x3, y0, y1, y2, y3, headers }, length, work);
  return {
    queue: (x, y, work) => batch.add(kernel, { x, y, headers }, length, work),
    queueFour: range.field === "real" ? queueFour : undefined,
    work: valueCount * doubles + columnCount,
    pointwise: false,
  };
}
