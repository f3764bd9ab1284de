// y = A x for a matrix stored in slices of four rows (sliced ELLPACK).
// Job: x, y, the slice headers.
// A header is eight words: the byte offsets in y of its four rows, the address of its values, their
// end, the address of its columns, and whether all four rows have the same columns.
// Values go four at a time, one for each row; columns are byte offsets in x.
import { word } from "./job";
import { COMPLEX, Lanes, MIXED, REAL } from "./lanes";

class Slices {
  @inline static gather(x: usize, first: usize, second: usize): v128 {
    return v128.load64_lane(x + second, v128.load64_zero(x + first), 1);
  }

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
        const first = Slices.gather(x, load<usize>(columns), load<usize>(columns, 4));
        const second = Slices.gather(x, load<usize>(columns, 8), load<usize>(columns, 12));
        upper = Lanes.addProduct(upper, v128.load(values), first);
        lower = Lanes.addProduct(lower, v128.load(values, 16), second);
      }
    }
    v128.store64_lane(y + load<usize>(slice), upper, 0);
    v128.store64_lane(y + load<usize>(slice, 4), upper, 1);
    v128.store64_lane(y + load<usize>(slice, 8), lower, 0);
    v128.store64_lane(y + load<usize>(slice, 12), lower, 1);
  }

  @inline static complex(slice: usize, x: usize, y: usize, mode: i32): void {
    const size: usize = mode === COMPLEX ? 16 : 8;
    const end = load<usize>(slice, 20);
    const lane: usize = load<u32>(slice, 28) ? 0 : 4;
    let columns = load<usize>(slice, 24);
    // The products with the real and the imaginary parts of A are joined once, at the end.
    let re0 = f64x2.splat(0);
    let re1 = re0;
    let re2 = re0;
    let re3 = re0;
    let im0 = re0;
    let im1 = re0;
    let im2 = re0;
    let im3 = re0;
    for (let values = load<usize>(slice, 16); values < end; values += 4 * size) {
      const x0 = v128.load(x + load<usize>(columns));
      const x1 = v128.load(x + load<usize>(columns + lane));
      const x2 = v128.load(x + load<usize>(columns + 2 * lane));
      const x3 = v128.load(x + load<usize>(columns + 3 * lane));
      columns += 4 + 3 * lane;
      re0 = Lanes.addProduct(re0, v128.load64_splat(values), x0);
      re1 = Lanes.addProduct(re1, v128.load64_splat(values + size), x1);
      re2 = Lanes.addProduct(re2, v128.load64_splat(values + 2 * size), x2);
      re3 = Lanes.addProduct(re3, v128.load64_splat(values + 3 * size), x3);
      if (mode === COMPLEX) {
        im0 = Lanes.addProduct(im0, v128.load64_splat(values, 8), x0);
        im1 = Lanes.addProduct(im1, v128.load64_splat(values, 24), x1);
        im2 = Lanes.addProduct(im2, v128.load64_splat(values, 40), x2);
        im3 = Lanes.addProduct(im3, v128.load64_splat(values, 56), x3);
      }
    }
    v128.store(y + load<usize>(slice), f64x2.add(re0, Lanes.timesI(im0)));
    v128.store(y + load<usize>(slice, 4), f64x2.add(re1, Lanes.timesI(im1)));
    v128.store(y + load<usize>(slice, 8), f64x2.add(re2, Lanes.timesI(im2)));
    v128.store(y + load<usize>(slice, 12), f64x2.add(re3, Lanes.timesI(im3)));
  }

  @inline static run(job: usize, start: usize, end: usize, mode: i32): void {
    const x = word(job, 0);
    const y = word(job, 1);
    const last = word(job, 2) + (((end + 3) >> 2) << 5);
    for (let slice = word(job, 2) + ((start >> 2) << 5); slice < last; slice += 32) {
      if (mode === REAL) Slices.real(slice, x, y);
      else Slices.complex(slice, x, y, mode);
    }
  }
}

export function slicesReal(job: usize, start: usize, end: usize, _sums: usize): void {
  Slices.run(job, start, end, REAL);
}

export function slicesMixed(job: usize, start: usize, end: usize, _sums: usize): void {
  Slices.run(job, start, end, MIXED);
}

export function slicesComplex(job: usize, start: usize, end: usize, _sums: usize): void {
  Slices.run(job, start, end, COMPLEX);
}
