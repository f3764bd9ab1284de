// A matrix of single numbers in slices of four rows of like length, which are summed side by side.
// Its arrays are the rows of each slice, and pointers into its values and columns, by fours and
// ones. Where four consecutive rows have consecutive columns, as on a grid, one index serves all.
import { Address } from "@favard/kernels/assembly/core/job";
import { Lanes } from "@favard/kernels/assembly/core/lanes";
import { Job, Matrix, Words } from "../shared/matrix";
import { Step, Stored } from "./apply";

@unmanaged
class Slices {
  order: Address;
  valuePointers: Address;
  columnPointers: Address;
  values: Address = 0;
  columns: Address = 0;
}

/** Rows are sorted by length within windows of this many. */
const WINDOW: usize = 512;
/** Longer rows than this are not told apart. */
const LONGEST: usize = 126;

function lengthOf(A: Matrix, i: usize): usize {
  return Words.get(A.pointers, i + 1) - Words.get(A.pointers, i);
}

function sortWindow(A: Matrix, first: usize, last: usize, order: usize, next: usize): void {
  memory.fill(next, 0, 4 * LONGEST + 8);
  for (let i = first; i < last; i++) {
    const bucket = min(lengthOf(A, i), LONGEST) + 1;
    Words.set(next, bucket, Words.get(next, bucket) + 1);
  }
  for (let bucket: usize = 0; bucket < LONGEST; bucket++) {
    Words.set(next, bucket + 1, Words.get(next, bucket + 1) + Words.get(next, bucket));
  }
  for (let i = first; i < last; i++) {
    const bucket = min(lengthOf(A, i), LONGEST);
    const place = Words.get(next, bucket);
    Words.set(next, bucket, place + 1);
    Words.set(order, first + place, i);
  }
  // The last row is repeated to fill the last slice.
  for (let i = last; i & 3; i++) Words.set(order, i, Words.get(order, last - 1));
}

function isRegular(A: Matrix, rows: usize, length: usize): bool {
  const first = Words.get(rows, 0);
  for (let lane: usize = 0; lane < 4; lane++) {
    if (Words.get(rows, lane) !== first + lane || lengthOf(A, first + lane) !== length)
      return false;
  }
  const columns = A.columns + 4 * Words.get(A.pointers, first);
  for (let t: usize = 0; t < 3 * length; t++) {
    if (Words.get(columns, t + length) !== Words.get(columns, t) + 1) return false;
  }
  return true;
}

@unmanaged
class Slicing extends Job {
  A: Matrix;
  slices: Slices;
  isSingle: bool = false;
  scale: f64 = 0;
}

/** Orders the rows, and counts each slice's values and columns. Scratch: 64. */
export function planSlices(job: Slicing, start: usize, end: usize, scratch: usize): void {
  const A = job.A;
  const S = job.slices;
  const last = job.row(end);
  for (let i = job.row(start); i < last; i += 4) {
    if (i % WINDOW === 0) sortWindow(A, i, min(i + WINDOW, last), S.order, scratch);
    let length: usize = 0;
    for (let lane: usize = 0; lane < 4; lane++)
      length = max(length, lengthOf(A, Words.get(S.order, i + lane)));
    store<usize>(S.valuePointers + i, length, 4);
    store<usize>(
      S.columnPointers + i,
      isRegular(A, S.order + 4 * i, length) ? length : 4 * length,
      4,
    );
  }
}

