// The barycentric formula. `table` holds the points of (0, 1), their weights, and as much room.
import { Address } from "@favard/kernels/assembly/core/job";
import { Lanes } from "@favard/kernels/assembly/core/lanes";

/** Bytes in the `POINTS` doubles of an expansion. */
const BYTES: usize = 160;
/** Added to a distance, this changes only zero, which spares the formula a branch. */
const NUDGE = 1e-60;

/** Leaves the terms of the formula at `t` in the table's spare room, and returns their sum. */
function findTerms(table: usize, t: f64): f64 {
  const position = f64x2.splat(t);
  const nudge = f64x2.splat(NUDGE);
  let sum = f64x2.splat(0);
  let p = table;
  do {
    const term = f64x2.div(
      v128.load(p, BYTES),
      f64x2.add(f64x2.sub(position, v128.load(p)), nudge),
    );
    v128.store(p, term, 2 * BYTES);
    sum = f64x2.add(sum, term);
    p += 16;
  } while (p < table + BYTES);
  return Lanes.total(sum);
}

/** The interpolant of the expansion at `values`, at `t`. */
export function interpolateAt(table: Address, values: Address, t: f64): f64 {
  const total = findTerms(table, t);
  let sum = f64x2.splat(0);
  let p: usize = 0;
  do {
    sum = Lanes.addProduct(sum, v128.load(table + p, 2 * BYTES), v128.load(values + p));
    p += 16;
  } while (p < BYTES);
  return Lanes.total(sum) / total;
}

/** The transpose: shares a charge at `t` among the expansion at `moments`. */
export function spreadAt(table: Address, moments: Address, t: f64, charge: f64): void {
  const factor = f64x2.splat(charge / findTerms(table, t));
  let p: usize = 0;
  do {
    v128.store(
      moments + p,
      Lanes.addProduct(v128.load(moments + p), factor, v128.load(table + p, 2 * BYTES)),
    );
    p += 16;
  } while (p < BYTES);
}

/** Writes the interpolant at `count` points of the box from `left` to `left + width`. */
export function interpolate(
  table: Address,
  values: Address,
  left: f64,
  width: f64,
  bases: Address,
  offsets: Address,
  results: Address,
  count: usize,
): void {
  for (let p: usize = 0; p < 8 * count; p += 8) {
    const t = (load<f64>(bases + p) - left + load<f64>(offsets + p)) / width;
    store<f64>(results + p, interpolateAt(table, values, t));
  }
}

/** Spreads `count` charges: into one expansion if `step` is zero, else each into its own. */
export function spread(
  table: Address,
  moments: Address,
  left: f64,
  width: f64,
  bases: Address,
  offsets: Address,
  charges: Address,
  count: usize,
  step: usize,
): void {
  for (let p: usize = 0; p < 8 * count; p += 8) {
    const t = (load<f64>(bases + p) - left + load<f64>(offsets + p)) / width;
    spreadAt(table, moments, t, load<f64>(charges + p));
    moments += step;
  }
}
