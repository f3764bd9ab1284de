import { MemoryError } from "../errors";
import { arithmeticOf } from "../scalar/arithmetic";
import type { Field } from "../scalar/scalar";

/** Compressed sparse rows as bare arrays, with `data` interleaved if complex. */
export interface Csr {
  readonly rows: number;
  readonly cols: number;
  readonly field: Field;
  readonly rowPointers: Int32Array;
  readonly colIndices: Int32Array;
  readonly data: Float64Array;
}

/** The most rows, columns or entries that 32-bit indices can count. */
export const MAX_INDEX = 2 ** 31 - 2;

/** A matrix with room for `capacity` entries, and no rows filled in yet. */
export function allocateCsr(rows: number, cols: number, field: Field, capacity: number): Csr {
  if (Math.max(rows, cols, capacity) > MAX_INDEX) {
    throw new MemoryError(
      `A ${rows}×${cols} matrix with ${capacity} entries is too large: indices end at ${MAX_INDEX}`,
    );
  }
  return {
    rows,
    cols,
    field,
    rowPointers: new Int32Array(rows + 1),
    colIndices: new Int32Array(capacity),
    data: new Float64Array(capacity * arithmeticOf(field).width),
  };
}

/** `A` without its spare capacity. */
export function trimCsr(A: Csr): Csr {
  const nnz = A.rowPointers[A.rows];
  if (nnz === A.colIndices.length) return A;
  const data = A.data.slice(0, nnz * arithmeticOf(A.field).width);
  return { ...A, colIndices: A.colIndices.slice(0, nnz), data };
}

/** The entries `(rowOf[k], colOf[k], data[k])` grouped by row, keeping their order within a row. */
export function groupByRow(
  shape: Pick<Csr, "rows" | "cols" | "field">,
  rowOf: Int32Array,
  colOf: Int32Array,
  data: Float64Array,
): Csr {
  const arithmetic = arithmeticOf(shape.field);
  const A = allocateCsr(shape.rows, shape.cols, shape.field, rowOf.length);
  const { rowPointers, colIndices } = A;
  for (let k = 0; k < rowOf.length; k++) rowPointers[rowOf[k]]++;
  for (let i = 0; i < A.rows; i++) rowPointers[i + 1] += rowPointers[i];
  // Filling each row from its end leaves the pointers at the starts.
  for (let k = rowOf.length - 1; k >= 0; k--) {
    const slot = --rowPointers[rowOf[k]];
    colIndices[slot] = colOf[k];
    arithmetic.copy(A.data, slot, data, k);
  }
  return A;
}

/** The row of each entry of `A`. */
export function rowOfEntries(A: Csr): Int32Array {
  const { rows, rowPointers } = A;
  const rowOf = new Int32Array(rowPointers[rows]);
  for (let i = 0; i < rows; i++) {
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) rowOf[k] = i;
  }
  return rowOf;
}

/** `Aᵀ`, or `Aᴴ` if `conjugate`. Its rows are sorted, whether or not those of `A` are. */
export function transposeCsr(A: Csr, conjugate = false): Csr {
  const shape = { rows: A.cols, cols: A.rows, field: A.field };
  const T = groupByRow(shape, A.colIndices, rowOfEntries(A), A.data);
  if (conjugate && A.field === "complex") {
    for (let k = 1; k < T.data.length; k += 2) T.data[k] = 0 - T.data[k];
  }
  return T;
}

/** Rows up to this length are sorted by insertion. */
const SHORT_ROW = 32;

function sortRow(
  { colIndices, data, field }: Csr,
  start: number,
  end: number,
  spare: Float64Array,
): void {
  const arithmetic = arithmeticOf(field);
  if (end - start > SHORT_ROW) {
    const columns = colIndices.slice(start, end);
    const values = data.slice(start * arithmetic.width, end * arithmetic.width);
    const order = columns.map((_, k) => k).sort((p, q) => columns[p] - columns[q] || p - q);
    for (let k = 0; k < order.length; k++) {
      colIndices[start + k] = columns[order[k]];
      arithmetic.copy(data, start + k, values, order[k]);
    }
    return;
  }
  for (let k = start + 1; k < end; k++) {
    const column = colIndices[k];
    arithmetic.copy(spare, 0, data, k);
    let slot = k;
    for (; slot > start && colIndices[slot - 1] > column; slot--) {
      colIndices[slot] = colIndices[slot - 1];
      arithmetic.copy(data, slot, data, slot - 1);
    }
    colIndices[slot] = column;
    arithmetic.copy(data, slot, spare, 0);
  }
}

