// Elimination a row at a time, over a pattern and an order of pivots that are already known (Davis and
// Palamadai Natarajan, 2010). It gives `L U`, or `Uᴴ D U`, where `U` has a unit diagonal.
import { Doubles, Ints, Sparse } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";
import { Lanes } from "@favard/kernels/assembly/core/lanes";
import { Num } from "@favard/kernels/assembly/dense/numbers";
import { CHOLESKY, LDL, LU } from "@favard/kernels/assembly/dense/panel";
import { fetchRows } from "../ordering/graph";
import { CACHED, Shape } from "./shape";

/** The values on a `Shape`. */
@unmanaged
export class Flat {
  shape: Shape;
  /** Whether `U` is mirrored with conjugation. */
  isHermitian: bool;
  /** The inverses of the pivots. */
  inverses: Address;
  pivots: Address;
  lower: Address;
  upper: Address;
  /** Where each row of `U` ends. */
  upperEnds: Ints;
  /** If `D` has 2×2 blocks, the entries above its diagonal. Their rows have 1 for their inverses. */
  couplings: Address = 0;
  /** Room for a row of complex numbers. */
  work: Address;
}

/**
 * Nothing is scaled, since scaling by powers of two would change no digit. Only the judging of the
 * pivots takes the columns at their `scales`, and for LU each row at the size of its largest entry.
 */
@unmanaged
export class Elimination {
  /** The pivots are refused if a multiplier is larger, or a pivot smaller beside its row. */
  mostMultiplier: f64;
  leastPivot: f64;
  /** They are also refused if a row's size has changed by more than this factor; 0 records the sizes. */
  mostDrift: f64;
  /** The smallest pivot so far, beside its row. */
  smallest: f64 = 1;
  kind: i32;
  flat: Flat;
  A: Sparse;
  /** By steps. */
  scales: Doubles;
  sizes: Doubles;
  /** For LU, each row's size over its pivot. */
  weights: Doubles;
}

/** Rows outside this range could overflow or underflow on the way, as they are not scaled. */
const TINY: f64 = 1e-100;
const HUGE: f64 = 1e100;

class Step {
  /** `Num.size` in both lanes. */
  @inline static size<S>(a: v128): v128 {
    return isVector<S>() ? f64x2.pmax(f64x2.abs(a), Lanes.swap(f64x2.abs(a))) : f64x2.abs(a);
  }

  @inline static at(array: Doubles, index: i32): v128 {
    return v128.load64_splat(changetype<usize>(array) + 8 * usize(index));
  }

  @inline static less<S>(x: v128, entry: usize, factor: v128): v128 {
    return f64x2.sub(x, Num.mul<S>(Num.read<S>(entry), factor));
  }

