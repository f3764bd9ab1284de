import { ArgumentRangeError } from "@favard/kernels";
import { checkNumber } from "@favard/kernels/internal-checks";
import { checkSize } from "../checks";
import { monicRecurrence } from "./forms";
import { type Recurrence, storedRecurrence, termsOf } from "./recurrence";

/** The result of {@link christoffelTransform}. */
export interface ChristoffelTransform {
  /** Monic. Its mass is negative if the shift is to the right of the weight. */
  readonly recurrence: Recurrence;
  /** The greatest relative change in a term, over that in the data. Infinite if a term is 0. */
  readonly conditionNumber: number;
  /**
   * Bounds the relative error of every term, to first order, if the given monic terms are exact.
   * Each rounding error in those adds half as much again.
   */
  readonly errorBound: number;
}

/** Throws if `pivot` shows that `shift` is a zero of the polynomial of that degree. */
export function checkPivot(pivot: number, shift: number, degree: number): void {
  if (pivot !== 0) return;
  const found = `${shift}, a zero of that of degree ${degree}`;
  throw new ArgumentRangeError("shift", "no zero of the polynomials", found);
}

/**
 * The first `n` terms for the weight multiplied by `x − shift`, from `n + 1` of the given ones, in
 * O(n) operations. The weights need not be positive.
 *
 * @throws ArgumentRangeError if `shift` is a zero of one of the polynomials.
 * @see Bueno and Dopico, A more accurate algorithm for computing the Christoffel transformation (2007)
 */
export function christoffelTransform(
  recurrence: Recurrence,
  shift: number,
  n: number,
): ChristoffelTransform {
  checkNumber("shift", shift);
  checkSize("n", n);
  const { diagonal: B, lower: G } = termsOf(monicRecurrence(recurrence), n + 1);
  const { abs } = Math;
  const [b, g] = [new Float64Array(n), new Float64Array(n)];
  // `l` is the multiplier of the LU factorisation; the next two are its sensitivities.
  let [l, lCondition, lByShift, conditionNumber] = [0, 0, 0, 0];
  for (let k = 0; k < n; k++) {
    const t = B[k] - l;
    const pivot = t - shift;
    checkPivot(pivot, shift, k + 1);
    if (k > 0) {
      g[k] = pivot * l;
      const byData = (abs(l) + abs(B[k]) + abs(pivot - l) * lCondition) / abs(pivot);
      const byShift = l === 0 ? 0 : abs((shift / g[k]) * ((pivot - l) * lByShift - l));
      conditionNumber = Math.max(conditionNumber, byData + byShift);
    }
    const pivotCondition = (abs(B[k]) + abs(l) * (1 + lCondition)) / abs(pivot);
    l = G[k + 1] / pivot;
    b[k] = t + l;
    const change =
      abs(l) +
      abs(l - pivot) * pivotCondition +
      abs((shift / pivot) * (l + (l - pivot) * lByShift));
    if (change > 0) conditionNumber = Math.max(conditionNumber, change / abs(b[k]));
    lCondition = 1 + pivotCondition;
    lByShift = (l / pivot) * (1 + lByShift);
  }
  const mass = recurrence.mass * (B[0] - shift);
  return {
    recurrence: storedRecurrence({ upper: b.map(() => 1), diagonal: b, lower: g }, { mass }),
    conditionNumber,
    errorBound: Number.EPSILON * (1 + conditionNumber),
  };
}
