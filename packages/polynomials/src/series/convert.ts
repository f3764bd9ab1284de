import { ArgumentRangeError } from "@favard/kernels";
import { findNonFinite } from "@favard/kernels/internal-checks";
import { asReal } from "../checks";
import { type Recurrence, type RecurrenceTerms, termsOf } from "../recurrence/recurrence";

/** The coefficients of `(x − root) Σ cₖ pₖ`, which are one more. */
export function multiplyByFactor(
  { upper, diagonal, lower }: RecurrenceTerms,
  c: Float64Array,
  root: number,
): Float64Array {
  const product = new Float64Array(c.length + 1);
  for (let k = 0; k < c.length; k++) {
    if (k > 0) product[k - 1] += lower[k] * c[k];
    product[k] += (diagonal[k] - root) * c[k];
    product[k + 1] = upper[k] * c[k];
  }
  return product;
}

/** `coefficients`, unless the basis called `name` has made one of them overflow. */
export function finiteCoefficients(name: string, coefficients: Float64Array): Float64Array {
  const bad = findNonFinite(coefficients);
  if (bad < 0) return coefficients;
  throw new ArgumentRangeError(
    name,
    "a basis in which the coefficients are within the range of doubles",
    `an overflow in coefficient ${bad}`,
  );
}

/**
 * The coefficients in the basis `to` of a series in the basis `from`, in O(n²) operations.
 *
 * @example
 * convertSeries(chebyshevRecurrence(), monomialRecurrence(), [0, 0, 1]); // [−1, 0, 2]
 */
export function convertSeries(
  from: Recurrence,
  to: Recurrence,
  coefficients: ArrayLike<number>,
): Float64Array {
  const c = asReal("coefficients", coefficients);
  const degree = Math.max(0, c.length - 1);
  const [source, target] = [termsOf(from, degree, "from"), termsOf(to, degree, "to")];
  // Clenshaw's recurrence, on polynomials in the target basis.
  let newer: Float64Array = new Float64Array(0);
  let older = newer;
  for (let k = c.length - 1; k >= 0; k--) {
    const next = multiplyByFactor(target, newer, source.diagonal[k]);
    for (let j = 0; j < older.length; j++) next[j] -= source.lower[k + 1] * older[j];
    next[0] += c[k] / to.p0;
    const divisor = k > 0 ? source.upper[k - 1] : 1 / from.p0;
    for (let j = 0; j < next.length; j++) next[j] /= divisor;
    [older, newer] = [newer, next];
  }
  return finiteCoefficients("to", newer);
}
