// Blocked Householder QR (Schreiber and Van Loan, 1989), in double precision.

import { Ints } from "../core/arrays";
import { Address } from "../core/job";
import { borrow, giveBack, keep } from "../team/region";
import { Member } from "../team/team";
import { bytesFor, innerProduct, strideFor, subtractMultiple } from "./columns";
import { Num } from "./numbers";
import { ADD, CONJUGATE, multiply, OVERWRITE } from "./product";
import { makeReflector, normOf } from "./reflector";

/** The Hermitian reflection `I − tau v vᴴ`. Its `v` starts 16 bytes in, and is padded with zeros. */
@unmanaged
export class Reflector {
  tau: f64;
  length: i32;

  @inline v(): usize {
    return changetype<usize>(this) + 16;
  }
}

/** Reflects the entries from `y` on. What follows them is rewritten as it was. */
export function reflect<S>(tau: f64, v: usize, length: i32, y: usize): void {
  const end = Num.at<S>(v, length);
  subtractMultiple<S>(y, f64x2.mul(innerProduct<S>(y, v, end), f64x2.splat(tau)), v, end);
}

/**
 * A matrix stored by rows, padded with zeros, in which column `j` is zero from row `steps[j]` on.
 * Reflections leave `R` in its first rows, on and to the right of each row's pivot.
 */
@unmanaged
export class Staircase<S> {
  /** One of the first `judged` columns is passed over if what is left of it is no longer than this. */
  negligible: f64 = 0;
  judged: i32 = 0;
  data: Address;
  stride: usize;
  cols: i32;
  steps: Ints;
  /** The rows of `R` so far, and for each its pivot's column and its reflector's offset from `base`. */
  rank: i32 = 0;
  pivots: Ints;
  reflectors: Ints;
  base: usize = 0;

  @inline at(i: i32, j: i32): usize {
    return Num.at<S>(this.data, j) + usize(i) * this.stride;
  }

  /** Makes the reflector for column `j`, whose entries from row `rank` on are at `x`; or gives 0. */
  private reflectorOf(j: i32, x: usize): usize {
    const length = this.steps[j] - this.rank;
    if (length <= 0) return 0;
    const end = Num.at<S>(x, length);
    const norm = normOf<S>(x, end);
    if (j < this.judged && norm <= this.negligible) return 0;
    const address = keep(f64(16 + (end - x) + 24));
    if (address === 0) return 0;
    const reflector = changetype<Reflector>(address);
    reflector.tau = makeReflector<S>(x, end, norm, this.at(this.rank, j));
    reflector.length = length;
    memory.copy(reflector.v(), x, end - x + 24);
    return address;
  }

  /** Reduces columns `first` to `end` in a copy, and leaves their vectors side by side at `block`. */
  private reduce(first: i32, end: i32, block: usize, stride: usize): void {
    const top = this.rank;
    const bottom = this.steps[end - 1];
    memory.fill(block, 0, usize(end - first) * stride);
    for (let i = top; i < bottom; i++) {
      let to = Num.at<S>(block, i - top);
      for (
        let from = this.at(i, first);
        from < this.at(i, end);
        from += sizeof<S>(), to += stride
      ) {
        Num.write<S>(to, Num.read<S>(from));
      }
    }
    for (let j = first; j < end; j++) {
      const column = block + usize(j - first) * stride;
      const done = this.rank - top;
      for (let k = 0; k < done; k++) {
        const reflector = changetype<Reflector>(this.base + this.reflectors[top + k]);
        reflect<S>(reflector.tau, reflector.v(), reflector.length, Num.at<S>(column, k));
        Num.write<S>(this.at(top + k, j), Num.read<S>(Num.at<S>(column, k)));
        Num.write<S>(Num.at<S>(column, k), f64x2.splat(0));
      }
      const address = this.reflectorOf(j, Num.at<S>(column, done));
      if (address === 0) continue;
      if (done < j - first) memory.copy(block + usize(done) * stride, column, stride);
      this.pivots[this.rank] = j;
      this.reflectors[this.rank++] = i32(address - this.base);
    }
  }

  /** Applies the reflectors from row `top` on, which are at `block`, to the columns from `first` on. */
  private update(top: i32, first: i32, block: usize, stride: usize): void {
    const count = this.rank - top;
    const cols = this.cols - first;
    if (count === 0 || cols === 0) return;
    const height = this.steps[first - 1] - top;
    const w = borrow(bytesFor<S>(cols, count));
    if (w === 0) return;
    const wStride = strideFor<S>(cols);
    const c = this.at(top, first);
    multiply<S>(
      w,
      wStride,
      cols,
      count,
      height,
      c,
      this.stride,
      block,
      stride,
      sizeof<S>(),
      OVERWRITE | ADD | CONJUGATE,
    );
    // Each reflection sees the columns as the earlier ones have left them.
    for (let k = 0; k < count; k++) {
      const reflector = changetype<Reflector>(this.base + this.reflectors[top + k]);
      const v = reflector.v();
      const row = w + usize(k) * wStride;
      for (let t = 0; t < k; t++) {
        const earlier = Num.at<S>(block, k) + usize(t) * stride;
        const overlap = innerProduct<S>(earlier, v, Num.at<S>(v, reflector.length));
        const other = w + usize(t) * wStride;
        subtractMultiple<S>(row, overlap, other, Num.at<S>(other, cols));
      }
      for (let at = row; at < Num.at<S>(row, cols); at += 16) {
        v128.store(at, f64x2.mul(v128.load(at), f64x2.splat(reflector.tau)));
      }
    }
    multiply<S>(c, this.stride, cols, height, count, w, wStride, block, sizeof<S>(), stride);
    giveBack(w);
  }

  /** Reduces the matrix to `R`. */
  triangularize(): void {
    this.rank = 0;
    if (this.cols === 0) return;
    const width = this.cols > 384 ? 32 : this.cols > 96 ? 16 : 8;
    const block = borrow(bytesFor<S>(this.steps[this.cols - 1] + 2, width));
    for (let first = 0; first < this.cols && Member.isRunning(); first += width) {
      const end = min(first + width, this.cols);
      const top = this.rank;
      const stride = strideFor<S>(this.steps[end - 1] - top + 2);
      this.reduce(first, end, block, stride);
      this.update(top, end, block, stride);
    }
    giveBack(block);
  }
}
