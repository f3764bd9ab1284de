// A first guess at the bounds that hold in a fit, where products cost far less than a solve.
import { clamped } from "./box";
import type { Objective } from "./objective";

/** The descent ends after so many steps, or once so many in a row have left the same bounds touched. */
const MAX_STEPS = 60;
const QUIET = 5;

/**
 * Accelerated projected gradients, with the momentum dropped whenever it points uphill.
 *
 * @see Beck and Teboulle, "A fast iterative shrinkage-thresholding algorithm for linear inverse problems" (2009)
 */
export function descend(objective: Objective): Float64Array {
  const { box, weights } = objective;
  const atZero = objective.slopeAt(new Float64Array(weights.length)).terms;
  // The row sums of |A|ᵀ|A|, without units, bound the curvature.
  const { terms } = objective.slopeAt(weights.map((weight) => objective.drive / weight));
  const strides = weights.map((weight, i) => objective.drive / weight / (terms[i] - atZero[i]));
  for (let i = 0; i < strides.length; i++)
    if (!(strides[i] > 0 && strides[i] < Infinity)) strides[i] = 0;
  const touches = (x: Float64Array, i: number): boolean =>
    x[i] === box.lower[i] || x[i] === box.upper[i];
  let x = clamped(box, new Float64Array(weights.length));
  let ahead = x;
  for (
    let step = 0, run = 0, quiet = 0;
    step < MAX_STEPS && quiet < QUIET && !objective.ending;
    step++
  ) {
    const slope = objective.gradientAt(ahead);
    const next = clamped(
      box,
      ahead.map((value, i) => value - strides[i] * slope[i]),
    );
    if (!next.every(Number.isFinite)) break;
    const rise = next.reduce((sum, value, i) => sum + slope[i] * (value - x[i]), 0);
    run = rise > 0 ? 0 : run + 1;
    quiet = next.every((_, i) => touches(next, i) === touches(x, i)) ? quiet + 1 : 0;
    ahead = next.map((value, i) => value + (run / (run + 3)) * (value - x[i]));
    x = next;
  }
  return x;
}
