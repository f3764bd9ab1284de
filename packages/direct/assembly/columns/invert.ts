// The entries of `Z = (L D Lᴴ)⁻¹` on the pattern of `L`, by the recurrence `Z L = L⁻ᴴ D⁻¹` of Takahashi,
// Fagan and Chin (1973). It goes down the tree. Each chain of like columns has a dense front of `Z`, which
// starts from a part of its parent's.
import { Ints, Sparse } from "@favard/kernels/assembly/core/arrays";
import { Lanes } from "@favard/kernels/assembly/core/lanes";
import { bytesFor, strideFor } from "@favard/kernels/assembly/dense/columns";
import { Num } from "@favard/kernels/assembly/dense/numbers";
import { multiply, ProductHelper } from "@favard/kernels/assembly/dense/product";
import { borrow, giveBack } from "@favard/kernels/assembly/team/region";
import {
  FINISHED,
  hasTime,
  help,
  join,
  Member,
  stop,
  TeamJob,
} from "@favard/kernels/assembly/team/team";
import { Columns } from "./columns";

/** The most columns that share one matrix product, and the fewest that repay it. */
const BLOCK = 32;
const FEW = 3;

/** `y −= alpha x` */
function subtractColumn<S>(y: usize, alpha: v128, x: usize, count: i32): void {
  const end = Num.at<S>(x, count);
  for (; x + 16 <= end; x += 16, y += 16)
    v128.store(y, f64x2.sub(v128.load(y), Num.mul<S>(v128.load(x), alpha)));
  if (x < end) store<f64>(y, load<f64>(y) - load<f64>(x) * Num.real<S>(alpha));
}

/** `xᵀ y`, or `xᴴ y`. */
function productOf<S>(x: usize, y: usize, count: i32, conjugates: bool): v128 {
  const end = Num.at<S>(x, count);
  let sum = f64x2.splat(0);
  let other = f64x2.splat(0);
  for (; x + 32 <= end; x += 32, y += 32) {
    sum = f64x2.add(sum, Num.mul<S>(Num.conj<S>(v128.load(x), conjugates), v128.load(y)));
    other = f64x2.add(
      other,
      Num.mul<S>(Num.conj<S>(v128.load(x, 16), conjugates), v128.load(y, 16)),
    );
  }
  sum = f64x2.add(sum, other);
  if (!isVector<S>()) sum = f64x2.splat(Lanes.total(sum));
  for (; x < end; x += sizeof<S>(), y += sizeof<S>())
    sum = f64x2.add(sum, Num.mul<S>(Num.conj<S>(Num.read<S>(x), conjugates), Num.read<S>(y)));
  return sum;
}

@unmanaged
export class Inversion<S> extends TeamJob {
  /** Set by whichever member comes first, and so leads. */
  isLed: i32 = 0;
  columns: Columns;
  /** Row `j` lists the entries that are wanted of column `j`, from the diagonal down, and receives them. */
  wanted: Sparse;
  /** The first column of each one's chain; and there, the chain's front and the children that still need it. */
  heads: Ints;
  fronts: Ints;
  children: Ints;
  places: Ints;

  /** Finds the chains, and counts their children. */
  private link(): void {
    const columns = this.columns;
    const heads = this.heads;
    for (let j = 0; j < columns.order; j++) {
      const follows =
        j > 0 && columns.length(j - 1) === columns.length(j) + 1 && columns.rowsOf(j - 1)[0] === j;
      heads[j] = follows ? heads[j - 1] : j;
    }
    this.children.fill(columns.order, 0);
    for (let j = 0; j < columns.order; j++) {
      if (columns.length(j) === 0) continue;
      const parent = heads[columns.rowsOf(j)[0]];
      if (parent !== heads[j]) this.children[parent]++;
    }
  }

  /** Copies from the parent's front the square of the rows of column `last`. */
  private inherit(last: i32, corner: usize, stride: usize): void {
    const columns = this.columns;
    const places = this.places;
    const rows = columns.rowsOf(last);
    const count = columns.length(last);
    const head = this.heads[rows[0]];
    const above = columns.rowsOf(head).from(-1);
    places[0] = rows[0] - head;
    for (let i = 1, at = places[0] + 1; i < count; i++) {
      while (above[at] < rows[i]) at++;
      places[i] = at;
    }
    const parent = usize(this.fronts[head]);
    const parentStride = strideFor<S>(columns.length(head) + 1);
    for (let k = 0; k < count; k++, corner += stride) {
      const from = parent + usize(places[k]) * parentStride;
      for (let i = 0; i < count; i++)
        Num.write<S>(Num.at<S>(corner, i), Num.read<S>(Num.at<S>(from, places[i])));
    }
    if (--this.children[head] === 0) giveBack(parent);
  }

  /** Entry `(i, j)` of `D⁻¹`, where `i` is `j` or `j + 1`. */
  private middle(i: i32, j: i32): v128 {
    const columns = this.columns;
    const first = columns.isPair<S>(j - 1) ? j - 1 : j;
    if (!columns.isPair<S>(first) || i > first + 1)
      return i === j ? Num.read<S>(Num.at<S>(columns.inverses, j)) : f64x2.splat(0);
    const a = Num.read<S>(Num.at<S>(columns.pivots, first));
    const c = Num.read<S>(Num.at<S>(columns.pivots, first + 1));
    const b = Num.read<S>(Num.at<S>(columns.couplings, first));
    const determinant = f64x2.sub(
      Num.mul<S>(a, c),
      Num.mul<S>(b, Num.conj<S>(b, columns.isHermitian)),
    );
    return Num.mul<S>(i > j ? f64x2.neg(b) : j === first ? c : a, Num.inverse<S>(determinant));
  }

