import { atPoints, type Pointwise } from "../checks";
import {
  type FractionResult,
  type FractionStopping,
  type FractionTerm,
  forwardConvergents,
  runFraction,
} from "../ratios/continued-fraction";
import { monicTerms, rescaledCorrection } from "../ratios/newton";
import type { Recurrence } from "../recurrence/recurrence";

/** `newtonCorrection` with no rescaling, which gives NaN once the monic polynomial overflows. */
export function plainNewtonCorrection<X extends number | ArrayLike<number>>(
  recurrence: Recurrence,
  degree: number,
  x: X,
): Pointwise<X> {
  const terms = monicTerms(recurrence, degree);
  return atPoints(x, (point) => rescaledCorrection(terms, point, Infinity));
}

/** `continuedFraction` with no rescaling, which gives NaN once a convergent's two parts overflow. */
export function plainContinuedFraction(
  term: FractionTerm,
  options: FractionStopping = {},
): FractionResult {
  return runFraction(term, forwardConvergents(false), options);
}
