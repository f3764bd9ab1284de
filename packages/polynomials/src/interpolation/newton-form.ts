import { scaleToUnit } from "../numbers/scaled";
import { type Recurrence, termsOf } from "../recurrence/recurrence";
import { finiteCoefficients, multiplyByFactor } from "../series/convert";

/** Newton's form, multiplied out by Horner's scheme. Overwrites `a`, the values. */
export function expandNewtonForm(
  recurrence: Recurrence,
  x: Float64Array,
  a: Float64Array,
): Float64Array {
  const n = x.length;
  const terms = termsOf(recurrence, Math.max(0, n - 1));
  // Divided differences grow geometrically with their order, so each order has its own scale.
  const shifts = new Float64Array(n + 1);
  for (let k = 1; k < n; k++) {
    for (let i = n - 1; i >= k; i--) a[i] = (a[i] - a[i - 1]) / (x[i] - x[i - k]);
    shifts[k] = scaleToUnit(a.subarray(k));
  }
  let c: Float64Array = new Float64Array(0);
  for (let k = n - 1; k >= 0; k--) {
    c = multiplyByFactor(terms, c, x[k]);
    const factor = 2 ** shifts[k + 1];
    for (let j = 0; j < c.length; j++) c[j] *= factor;
    c[0] += a[k] / recurrence.p0;
  }
  return finiteCoefficients("recurrence", c);
}
