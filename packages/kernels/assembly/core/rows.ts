// y = A x for a matrix in compressed rows. It rounds as the slices do.
import { Sparse } from "./arrays";
import { Address } from "./job";
import { Lanes } from "./lanes";

@unmanaged
class RowProduct {
  x: Address;
  y: Address;
  A: Sparse;
}

/** Two rows at a time, whose sums do not wait for each other. */
export function rowsReal(job: RowProduct, start: i32, end: i32, _sums: usize): void {
  const starts = job.A.starts;
  const columns = job.A.columns;
  const values = job.A.values;
  const x = job.x;
  for (let i = start; i < end; i += 2) {
    const middle = starts[i + 1];
    const last = i + 1 < end ? starts[i + 2] : middle;
    let p = starts[i];
    let q = middle;
    let first: f64 = 0;
    let second: f64 = 0;
    for (const stop = min(middle, p + last - middle); p < stop; p++, q++) {
      first += load<f64>(values + 8 * usize(p)) * load<f64>(x + 8 * usize(columns[p]));
      second += load<f64>(values + 8 * usize(q)) * load<f64>(x + 8 * usize(columns[q]));
    }
    for (; p < middle; p++)
      first += load<f64>(values + 8 * usize(p)) * load<f64>(x + 8 * usize(columns[p]));
    for (; q < last; q++)
      second += load<f64>(values + 8 * usize(q)) * load<f64>(x + 8 * usize(columns[q]));
    store<f64>(job.y + 8 * usize(i), first);
    if (i + 1 < end) store<f64>(job.y + 8 * usize(i), second, 8);
  }
}

export function rowsComplex(job: RowProduct, start: i32, end: i32, _sums: usize): void {
  const starts = job.A.starts;
  const columns = job.A.columns;
  const values = job.A.values;
  const x = job.x;
  for (let i = start, k = starts[start]; i < end; i++) {
    let direct = f64x2.splat(0);
    let swapped = direct;
    for (const last = starts[i + 1]; k < last; k++) {
      const entry = v128.load(values + 16 * usize(k));
      const own = v128.load(x + 16 * usize(columns[k]));
      direct = Lanes.addProduct(direct, entry, own);
      swapped = Lanes.addProduct(swapped, entry, Lanes.swap(own));
    }
    v128.store(job.y + 16 * usize(i), Lanes.join(direct, swapped));
  }
}
