import { exponentOf, type ScaledNumber, timesPowerOfTwo } from "../numbers/scaled";
import type { RecurrenceTerms } from "../recurrence/recurrence";

/** Two consecutive members of a recurrence, with their derivatives, times a shared power of two. */
class Pair {
  readonly newer: Float64Array;
  readonly older: Float64Array;
  private readonly limit: number;
  exponent = 0;

  constructor(
    derivative: number,
    private readonly x: number,
    private readonly minExponent: number,
  ) {
    this.newer = new Float64Array(derivative + 1);
    this.older = new Float64Array(derivative + 1);
    this.limit = Math.abs(x) > 1e200 ? 1 : 2 ** 64;
  }

  /** Moves on to `((x − diagonal) newer − lower older + constant) / divisor`. */
  step(diagonal: number, lower: number, constant: number, divisor: number): void {
    const { newer, older } = this;
    const shifted = this.x - diagonal;
    let size = 0;
    for (let j = newer.length - 1; j >= 0; j--) {
      const source = j > 0 ? j * newer[j - 1] : constant;
      const next = (shifted * newer[j] - lower * older[j] + source) / divisor;
      older[j] = newer[j];
      newer[j] = next;
      size += Math.abs(next) + Math.abs(older[j]);
    }
    if (size > this.limit || (size < 2 ** -64 && this.exponent > this.minExponent))
      this.rescale(size);
  }

  private rescale(size: number): void {
    const shift = Math.max(exponentOf(size), this.minExponent - this.exponent);
    const factor = 2 ** -shift;
    for (let j = 0; j < this.newer.length; j++) {
      this.newer[j] *= factor;
      this.older[j] *= factor;
    }
    this.exponent += shift;
  }
}

/**
 * A derivative of the last polynomial of `terms` at `x`, by the recurrence from `p₀ = start`. Those
 * of all the polynomials go into `all`, if it is given.
 */
export function sweepForward(
  { upper, diagonal, lower }: RecurrenceTerms,
  start: ScaledNumber,
  x: number,
  derivative = 0,
  all?: Float64Array,
): ScaledNumber {
  const n = diagonal.length;
  if (derivative > n) return { mantissa: 0, exponent: 0 };
  const pair = new Pair(derivative, x, -Infinity);
  pair.newer[0] = start.mantissa;
  pair.exponent = start.exponent;
  for (let k = 0; k <= n; k++) {
    if (all) all[k] = timesPowerOfTwo(pair.newer[derivative], pair.exponent);
    if (k < n) pair.step(diagonal[k], lower[k], 0, upper[k]);
  }
  return { mantissa: pair.newer[derivative], exponent: pair.exponent };
}

/** A derivative of `Σ cₖ pₖ / p₀` at `x`, by Clenshaw's recurrence. */
export function sweepBackward(
  { upper, diagonal, lower }: RecurrenceTerms,
  c: Float64Array,
  x: number,
  derivative = 0,
): ScaledNumber {
  const degree = c.length - 1;
  if (derivative > degree) return { mantissa: 0, exponent: 0 };
  // Scaling up further could make the next coefficient overflow.
  const pair = new Pair(derivative, x, 0);
  for (let k = degree; k >= 0; k--) {
    const constant = timesPowerOfTwo(c[k], -pair.exponent);
    pair.step(
      k < degree ? diagonal[k] : 0,
      k + 1 < degree ? lower[k + 1] : 0,
      constant,
      k > 0 ? upper[k - 1] : 1,
    );
  }
  return { mantissa: pair.newer[derivative], exponent: pair.exponent };
}
