import { checkChoice, checkOptions } from "@favard/kernels/internal-checks";
import { atPoints, checkSize, type Pointwise } from "../checks";
import { exponentOf } from "../numbers/scaled";
import { monicRecurrence } from "../recurrence/forms";
import { type Recurrence, type RecurrenceTerms, termsOf } from "../recurrence/recurrence";

/** Options of {@link newtonCorrection}. */
export interface NewtonOptions {
  /**
   * `"rescaled"`, the default, keeps the polynomial and its derivative in range by powers of two.
   * `"ratio"` runs a recurrence for their quotient, and never forms either.
   */
  readonly method?: "rescaled" | "ratio";
}

/** The terms of monic polynomials. */
export type MonicTerms = Pick<RecurrenceTerms, "diagonal" | "lower">;

/** `p(x) / p′(x)` for the last polynomial of `terms`. */
export type Correction = (terms: MonicTerms, x: number) => number;

/** A polynomial is stepped over if its part in the next is below this share. */
const SKIP_BELOW = 1e-5;

/** The correction by the recurrences for `p` and `p′`, rescaled when they stray by `limit` from 1. */
export function rescaledCorrection(
  { diagonal, lower }: MonicTerms,
  x: number,
  limit = Math.abs(x) > 1e200 ? 1 : 2 ** 128,
): number {
  const least = 1 / limit;
  let older = 0;
  let olderSlope = 0;
  let value = 1;
  let slope = 0;
  for (let k = 0; k < diagonal.length; k++) {
    const shifted = x - diagonal[k];
    const nextSlope = value + shifted * slope - lower[k] * olderSlope;
    const next = shifted * value - lower[k] * older;
    older = value;
    olderSlope = slope;
    value = next;
    slope = nextSlope;
    const size = Math.abs(value) + Math.abs(slope);
    if (size <= limit && size >= least) continue;
    const factor = 2 ** (-2 - exponentOf(size));
    older *= factor;
    olderSlope *= factor;
    value *= factor;
    slope *= factor;
  }
  return value === 0 ? 0 : value / slope;
}

/** The correction by the recurrences for `r = p′ₖ / pₖ`, `u = pₖ₋₁ / pₖ` and `v = p′ₖ₋₁ / pₖ`. */
function ratioCorrection({ diagonal, lower }: MonicTerms, x: number): number {
  const last = diagonal.length - 1;
  let r = 0;
  let u = 0;
  let v = 0;
  for (let k = 0; ; k++) {
    // Two consecutive polynomials and their derivatives, all divided by pₖ.
    let older = 1;
    let olderSlope = r;
    let value = x - diagonal[k] - lower[k] * u;
    let slope = 1 + (x - diagonal[k]) * r - lower[k] * v;
    if (k < last && Math.abs((x - diagonal[k + 1]) * value) < SKIP_BELOW * Math.abs(lower[k + 1])) {
      k++;
      older = value;
      olderSlope = slope;
      value = (x - diagonal[k]) * older - lower[k];
      slope = older + (x - diagonal[k]) * olderSlope - lower[k] * r;
    }
    // A zero that was not stepped over is one of every later polynomial.
    if (value === 0) return 0;
    if (k === last) return value / slope;
    r = slope / value;
    u = older / value;
    v = olderSlope / value;
  }
}

/** Throws unless `value` names a way to find the correction. */
export function checkNewtonMethod(name: string, value: unknown): void {
  checkChoice(name, value, ["rescaled", "ratio"]);
}

/** The function that finds the correction by `method`. */
export function correctionBy(method: NewtonOptions["method"]): Correction {
  return method === "ratio" ? ratioCorrection : rescaledCorrection;
}

/** The checked monic terms of the polynomial of a positive degree. */
export function monicTerms(recurrence: Recurrence, degree: number): MonicTerms {
  checkSize("degree", degree);
  return termsOf(monicRecurrence(recurrence), degree);
}

/**
 * Newton's correction `p(x) / p′(x)` for the polynomial of the given degree, at one point or many,
 * where `p` itself would overflow or underflow. It is infinite where `p` has an extremum.
 *
 * @see Gander and Gonnet, Polynomial recurrence, Newton correction and continued fractions
 * @example
 * newtonCorrection(legendreRecurrence(), 2, 1); // 1/3
 */
export function newtonCorrection<X extends number | ArrayLike<number>>(
  recurrence: Recurrence,
  degree: number,
  x: X,
  options: NewtonOptions = {},
): Pointwise<X> {
  checkOptions(options, { method: checkNewtonMethod });
  const [terms, correction] = [monicTerms(recurrence, degree), correctionBy(options.method)];
  return atPoints(x, (point) => correction(terms, point));
}