  /** Subtracts from the working row `width` rows of `U` from `j` on. Returns the largest weighted multiplier. */
  @inline static subtract<S>(
    job: Elimination,
    flat: Flat,
    shape: Shape,
    j: i32,
    tail: i32,
    width: i32,
    isLu: bool,
  ): v128 {
    const work = flat.work;
    const starts = shape.upperStarts.from(j);
    const u0 = Num.at<S>(flat.upper, starts[1] - tail);
    const u1 = width > 1 ? Num.at<S>(flat.upper, starts[2] - tail) : 0;
    const u2 = width > 2 ? Num.at<S>(flat.upper, starts[3] - tail) : 0;
    const u3 = width > 3 ? Num.at<S>(flat.upper, starts[4] - tail) : 0;
    let worst = f64x2.splat(0);
    let l0 = worst;
    let l1 = worst;
    let l2 = worst;
    let l3 = worst;
    if (isLu) {
      const own = Num.at<S>(work, j);
      const size = sizeof<S>();
      l0 = Num.read<S>(own);
      worst = f64x2.mul(Step.size<S>(l0), Step.at(job.weights, j));
      if (width > 1) {
        l1 = Step.less<S>(Num.read<S>(own + size), u0 - usize(width - 1) * size, l0);
        Num.write<S>(own + size, l1);
        worst = f64x2.pmax(worst, f64x2.mul(Step.size<S>(l1), Step.at(job.weights, j + 1)));
      }
      if (width > 2) {
        const back = usize(width - 2) * size;
        l2 = Step.less<S>(Step.less<S>(Num.read<S>(own + 2 * size), u0 - back, l0), u1 - back, l1);
        Num.write<S>(own + 2 * size, l2);
        worst = f64x2.pmax(worst, f64x2.mul(Step.size<S>(l2), Step.at(job.weights, j + 2)));
      }
      if (width > 3) {
        l3 = Step.less<S>(Step.less<S>(Num.read<S>(own + 3 * size), u0 - size, l0), u1 - size, l1);
        l3 = Step.less<S>(l3, u2 - size, l2);
        Num.write<S>(own + 3 * size, l3);
        worst = f64x2.pmax(worst, f64x2.mul(Step.size<S>(l3), Step.at(job.weights, j + 3)));
      }
    } else {
      l0 = Step.mirrored<S>(flat, u0, j);
      if (width > 1) l1 = Step.mirrored<S>(flat, u1, j + 1);
      if (width > 2) l2 = Step.mirrored<S>(flat, u2, j + 2);
      if (width > 3) l3 = Step.mirrored<S>(flat, u3, j + 3);
    }
    let column = shape.upperColumns.address(starts[1] - tail);
    const end = usize(tail) * sizeof<S>();
    let at: usize = 0;
    if (!isVector<S>() && tail > 1) {
      do {
        const first = usize(load<i32>(column)) << 3;
        const second = usize(load<i32>(column, 4)) << 3;
        let sum = f64x2.mul(v128.load(u0 + at), l0);
        if (width > 1) sum = Lanes.addProduct(sum, v128.load(u1 + at), l1);
        if (width > 2) sum = Lanes.addProduct(sum, v128.load(u2 + at), l2);
        if (width > 3) sum = Lanes.addProduct(sum, v128.load(u3 + at), l3);
        Lanes.scatter(work, first, second, f64x2.sub(Lanes.gather(work, first, second), sum));
        column += 8;
        at += 16;
      } while (at + 8 < end);
    }
    for (; at < end; at += sizeof<S>(), column += 4) {
      const to = Num.at<S>(work, load<i32>(column));
      let sum = Num.mul<S>(Num.read<S>(u0 + at), l0);
      if (width > 1) sum = f64x2.add(sum, Num.mul<S>(Num.read<S>(u1 + at), l1));
      if (width > 2) sum = f64x2.add(sum, Num.mul<S>(Num.read<S>(u2 + at), l2));
      if (width > 3) sum = f64x2.add(sum, Num.mul<S>(Num.read<S>(u3 + at), l3));
      Num.write<S>(to, f64x2.sub(Num.read<S>(to), sum));
      if (!isVector<S>()) break;
    }
    return worst;
  }

  /** The entry of `L` that mirrors one in row `j` of `U`. */
  @inline static mirrored<S>(flat: Flat, entry: usize, j: i32): v128 {
    const mirror = Num.conj<S>(Num.read<S>(entry), flat.isHermitian);
    return Num.mul<S>(mirror, Num.read<S>(Num.at<S>(flat.pivots, j)));
  }

  /** Moves the working row's entries in `columns`, from `p` to `end`, to `values`, times `factor` if `isScaled`. */
  @inline static gather<S>(
    work: usize,
    columns: Ints,
    values: usize,
    p: i32,
    end: i32,
    factor: v128,
    isScaled: bool,
  ): void {
    for (; p < end; p++) {
      const from = Num.at<S>(work, columns[p]);
      const value = Num.read<S>(from);
      Num.write<S>(from, f64x2.splat(0));
      Num.write<S>(Num.at<S>(values, p), isScaled ? Num.mul<S>(value, factor) : value);
    }
  }

