// Finds the pattern of a sum of blocks. Only the distinct columns of a row are sorted, and they
// are few beside its entries.
import { type BlockList, withRoom } from "./block-list";
import type { Csr } from "./csr";

/** Where the entries of a matrix are. */
export type Pattern = Pick<Csr, "rowPointers" | "colIndices">;

/** Rows up to this length are sorted by insertion. */
const SHORT_ROW = 96;

/** Sorts the part of `array` from `start` to `end`. */
export function sortRange(array: Int32Array, start: number, end: number): void {
  if (end - start > SHORT_ROW) {
    array.subarray(start, end).sort();
    return;
  }
  for (let k = start + 1; k < end; k++) {
    const value = array[k];
    let slot = k;
    for (; slot > start && array[slot - 1] > value; slot--) array[slot] = array[slot - 1];
    array[slot] = value;
  }
}

/** The strips in each row, summed, and two places up: filling a row moves its start to where it belongs. */
function countStrips({ indices, size, rows }: BlockList): Int32Array {
  const starts = new Int32Array(rows + 2);
  for (let at = 0; at < size; ) {
    const height = indices[at++];
    for (const end = at + Math.abs(height); at < end; at++) starts[indices[at] + 2]++;
    if (height > 0) at += indices[at] + 1;
  }
  for (let i = 2; i < rows + 2; i++) starts[i] += starts[i - 1];
  return starts;
}

/** Each row of a block is a strip: the place of its columns in the list, and its first entry. */
function listStrips({ indices, size, rows }: BlockList, starts: Int32Array): Int32Array {
  const strips = new Int32Array(2 * starts[rows + 1]);
  for (let at = 0, entry = 0; at < size; ) {
    const end = at + 1 + Math.abs(indices[at]);
    const columns = indices[at] < 0 ? at : end;
    const width = Math.abs(indices[columns]);
    for (at++; at < end; at++, entry += width) {
      const s = starts[indices[at] + 1]++;
      strips[2 * s] = columns;
      strips[2 * s + 1] = entry;
    }
    at = columns + width + 1;
  }
  return strips;
}

/** The columns of the blocks in each row, found a row at a time. */
interface Rows {
  readonly indices: Int32Array;
  readonly strips: Int32Array;
  readonly colIndices: Int32Array;
  readonly slots: Int32Array;
  /** One more than the slot of each column, which is in this row if it is above the row's start. */
  readonly marks: Int32Array;
}

/** Finishes the row at `start`, which has `known` columns and the strips from `first` to `last`. Returns its end. */
function placeRow(
  { indices, strips, colIndices, slots, marks }: Rows,
  start: number,
  known: number,
  first: number,
  last: number,
): number {
  let size = start;
  while (size < start + known) marks[colIndices[size]] = ++size;
  for (let s = first; s < last; s++) {
    const at = strips[2 * s];
    for (let p = at + 1, end = p + Math.abs(indices[at]); p < end; p++) {
      const j = indices[p];
      if (marks[j] > start) continue;
      colIndices[size] = j;
      marks[j] = ++size;
    }
  }
  sortRange(colIndices, start, size);
  for (let k = start; k < size; k++) marks[colIndices[k]] = k + 1;
  for (let s = first; s < last; s++) {
    const at = strips[2 * s];
    let k = strips[2 * s + 1];
    for (let p = at + 1, end = p + Math.abs(indices[at]); p < end; p++)
      slots[k++] = marks[indices[p]] - 1;
  }
  return size;
}

/** The union of `known` with `blocks`, and the slot there of each of their entries. */
export function placeBlocks(blocks: BlockList, known: Pattern): Pattern & { slots: Int32Array } {
  const { indices, rows, cols } = blocks;
  const starts = countStrips(blocks);
  const rowPointers = new Int32Array(rows + 1);
  const colIndices = withRoom(new Int32Array(0), known.colIndices.length + blocks.entries);
  const slots = new Int32Array(blocks.entries);
  const work = {
    indices,
    strips: listStrips(blocks, starts),
    colIndices,
    slots,
    marks: new Int32Array(cols),
  };
  for (let i = 0; i < rows; i++) {
    const [from, start] = [known.rowPointers[i], rowPointers[i]];
    const count = known.rowPointers[i + 1] - from;
    for (let k = 0; k < count; k++) colIndices[start + k] = known.colIndices[from + k];
    rowPointers[i + 1] = placeRow(work, start, count, starts[i], starts[i + 1]);
  }
  return { rowPointers, colIndices: colIndices.slice(0, rowPointers[rows]), slots };
}
