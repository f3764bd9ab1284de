// y = A x for a matrix stored by diagonals.

// The table has, by ascending offset, (offset, address of the diagonal's entry for row 0).
import { Address } from "./job";
import { COMPLEX, Lanes, MIXED, REAL } from "./lanes";

@unmanaged
class DiagonalProduct {
  x: Address;
  y: Address;
  table: Address;
  count: usize;
  cols: usize;
}

class Diagonals {
  /** Rows `start` to `end`, in all of which the diagonals `first` to `last` lie inside A. */
  @inline static rows(
    x: usize,
    y: usize,
    first: usize,
    last: usize,
    start: usize,
    end: usize,
    mode: i32,
  ): void {
    const vectorShift: usize = mode === REAL ? 3 : 4;
    const valueShift: usize = mode === COMPLEX ? 4 : 3;
    // A complex row has two sums, and more than four in all would not fit in registers.
    const step: usize = mode === COMPLEX ? 2 : 64 >> vectorShift;
    let row = start;
    for (; row + step <= end; row += step) {
      const xRow = x + (row << vectorShift);
      let a = f64x2.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let diagonal = first; diagonal < last; diagonal += 8) {
        const source = xRow + (load<usize>(diagonal) << vectorShift);
        const values = load<usize>(diagonal, 4) + (row << valueShift);
        if (mode === REAL) {
          a = Lanes.addProduct(a, v128.load(values), v128.load(source));
          b = Lanes.addProduct(b, v128.load(values, 16), v128.load(source, 16));
          c = Lanes.addProduct(c, v128.load(values, 32), v128.load(source, 32));
          d = Lanes.addProduct(d, v128.load(values, 48), v128.load(source, 48));
        } else if (mode === MIXED) {
          a = Lanes.addProduct(a, v128.load64_splat(values), v128.load(source));
          b = Lanes.addProduct(b, v128.load64_splat(values, 8), v128.load(source, 16));
          c = Lanes.addProduct(c, v128.load64_splat(values, 16), v128.load(source, 32));
          d = Lanes.addProduct(d, v128.load64_splat(values, 24), v128.load(source, 48));
        } else {
          const a0 = v128.load(values);
          const x0 = v128.load(source);
          a = Lanes.addProduct(a, a0, x0);
          c = Lanes.addProduct(c, a0, Lanes.swap(x0));
          const a1 = v128.load(values, 16);
          const x1 = v128.load(source, 16);
          b = Lanes.addProduct(b, a1, x1);
          d = Lanes.addProduct(d, a1, Lanes.swap(x1));
        }
      }
      const target = y + (row << vectorShift);
      if (mode === COMPLEX) {
        v128.store(target, Lanes.join(a, c));
        v128.store(target, Lanes.join(b, d), 16);
        continue;
      }
      v128.store(target, a);
      v128.store(target, b, 16);
      v128.store(target, c, 32);
      v128.store(target, d, 48);
    }
    for (; row < end; row++) {
      let sum = f64x2.splat(0);
      for (let diagonal = first; diagonal < last; diagonal += 8) {
        const entry = Lanes.read(x + ((row + load<usize>(diagonal)) << vectorShift), mode === REAL);
        sum = f64x2.add(
          sum,
          Lanes.scale(load<usize>(diagonal, 4) + (row << valueShift), entry, mode),
        );
      }
      Lanes.write(y + (row << vectorShift), sum, mode === REAL);
    }
  }

  @inline static run(job: DiagonalProduct, start: i32, end: i32, mode: i32): void {
    const table = job.table;
    const tableEnd = table + (job.count << 3);
    const cols = <i32>job.cols;
    // Split the chunk where a diagonal enters the matrix on the left or leaves it on the right.
    for (let row = start; row < end; ) {
      let stop = end;
      let first = table;
      let last = tableEnd;
      for (; first < last && row + load<i32>(first) < 0; first += 8) {
        stop = min(stop, -load<i32>(first));
      }
      while (first < last && row + load<i32>(last - 8) >= cols) last -= 8;
      if (first < last) stop = min(stop, cols - load<i32>(last - 8));
      Diagonals.rows(job.x, job.y, first, last, row, stop, mode);
      row = stop;
    }
  }
}

export function diagonalsReal(job: DiagonalProduct, start: i32, end: i32, _sums: usize): void {
  Diagonals.run(job, start, end, REAL);
}

export function diagonalsMixed(job: DiagonalProduct, start: i32, end: i32, _sums: usize): void {
  Diagonals.run(job, start, end, MIXED);
}

export function diagonalsComplex(job: DiagonalProduct, start: i32, end: i32, _sums: usize): void {
  Diagonals.run(job, start, end, COMPLEX);
}