/* */
export function fillSlices(job: Slicing, start: usize, end: usize, _sums: usize): void {
  const A = job.A;
  const S = job.slices;
  const isSingle = job.isSingle;
  const scale = job.scale;
  for (let i = job.row(start), last = job.row(end); i < last; i += 4) {
    const first = load<usize>(S.valuePointers + i);
    const length = load<usize>(S.valuePointers + i, 4) - first;
    const column = load<usize>(S.columnPointers + i);
    const lanes: usize = load<usize>(S.columnPointers + i, 4) - column === length ? 1 : 4;
    for (let lane: usize = 0; lane < 4; lane++) {
      const row = Words.get(S.order, i + lane);
      const stop = Words.get(A.pointers, row + 1);
      for (let t: usize = 0, k = Words.get(A.pointers, row); t < length; t++, k++) {
        const value = k < stop ? scale * load<f64>(A.values + 8 * k) : 0;
        const at: usize = 4 * (first + t) + lane;
        if (isSingle) store<f32>(S.values + 4 * at, <f32>value);
        else store<f64>(S.values + 8 * at, value);
        if (lane < lanes)
          Words.set(
            S.columns,
            column + lanes * t + lane,
            k < stop ? 8 * Words.get(A.columns, k) : 0,
          );
      }
    }
  }
}

class Sliced {
  /** Takes two rows from their products to `y`, as in `apply.ts`. */
  @inline static finish(job: Step, product: v128, first: usize, second: usize, adjoin: bool): void {
    let sum = f64x2.mul(product, f64x2.splat(job.scale));
    const z = job.z;
    const inverse = job.inverse;
    const base = job.base;
    if (z) sum = f64x2.add(sum, Sliced.read(z, first, second, adjoin));
    if (inverse) {
      sum = f64x2.mul(
        sum,
        f64x2.mul(f64x2.splat(job.weight), Sliced.read(inverse, first, second, adjoin)),
      );
    }
    if (base) sum = f64x2.add(sum, Sliced.read(base, first, second, adjoin));
    const y = job.y;
    if (adjoin) {
      v128.store(y + first, sum);
    } else {
      v128.store64_lane(y + first, sum, 0);
      v128.store64_lane(y + second, sum, 1);
    }
  }

  @inline static read(x: usize, first: usize, second: usize, adjoin: bool): v128 {
    return adjoin ? v128.load(x + first) : Lanes.gather(x, first, second);
  }

  @inline static run(job: Step, start: usize, end: usize, size: usize): void {
    const x = job.x;
    const S = changetype<Slices>(job.A);
    for (let i = job.row(start), last = job.row(end); i < last; i += 4) {
      const first = load<usize>(S.valuePointers + i);
      const length = load<usize>(S.valuePointers + i, 4) - first;
      let at = S.values + 4 * size * first;
      let index = S.columns + 4 * load<usize>(S.columnPointers + i);
      const stop = S.columns + 4 * load<usize>(S.columnPointers + i, 4);
      const rows = S.order + 4 * i;
      let upper = f64x2.splat(0);
      let lower = upper;
      if (length > 0 && stop - index === 4 * length) {
        do {
          const known = x + load<usize>(index);
          upper = Lanes.addProduct(upper, Stored.pair(at, size), v128.load(known));
          lower = Lanes.addProduct(lower, Stored.pair(at + 2 * size, size), v128.load(known, 16));
          at += 4 * size;
          index += 4;
        } while (index < stop);
        Sliced.finish(job, upper, 8 * load<usize>(rows), 0, true);
        Sliced.finish(job, lower, 8 * load<usize>(rows) + 16, 0, true);
        continue;
      }
      for (; index < stop; index += 16, at += 4 * size) {
        upper = Lanes.addProduct(
          upper,
          Stored.pair(at, size),
          Lanes.gather(x, load<usize>(index), load<usize>(index, 4)),
        );
        lower = Lanes.addProduct(
          lower,
          Stored.pair(at + 2 * size, size),
          Lanes.gather(x, load<usize>(index, 8), load<usize>(index, 12)),
        );
      }
      Sliced.finish(job, upper, 8 * load<usize>(rows), 8 * load<usize>(rows, 4), false);
      Sliced.finish(job, lower, 8 * load<usize>(rows, 8), 8 * load<usize>(rows, 12), false);
    }
  }
}

/** The job of `applyBlocks`, with slices for A. No input may be `y`, as a row may be repeated. */
export function applySlices(job: Step, start: usize, end: usize, _sums: usize): void {
  switch (<u32>job.isSingle) {
    case 0:
      Sliced.run(job, start, end, 8);
      break;
    default:
      Sliced.run(job, start, end, 4);
  }
}
