import { hypot } from "@favard/kernels/internal-data";
import { checkSize } from "../checks";

/** Rotations of the columns `i + shift` and `i + shift + 1`, one for each row `i`. */
interface Sweep {
  readonly shift: number;
  readonly cosines: Float64Array;
  readonly sines: Float64Array;
}

/** Rotations move the entries of a row up to this many columns to the left of the diagonal. */
const REACH = 3;

function rotate(x: Float64Array, at: number, c: number, s: number): void {
  const [left, right] = [x[at], x[at + 1]];
  x[at] = c * left + s * right;
  x[at + 1] = c * right - s * left;
}

/**
 * The first `n` modified moments `∫ exp(−x²) Lₖ(x) dx` over [0, ∞), in O(n) operations. They are the
 * decaying solution of a four-term recurrence, found as a null vector of its band matrix.
 *
 * @see Laudadio, Mastronardi and Van Dooren, On computing modified moments for half-range Hermite
 * weights
 */
export function halfRangeHermiteMoments(n: number): Float64Array {
  checkSize("n", n);
  // The end of the null vector has no correct digit, and its error dies away over this many rows.
  const rows = n + 100 + Math.ceil(30 * Math.cbrt(n));
  const sweeps = [1, 0].map(
    (shift): Sweep => ({ shift, cosines: new Float64Array(rows), sines: new Float64Array(rows) }),
  );
  const row = new Float64Array(REACH + 3);
  for (let i = 0; i < rows; i++) {
    row.fill(0).set([-2 * i, 6 * i + 3, -6 * i - 8, 2 * i + 4], REACH - 1);
    // Each sweep clears one diagonal above the main one.
    for (const { shift, cosines, sines } of sweeps) {
      for (let j = Math.max(0, i - REACH); j < i; j++)
        rotate(row, REACH + shift + j - i, cosines[j], sines[j]);
      const length = hypot(row[REACH + shift], row[REACH + shift + 1]);
      cosines[i] = row[REACH + shift] / length;
      sines[i] = row[REACH + shift + 1] / length;
      rotate(row, REACH + shift, cosines[i], sines[i]);
    }
  }
  const moments = new Float64Array(rows + 2);
  moments[rows] = 1;
  for (const { shift, cosines, sines } of sweeps.toReversed())
    for (let i = rows - 1; i >= 0; i--) rotate(moments, i + shift, cosines[i], -sines[i]);
  return moments.subarray(0, n).map((entry) => (entry / moments[0]) * (Math.sqrt(Math.PI) / 2));
}