/** Sorts each row by column and sums duplicates, overwriting the arrays of `A`. */
export function canonicalize(A: Csr): Csr {
  const { rows, rowPointers, colIndices, data } = A;
  const arithmetic = arithmeticOf(A.field);
  const spare = new Float64Array(2);
  let size = 0;
  for (let i = 0, start = 0; i < rows; i++) {
    const end = rowPointers[i + 1];
    let sorted = start + 1;
    while (sorted < end && colIndices[sorted - 1] < colIndices[sorted]) sorted++;
    if (sorted >= end && size === start) {
      size = end;
    } else {
      if (sorted < end) sortRow(A, start, end, spare);
      for (let k = start; k < end; k++) {
        if (k > start && colIndices[k] === colIndices[size - 1]) {
          arithmetic.add(data, size - 1, data, k);
        } else {
          colIndices[size] = colIndices[k];
          arithmetic.copy(data, size++, data, k);
        }
      }
    }
    rowPointers[i + 1] = size;
    start = end;
  }
  return trimCsr(A);
}

/** Where entry `(i, j)` is stored in the sorted rows of `A`, or −1. */
export function findEntry(
  A: Pick<Csr, "rowPointers" | "colIndices">,
  i: number,
  j: number,
): number {
  const { rowPointers, colIndices } = A;
  let at = rowPointers[i];
  let length = rowPointers[i + 1] - at;
  // Bisection with no branch, since the processor cannot predict one.
  for (let half = length >> 1; half > 0; length -= half, half = length >> 1)
    at += half & ~((j - colIndices[at + half]) >> 31);
  return length > 0 && colIndices[at] === j ? at : -1;
}

function isEqual(a: Int32Array, b: Int32Array): boolean {
  if (a === b) return true;
  const { length } = a;
  let differs = length ^ b.length;
  let k = 0;
  for (; k + 3 < length && differs === 0; k += 4)
    differs = (a[k] ^ b[k]) | (a[k + 1] ^ b[k + 1]) | (a[k + 2] ^ b[k + 2]) | (a[k + 3] ^ b[k + 3]);
  for (; k < length && differs === 0; k++) differs = a[k] ^ b[k];
  return differs === 0;
}

/** Whether two matrices have the same size, and store entries in the same places. */
export function hasPattern(A: Omit<Csr, "data">, B: Omit<Csr, "data">): boolean {
  return (
    A.cols === B.cols &&
    isEqual(A.rowPointers, B.rowPointers) &&
    isEqual(A.colIndices, B.colIndices)
  );
}

/** The entries of `A` whose position `keep` accepts. */
export function filterCsr(A: Csr, keep: (row: number, col: number, entry: number) => boolean): Csr {
  const { rows, rowPointers, colIndices, data } = A;
  const arithmetic = arithmeticOf(A.field);
  const part = allocateCsr(rows, A.cols, A.field, rowPointers[rows]);
  let size = 0;
  for (let i = 0; i < rows; i++) {
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
      if (!keep(i, colIndices[k], k)) continue;
      part.colIndices[size] = colIndices[k];
      arithmetic.copy(part.data, size++, data, k);
    }
    part.rowPointers[i + 1] = size;
  }
  return trimCsr(part);
}

/** The square matrix with `data` on its diagonal. */
export function diagonalCsr(data: Float64Array, field: Field): Csr {
  const n = data.length / arithmeticOf(field).width;
  const rowPointers = new Int32Array(n + 1);
  for (let i = 0; i <= n; i++) rowPointers[i] = i;
  return { rows: n, cols: n, field, rowPointers, colIndices: rowPointers.slice(0, n), data };
}
