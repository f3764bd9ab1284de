import { type Arithmetic, arithmeticOf } from "../scalar/arithmetic";
import type { Field } from "../scalar/scalar";
import { type Csr, transposeCsr } from "./csr";

/** `array` if it has `length` entries, or else a longer copy with room to spare. */
export function enlarged<T extends Int32Array | Float64Array>(array: T, length: number): T {
  if (array.length >= length) return array;
  const Kind = array.constructor as new (length: number) => T;
  const larger = new Kind(Math.max(length, Math.ceil(1.5 * array.length)));
  larger.set(array);
  return larger;
}

/** The integers from 0 to `n` − 1. */
export function identityOrder(n: number): Int32Array {
  const order = new Int32Array(n);
  for (let i = 0; i < n; i++) order[i] = i;
  return order;
}

/** `A` with each row sorted by column, in time proportional to its entries. */
export function sortRows(A: Csr): Csr {
  return transposeCsr(transposeCsr(A));
}

/** A matrix that is written a row at a time, when its size is not known beforehand. */
export class RowWriter {
  readonly rowPointers: Int32Array;
  colIndices: Int32Array;
  data: Float64Array;
  /** Entries so far. */
  size = 0;
  private row = 0;
  private readonly arithmetic: Arithmetic;

  constructor(
    private readonly rows: number,
    private readonly cols: number,
    private readonly field: Field,
    capacity: number,
  ) {
    this.arithmetic = arithmeticOf(field);
    this.rowPointers = new Int32Array(rows + 1);
    this.colIndices = new Int32Array(capacity);
    this.data = new Float64Array(capacity * this.arithmetic.width);
  }

  /** Makes room for `count` more entries. It may replace `colIndices` and `data`. */
  reserve(count: number): void {
    if (this.size + count <= this.colIndices.length) return;
    this.colIndices = enlarged(this.colIndices, this.size + count);
    this.data = enlarged(this.data, this.colIndices.length * this.arithmetic.width);
  }

  /** Adds `values[k]` to the current row, in `column`. */
  push(column: number, values: Float64Array, k: number): void {
    this.reserve(1);
    this.colIndices[this.size] = column;
    this.arithmetic.copy(this.data, this.size++, values, k);
  }

  endRow(): void {
    this.rowPointers[++this.row] = this.size;
  }

  /** The matrix, with its rows in the order written. */
  finish(): Csr {
    const { rows, cols, field, rowPointers, size } = this;
    const data = this.data.subarray(0, size * this.arithmetic.width);
    return { rows, cols, field, rowPointers, colIndices: this.colIndices.subarray(0, size), data };
  }
}

/** Whether `order` leaves everything in its place. */
export function isIdentity(order: Int32Array): boolean {
  for (let i = 0; i < order.length; i++) if (order[i] !== i) return false;
  return true;
}
