import { Ints, Sparse } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";

/** A factorisation. */
@unmanaged
export class Task {
  /** LU: the share of the dropped fill that goes to the pivot. Cholesky: the share added to the diagonal. */
  share: f64 = 0;
  /** A pivot fails unless it is above this share of its diagonal entry. */
  least: f64 = 0;
  matrix: Sparse;
  rows: i32;
  /** The bytes of an entry. */
  size: i32;
  isCholesky: bool = false;
  /** The position of each diagonal entry. */
  diagonal: Ints;
  /** The inverse of each pivot and, if fill is moved to the pivots, the total of each row of `U`. */
  inverses: Address = 0;
  totals: Address = 0;
  /** The first row of each piece, and then `rows`. */
  cuts: Ints = changetype<Ints>(0);
  pieces: i32 = 0;
  /** Which rows are finished; 0 if there is only one member. */
  done: Address = 0;
  /** The address of each member's working row, and of its marks. */
  members: Ints = changetype<Ints>(0);
  /** A column's place in a working row is these bits of it. */
  mask: i32 = 0;
  /** The counters that threads change, each on a cache line of its own. */
  counters: Address;
}

/** The byte offsets of the counters: the pieces claimed, and the rows from the first failure to the end. */
export const CLAIMED: usize = 0;
export const FAILED: usize = 64;
/** The farthest that an entry lies from the diagonal. */
export const REACH: usize = 128;

/** Raises a shared counter to at least `value`. */
export function raise(counter: usize, value: i32): void {
  let old = atomic.load<i32>(counter);
  while (old < value && atomic.cmpxchg<i32>(counter, old, value) !== old) {
    old = atomic.load<i32>(counter);
  }
}

/** Rows up to this long are searched from their start. */
const SHORT = 8;

export class Search {
  /** Where column `j` is among the entries `from` to `to`, or `to` if it is not. */
  @inline static find(columns: Ints, j: i32, from: i32, to: i32): i32 {
    let low = from;
    for (let left = to - from; left > SHORT; ) {
      const half = left >> 1;
      low += select<i32>(half, 0, columns[low + half] <= j);
      left -= half;
    }
    while (low < to && columns[low] < j) low++;
    return low < to && columns[low] === j ? low : to;
  }
}
