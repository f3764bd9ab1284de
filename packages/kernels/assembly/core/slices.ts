// y = A x for a matrix stored in slices of four rows (sliced ELLPACK).

// A header is eight words: the byte offsets in y of its four rows, the address of its values, their
// end, the address of its columns, and whether all four rows have the same columns.
// Values go four at a time, one for each row; columns are byte offsets in x.
import { Address } from "./job";
import { COMPLEX, Lanes, MIXED, REAL } from "./lanes";

@unmanaged
class FourProducts {
  x0: Address;
  y0: Address;
  x1: Address;
  y1: Address;
  x2: Address;
  y2: Address;
  x3: Address;
  y3: Address;
  headers: Address;
}

@unmanaged
class SliceProduct {
  x: Address;
  y: Address;
  headers: Address;
}

class Slices {
  /** A slice of real rows. */
  @inline static real(slice: usize, x: usize, y: usize): void {
    const end = load<usize>(slice, 20);
    let values = load<usize>(slice, 16);
    let columns = load<usize>(slice, 24);
    let upper = f64x2.splat(0);
    let lower = upper;
    if (load<u32>(slice, 28)) {
      for (; values < end; values += 32, columns += 4) {
        const entry = v128.load64_splat(x + load<usize>(columns));
        upper = Lanes.addProduct(upper, v128.load(values), entry);
        lower = Lanes.addProduct(lower, v128.load(values, 16), entry);
      }
    } else {
      for (; values < end; values += 32, columns += 16) {
        const first = Lanes.gather(x, load<usize>(columns), load<usize>(columns, 4));
        const second = Lanes.gather(x, load<usize>(columns, 8), load<usize>(columns, 12));
        upper = Lanes.addProduct(upper, v128.load(values), first);
        lower = Lanes.addProduct(lower, v128.load(values, 16), second);
      }
    }
    Lanes.scatter(y, load<usize>(slice), load<usize>(slice, 4), upper);
    Lanes.scatter(y, load<usize>(slice, 8), load<usize>(slice, 12), lower);
  }

  /** Two rows of a slice, from `lane` on, times four vectors, which share each entry and index. */
  @inline static realByFour(slice: usize, job: FourProducts, lane: usize): void {
    const x0 = job.x0;
    const x1 = job.x1;
    const x2 = job.x2;
    const x3 = job.x3;
    const end = load<usize>(slice, 20);
    const next: usize = load<u32>(slice, 28) ? 0 : 4;
    const stride = 4 + 3 * next;
    let columns = load<usize>(slice, 24) + lane * next;
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (let values = load<usize>(slice, 16) + 8 * lane; values < end; values += 32) {
      const entries = v128.load(values);
      const first = load<usize>(columns);
      const second = load<usize>(columns + next);
      columns += stride;
      sum0 = Lanes.addProduct(sum0, entries, Lanes.gather(x0, first, second));
      sum1 = Lanes.addProduct(sum1, entries, Lanes.gather(x1, first, second));
      sum2 = Lanes.addProduct(sum2, entries, Lanes.gather(x2, first, second));
      sum3 = Lanes.addProduct(sum3, entries, Lanes.gather(x3, first, second));
    }
    const upper = load<usize>(slice + 4 * lane);
    const lower = load<usize>(slice + 4 * lane, 4);
    Lanes.scatter(job.y0, upper, lower, sum0);
    Lanes.scatter(job.y1, upper, lower, sum1);
    Lanes.scatter(job.y2, upper, lower, sum2);
    Lanes.scatter(job.y3, upper, lower, sum3);
  }

  /** The sum for a complex row, from its products with x and with x swapped. */
  @inline static join(direct: v128, swapped: v128, mode: i32): v128 {
    return mode === COMPLEX ? Lanes.join(direct, swapped) : direct;
  }

  /** Rows `lane` and `lane + 1` of a slice of complex vectors; four would not fit in registers. */
  @inline static pair(slice: usize, lane: usize, x: usize, y: usize, mode: i32): void {
    const size: usize = mode === COMPLEX ? 16 : 8;
    const end = load<usize>(slice, 20);
    const isShared = load<u32>(slice, 28) !== 0;
    const next: usize = isShared ? 0 : 4;
    const stride: usize = isShared ? 4 : 16;
    let values = load<usize>(slice, 16) + lane * size;
    let columns = load<usize>(slice, 24) + lane * next;
    let direct0 = f64x2.splat(0);
    let direct1 = direct0;
    let swapped0 = direct0;
    let swapped1 = direct0;
    if (values < end) {
      do {
        const x0 = v128.load(x + load<usize>(columns));
        const x1 = v128.load(x + load<usize>(columns + next));
        const a0 = mode === COMPLEX ? v128.load(values) : v128.load64_splat(values);
        const a1 = mode === COMPLEX ? v128.load(values, 16) : v128.load64_splat(values, 8);
        direct0 = Lanes.addProduct(direct0, a0, x0);
        direct1 = Lanes.addProduct(direct1, a1, x1);
        if (mode === COMPLEX) {
          swapped0 = Lanes.addProduct(swapped0, a0, Lanes.swap(x0));
          swapped1 = Lanes.addProduct(swapped1, a1, Lanes.swap(x1));
        }
        columns += stride;
        values += 4 * size;
      } while (values < end);
    }
    v128.store(y + load<usize>(slice + 4 * lane), Slices.join(direct0, swapped0, mode));
    v128.store(y + load<usize>(slice + 4 * lane, 4), Slices.join(direct1, swapped1, mode));
  }

  @inline static run(job: SliceProduct, start: usize, end: usize, mode: i32): void {
    const x = job.x;
    const y = job.y;
    const last = job.headers + (((end + 3) >> 2) << 5);
    for (let slice = job.headers + ((start >> 2) << 5); slice < last; slice += 32) {
      if (mode === REAL) Slices.real(slice, x, y);
      else for (let lane: usize = 0; lane < 4; lane += 2) Slices.pair(slice, lane, x, y, mode);
    }
  }
}

export function slicesReal(job: SliceProduct, start: usize, end: usize, _sums: usize): void {
  Slices.run(job, start, end, REAL);
}

export function slicesRealByFour(job: FourProducts, start: usize, end: usize, _sums: usize): void {
  const last = job.headers + (((end + 3) >> 2) << 5);
  for (let slice = job.headers + ((start >> 2) << 5); slice < last; slice += 32) {
    Slices.realByFour(slice, job, 0);
    Slices.realByFour(slice, job, 2);
  }
}

export function slicesMixed(job: SliceProduct, start: usize, end: usize, _sums: usize): void {
  Slices.run(job, start, end, MIXED);
}

export function slicesComplex(job: SliceProduct, start: usize, end: usize, _sums: usize): void {
  Slices.run(job, start, end, COMPLEX);
}
