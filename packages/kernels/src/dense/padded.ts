import type { Arena } from "../runtime/arena";
import { type Address, past } from "../runtime/record";
import { arithmeticOf } from "../scalar/arithmetic";
import { type Field, im, re, type Scalar } from "../scalar/scalar";
import type { DenseMatrix } from "./dense-matrix";

/** A corner of a {@link Padded} matrix, and the bytes from one of its columns to the next. */
export interface Corner {
  readonly address: Address;
  readonly stride: number;
}

/** A matrix in the heap, at first zero, and padded with zeros as the dense kernels need. */
export class Padded implements Corner {
  readonly address: Address;
  readonly stride: number;
  /** The doubles in an entry. */
  readonly width: number;

  constructor(
    readonly arena: Arena,
    readonly rows: number,
    readonly cols: number,
    readonly field: Field,
  ) {
    this.width = arithmeticOf(field).width;
    // An odd number of vectors keeps columns from competing for the same cache sets.
    this.stride = 16 * ((Math.ceil((rows * this.width) / 2) + 2) | 1);
    this.address = arena.zeros(this.stride * (cols + 3));
  }

  /** A copy of `A`, with `spare` more rows and columns. */
  static of(arena: Arena, A: DenseMatrix, spare = 0): Padded {
    const copy = new Padded(arena, A.rows + spare, A.cols + spare, A.field);
    const height = A.rows * copy.width;
    const { f64 } = arena.heap;
    for (let j = 0; j < A.cols; j++)
      f64.set(A.data.subarray(j * height, (j + 1) * height), copy.at(0, j) / 8);
    return copy;
  }

  /** A view of the columns and their padding, valid until the next allocation. */
  get data(): Float64Array {
    return this.arena.heap.f64.subarray(this.address / 8, this.at(0, this.cols) / 8);
  }

  /** The address of entry `(i, j)`. */
  at(i: number, j: number): Address {
    return past(this.address, 8 * this.width * i + this.stride * j);
  }

  get(i: number, j: number): Scalar {
    const { f64 } = this.arena.heap;
    const at = this.at(i, j) / 8;
    return this.width === 1 ? f64[at] : { re: f64[at], im: f64[at + 1] };
  }

  /** A real matrix takes the real part of `value`. */
  set(i: number, j: number, value: Scalar): void {
    const { f64 } = this.arena.heap;
    const at = this.at(i, j) / 8;
    f64[at] = re(value);
    if (this.width === 2) f64[at + 1] = im(value);
  }

  /** The part from entry `(i, j)` on. */
  from(i: number, j: number): Corner {
    return { address: this.at(i, j), stride: this.stride };
  }

  /** Overwrites `A` with the first rows and columns. */
  copyTo<M extends DenseMatrix>(A: M): M {
    const height = A.rows * this.width;
    for (let j = 0; j < A.cols; j++) {
      const start = this.at(0, j) / 8;
      A.data.set(this.arena.heap.f64.subarray(start, start + height), j * height);
    }
    return A;
  }
}