  /** The address from which row `i` of a front is entry `i` of its column `k` of `L`. */
  @inline private lower(head: i32, k: i32): usize {
    return Num.at<S>(this.columns.values, this.columns.starts[head + k] - k - 1);
  }

  /** Sets the rows from `end` on of the columns from `first` to `end` to `−Z L`, summed over those rows. */
  private multiplyRest(head: i32, z: usize, size: i32, first: i32, end: i32): void {
    const stride = strideFor<S>(size);
    const rest = size - end;
    const bytes = usize(rest) * sizeof<S>();
    const square = Num.at<S>(z, end) + usize(end) * stride;
    const target = Num.at<S>(z, end) + usize(first) * stride;
    for (let k = 0; k < end - first; k++) memory.fill(target + usize(k) * stride, 0, bytes);
    if (end - first < FEW || rest < 8) {
      for (let k = first; k < end; k++) {
        const l = Num.at<S>(this.lower(head, k), end);
        for (let i = 0; i < rest; i++)
          subtractColumn<S>(
            target + usize(k - first) * stride,
            Num.read<S>(Num.at<S>(l, i)),
            square + usize(i) * stride,
            rest,
          );
      }
      return;
    }
    const panel = borrow(bytesFor<S>(rest, end - first));
    if (panel === 0) return;
    const pitch = strideFor<S>(rest);
    for (let k = first; k < end; k++)
      memory.copy(panel + usize(k - first) * pitch, Num.at<S>(this.lower(head, k), end), bytes);
    multiply<S>(target, stride, rest, end - first, rest, square, stride, panel, pitch, sizeof<S>());
    giveBack(panel);
  }

  /** Finds the columns from `first` to `end` of the front at `z`, and mirrors them. */
  private invertBlock(head: i32, z: usize, size: i32, first: i32, end: i32): void {
    const stride = strideFor<S>(size);
    const conjugates = this.columns.isHermitian;
    this.multiplyRest(head, z, size, first, end);
    for (let k = end - 1; k >= first; k--) {
      const column = z + usize(k) * stride;
      const l = this.lower(head, k);
      const below = Num.at<S>(l, k + 1);
      for (let i = k + 1; i < end; i++) {
        const other = z + usize(i) * stride;
        subtractColumn<S>(
          Num.at<S>(column, end),
          Num.read<S>(Num.at<S>(l, i)),
          Num.at<S>(other, end),
          size - end,
        );
        Num.write<S>(
          Num.at<S>(column, i),
          f64x2.neg(productOf<S>(Num.at<S>(other, k + 1), below, size - k - 1, conjugates)),
        );
      }
      if (this.columns.isPair<S>(head + k)) {
        const next = Num.at<S>(column, k + 1);
        Num.write<S>(next, f64x2.add(Num.read<S>(next), this.middle(head + k + 1, head + k)));
      }
      const sum = productOf<S>(Num.at<S>(column, k + 1), below, size - k - 1, conjugates);
      const diagonal = f64x2.sub(this.middle(head + k, head + k), sum);
      Num.write<S>(Num.at<S>(column, k), conjugates ? Num.of<S>(Num.real<S>(diagonal)) : diagonal);
      for (let i = k + 1; i < end; i++)
        Num.write<S>(
          Num.at<S>(z, k) + usize(i) * stride,
          Num.conj<S>(Num.read<S>(Num.at<S>(column, i)), conjugates),
        );
    }
    for (let i = end; i < size; i++) {
      const row = z + usize(i) * stride;
      for (
        let k = first, from = Num.at<S>(z, i) + usize(first) * stride;
        k < end;
        k++, from += stride
      )
        Num.write<S>(Num.at<S>(row, k), Num.conj<S>(Num.read<S>(from), conjugates));
    }
  }

  /** Hands out what is wanted of the columns from `head` to `last`. */
  private report(head: i32, last: i32, z: usize, stride: usize): void {
    const wanted = this.wanted;
    const places = this.places;
    const rows = this.columns.rowsOf(head);
    places[head] = 0;
    for (let i = 0, count = this.columns.length(head); i < count; i++) places[rows[i]] = i + 1;
    for (let j = head; j <= last; j++, z += stride) {
      for (let k = wanted.starts[j]; k < wanted.starts[j + 1]; k++)
        Num.write<S>(
          Num.at<S>(wanted.values, k),
          Num.read<S>(Num.at<S>(z, places[wanted.columns[k]])),
        );
    }
  }

  lead(): void {
    this.link();
    for (let last = this.columns.order - 1, turn = 0; last >= 0; last = this.heads[last] - 1) {
      const head = this.heads[last];
      const width = last + 1 - head;
      const size = this.columns.length(head) + 1;
      const stride = strideFor<S>(size);
      const z = borrow(bytesFor<S>(size, size));
      if (z === 0 || !(turn++ % 256 === 0 ? hasTime() : Member.isRunning())) return;
      if (size > width) this.inherit(last, Num.at<S>(z, width) + usize(width) * stride, stride);
      for (let end = width; end > 0; end -= BLOCK)
        this.invertBlock(head, z, size, max(0, end - BLOCK), end);
      this.report(head, last, z, stride);
      if (this.children[head] === 0) giveBack(z);
      else this.fronts[head] = i32(z);
    }
  }
}

/** A member's part in an inversion. One leads, and the others help with its products. */
export function invertColumns<S>(job: Inversion<S>, member: usize): void {
  join(job, member);
  if (atomic.xchg<i32>(changetype<usize>(job), 1, offsetof<Inversion<S>>("isLed")) !== 0) {
    help(changetype<ProductHelper<S>>(job));
    return;
  }
  job.lead();
  stop(FINISHED);
}
