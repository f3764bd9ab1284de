// Substitution with a triangular matrix whose rows are divided by their diagonal entries:
//   yᵢ = dᵢ bᵢ − Σ tᵢⱼ yⱼ − aᵢ y_previous.
// Rows are stored in the order of the sweep. Each has in `values` dᵢ (unless `unit`), its tᵢⱼ and
// aᵢ, and in `columns` the number of its tᵢⱼ and their byte offsets in y. The neighbour aᵢ is kept
// apart so that the longest chain of dependent operations stays in a register.
import { COMPLEX, Lanes, MIXED, REAL } from "./lanes";

class Sweep {
  @inline static run(
    b: usize,
    y: usize,
    rows: i32,
    backward: bool,
    unit: bool,
    firstValue: usize,
    firstColumn: usize,
    mode: i32,
  ): void {
    const size: usize = mode === COMPLEX ? 16 : 8;
    const entry: i32 = mode === REAL ? 8 : 16;
    const step = backward ? -entry : entry;
    let at: usize = backward ? (rows - 1) * entry : 0;
    let values = firstValue;
    let columns = firstColumn;
    let previous = f64x2.splat(0);
    const stop = at + rows * step;
    if (rows === 0) return;
    do {
      let sum = Lanes.read(b + at, mode === REAL);
      if (!unit) {
        sum = Lanes.scale(values, sum, mode);
        values += size;
      }
      const end = columns + (load<usize>(columns) << 2);
      // In a long row, one chain of subtractions would set the pace.
      if (mode === REAL && columns + 16 <= end) {
        let a = f64x2.splat(0);
        let c = a;
        do {
          a = Lanes.addProduct(
            a,
            v128.load(values),
            Lanes.gather(y, load<usize>(columns, 4), load<usize>(columns, 8)),
          );
          c = Lanes.addProduct(
            c,
            v128.load(values, 16),
            Lanes.gather(y, load<usize>(columns, 12), load<usize>(columns, 16)),
          );
          columns += 16;
          values += 32;
        } while (columns + 16 <= end);
        a = f64x2.add(a, c);
        sum = f64x2.sub(sum, f64x2.add(a, Lanes.swap(a)));
      }
      for (; columns < end; columns += 4, values += size) {
        const known = Lanes.read(y + load<usize>(columns, 4), mode === REAL);
        sum = f64x2.sub(sum, Lanes.scale(values, known, mode));
      }
      previous = f64x2.sub(sum, Lanes.scale(values, previous, mode));
      Lanes.write(y + at, previous, mode === REAL);
      columns += 4;
      values += size;
      at += step;
    } while (at !== stop);
  }
}

export function sweepReal(
  b: usize,
  y: usize,
  rows: i32,
  backward: bool,
  unit: bool,
  values: usize,
  columns: usize,
): void {
  Sweep.run(b, y, rows, backward, unit, values, columns, REAL);
}

export function sweepMixed(
  b: usize,
  y: usize,
  rows: i32,
  backward: bool,
  unit: bool,
  values: usize,
  columns: usize,
): void {
  Sweep.run(b, y, rows, backward, unit, values, columns, MIXED);
}

export function sweepComplex(
  b: usize,
  y: usize,
  rows: i32,
  backward: bool,
  unit: bool,
  values: usize,
  columns: usize,
): void {
  Sweep.run(b, y, rows, backward, unit, values, columns, COMPLEX);
}
