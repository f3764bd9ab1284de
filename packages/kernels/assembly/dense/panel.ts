import { Ints } from "../core/arrays";
import { Address } from "../core/job";
import { exchange, largestIn } from "./columns";
import { Num } from "./numbers";

/** The ways to eliminate. */
export const CHOLESKY = 0;
export const LDL = 1;
export const LU = 2;

/**
 * The first `cols` columns of a square matrix of order `rows`, padded with zeros. Pivots come from
 * its first `cols` rows. Elimination leaves the unit triangle `L` below the diagonal, and for LU
 * leaves `U` on and above it.
 */
@unmanaged
export class Panel<S> {
  /** A pivot is at least this share of the largest entry in its column. */
  threshold: f64;
  /** A column with no larger entry counts as zero. */
  negligible: f64 = 0;
  kind: i32;
  /** This and the next are bytes of one word. */
  isHermitian: bool;
  /** Whether Cholesky takes a zero column as LDLᵀ does, with a zero in `D`, and goes on. */
  allowsZero: bool = false;
  data: Address;
  stride: usize;
  rows: i32;
  cols: i32;
  /** For LU, the rest of the first `cols` rows: `rows − cols` more columns. */
  side: Address = 0;
  sideStride: usize = 0;
  /** For the symmetric kinds, each pivot's entries of `D`: on the diagonal, and below it. */
  middle: Address;
  /** Where each of the first `cols` rows and columns started. */
  rowOrder: Ints;
  colOrder: Ints;
  /** The last so many rows count for less, by this weight, when a pivot is judged. */
  denseRows: i32 = 0;
  denseWeight: f32 = 0;

  @inline at(i: i32, j: i32): usize {
    return Num.at<S>(this.data, i) + usize(j) * this.stride;
  }

  @inline get(i: i32, j: i32): v128 {
    return Num.read<S>(this.at(i, j));
  }

  /** The address just past column `j`. */
  @inline end(j: i32): usize {
    return this.at(this.rows, j);
  }

  /** The largest entry of column `j` from row `first` on, which is at most `cols`. */
  largestFrom(first: i32, j: i32): f64 {
    const dense = this.at(this.rows - this.denseRows, j);
    const largest = largestIn<S>(this.at(first, j), dense);
    if (this.denseRows === 0) return largest;
    // The weight must not make a column look like zero.
    const tail = largestIn<S>(dense, this.end(j));
    return max(largest, max(tail * f64(this.denseWeight), min(tail, 2 * this.negligible)));
  }

  @inline setMiddle(j: i32, diagonal: v128, below: v128): void {
    Num.write<S>(Num.at<S>(this.middle, 2 * j), diagonal);
    Num.write<S>(Num.at<S>(this.middle, 2 * j + 1), below);
  }

  /** Exchanges two rows, for LU. */
  exchangeRows(i: i32, j: i32): void {
    if (i === j) return;
    exchange<S>(this.at(i, 0), this.stride, this.at(j, 0), this.stride, this.cols);
    const step = this.sideStride;
    const count = this.rows - this.cols;
    exchange<S>(Num.at<S>(this.side, i), step, Num.at<S>(this.side, j), step, count);
    this.rowOrder.exchange(i, j);
  }

  /** Exchanges rows `i ≤ j`, and the same two columns. */
  exchangeBoth(i: i32, j: i32): void {
    if (i === j) return;
    const size = sizeof<S>();
    if (this.kind === LU) {
      this.exchangeRows(i, j);
      exchange<S>(this.at(0, i), size, this.at(0, j), size, this.rows);
      this.colOrder.exchange(i, j);
      return;
    }
    const stride = this.stride;
    exchange<S>(this.at(i, 0), stride, this.at(j, 0), stride, i);
    exchange<S>(this.at(i, i), 0, this.at(j, j), 0, 1);
    exchange<S>(this.at(i + 1, i), size, this.at(j, i + 1), stride, j - i - 1, this.isHermitian);
    exchange<S>(this.at(j + 1, i), size, this.at(j + 1, j), size, this.rows - j - 1);
    Num.write<S>(this.at(j, i), Num.conj<S>(this.get(j, i), this.isHermitian));
    this.rowOrder.exchange(i, j);
  }
}