  @inline static rows<S>(job: Elimination, first: i32, end: i32, kind: i32): bool {
    const flat = job.flat;
    const shape = flat.shape;
    const A = job.A;
    const work = flat.work;
    const runs = shape.runs;
    const columnOf = shape.columnOf;
    let smallest = job.smallest;
    for (let k = first; k < end; k++) {
      if (shape.order > CACHED && k % 32 === 0)
        fetchRows(A, shape.rowOrder, k, min(k + 32, end), sizeof<S>());
      const row = shape.rowOrder[k];
      const own = Num.at<S>(work, k);
      let largest = f64x2.splat(0);
      // In a symmetric row, what lands before the diagonal is never read.
      for (let p = A.starts[row], last = A.starts[row + 1]; p < last; p++) {
        const j = columnOf[A.columns[p]];
        const value = Num.read<S>(Num.at<S>(A.values, p));
        Num.write<S>(Num.at<S>(work, j), value);
        if (kind !== CHOLESKY)
          largest = f64x2.pmax(largest, f64x2.mul(Step.size<S>(value), Step.at(job.scales, j)));
      }
      const size = kind === CHOLESKY ? load<f64>(own) : f64x2.extract_lane(largest, 0);
      let worst = f64x2.splat(0);
      for (let r = shape.runStarts[k], last = shape.runStarts[k + 1]; r < last; r += 2) {
        const j = runs[r];
        const tail = runs[r + 1] >> 2;
        const more = runs[r + 1] & 3;
        const isLu = kind === LU;
        if (more === 0)
          worst = f64x2.pmax(worst, Step.subtract<S>(job, flat, shape, j, tail, 1, isLu));
        else if (more === 3)
          worst = f64x2.pmax(worst, Step.subtract<S>(job, flat, shape, j, tail, 4, isLu));
        else if (more === 1)
          worst = f64x2.pmax(worst, Step.subtract<S>(job, flat, shape, j, tail, 2, isLu));
        else worst = f64x2.pmax(worst, Step.subtract<S>(job, flat, shape, j, tail, 3, isLu));
      }
      const pivot = isVector<S>() && flat.isHermitian ? v128.load64_zero(own) : Num.read<S>(own);
      const inverse = Num.inverse<S>(pivot);
      const scaled = kind === CHOLESKY ? Num.real<S>(pivot) : Num.size<S>(pivot) * job.scales[k];
      Num.write<S>(own, f64x2.splat(0));
      Num.write<S>(Num.at<S>(flat.pivots, k), pivot);
      Num.write<S>(Num.at<S>(flat.inverses, k), inverse);
      const start = shape.upperStarts[k];
      const stop = shape.upperStarts[k + 1];
      Step.gather<S>(work, shape.upperColumns, flat.upper, start, stop, inverse, true);
      let limit = job.mostMultiplier;
      if (kind === LU) {
        Step.gather<S>(
          work,
          shape.lowerColumns,
          flat.lower,
          shape.lowerStarts[k],
          shape.lowerStarts[k + 1],
          inverse,
          false,
        );
        job.weights[k] = size * Num.size<S>(inverse);
        limit *= size;
      }
      if (kind === LDL) {
        for (let p = start; p < stop; p++) {
          const multiplier = Step.size<S>(Num.read<S>(Num.at<S>(flat.upper, p)));
          worst = f64x2.pmax(
            worst,
            f64x2.mul(multiplier, Step.at(job.scales, shape.upperColumns[p])),
          );
        }
        limit *= job.scales[k];
      }
      if (kind !== CHOLESKY) {
        if (job.mostDrift === 0) job.sizes[k] = size;
        else if (size > job.mostDrift * job.sizes[k] || job.sizes[k] > job.mostDrift * size)
          return false;
      }
      const share = scaled / size;
      const unscaled = Num.size<S>(pivot);
      const isInRange = size > TINY && size < HUGE && unscaled > TINY && unscaled < HUGE;
      if (!(isInRange && share >= job.leastPivot && f64x2.extract_lane(worst, 0) <= limit))
        return false;
      if (share < smallest) smallest = share;
    }
    job.smallest = smallest;
    return true;
  }
}

function choleskyRows<S>(job: Elimination, first: i32, end: i32): bool {
  return Step.rows<S>(job, first, end, CHOLESKY);
}

function ldlRows<S>(job: Elimination, first: i32, end: i32): bool {
  return Step.rows<S>(job, first, end, LDL);
}

function luRows<S>(job: Elimination, first: i32, end: i32): bool {
  return Step.rows<S>(job, first, end, LU);
}

/** Factors the rows from `first` to `end`. False if a pivot is refused. */
export function eliminateRows<S>(job: Elimination, first: i32, end: i32): bool {
  if (first === 0) {
    memory.fill(job.flat.work, 0, usize(job.flat.shape.order) * sizeof<S>());
    job.smallest = 1;
  }
  if (job.kind === LU) return luRows<S>(job, first, end);
  return job.kind === LDL ? ldlRows<S>(job, first, end) : choleskyRows<S>(job, first, end);
}
