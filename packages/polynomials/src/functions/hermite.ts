import { checkChoice, checkOptions } from "@favard/kernels/internal-checks";
import { asReal, atPoints, checkSize, type Pointwise } from "../checks";
import { DoubleDouble } from "../numbers/double-double";
import { type ScaledNumber, scaledExp, timesPowerOfTwo } from "../numbers/scaled";
import { hermiteRecurrence } from "../recurrence/classical";
import { orthonormalRecurrence } from "../recurrence/forms";
import type { RecurrenceTerms } from "../recurrence/recurrence";
import { type BasisValues, tabulate } from "../series/evaluate";
import { sweepBackward, sweepForward } from "../series/sweep";
import { asymptoticHermiteFunction } from "./hermite-asymptotic";

/** Options of {@link hermiteFunction}. */
export interface HermiteFunctionOptions {
  /**
   * `"recurrence"`, the default, takes O(degree) operations a point. `"asymptotic"` takes O(1) for
   * a degree above 200 between the turning points `±√(2 degree + 1)`, with an error near
   * 1e-12, and uses the recurrence elsewhere.
   */
  readonly method?: "recurrence" | "asymptotic";
}

/** `x`, brought in to where every Hermite function is still 0 but `x²` cannot overflow. */
function tamed(x: number): number {
  return Math.max(-1e6, Math.min(x, 1e6));
}

function hermiteTerms(degree: number): RecurrenceTerms {
  return orthonormalRecurrence(hermiteRecurrence()).terms(degree);
}

/** `ψ₀(x)`, which may be far below the range of doubles. */
function groundState(x: number): ScaledNumber {
  const near = tamed(x);
  const { mantissa, exponent } = scaledExp(new DoubleDouble(near).multiplyNumber(-near / 2));
  return { mantissa: mantissa * Math.PI ** -0.25, exponent };
}

/**
 * The orthonormal Hermite function `ψₙ(x) = exp(−x²/2) Hₙ(x) / √(2ⁿ n! √π)`, at any degree.
 *
 * @see Webb and Maierhofer, Stable Hermite transforms via the Golub–Welsch algorithm (2026)
 */
export function hermiteFunction<X extends number | ArrayLike<number>>(
  degree: number,
  x: X,
  options: HermiteFunctionOptions = {},
): Pointwise<X> {
  checkSize("degree", degree, 0);
  checkOptions(options, {
    method: (name, value) => checkChoice(name, value, ["recurrence", "asymptotic"]),
  });
  let terms: RecurrenceTerms | undefined;
  function byRecurrence(point: number): number {
    terms ??= hermiteTerms(degree);
    const { mantissa, exponent } = sweepForward(terms, groundState(point), tamed(point));
    return timesPowerOfTwo(mantissa, exponent);
  }
  if (options.method !== "asymptotic") return atPoints(x, byRecurrence);
  return atPoints(x, (point) => asymptoticHermiteFunction(degree, point) ?? byRecurrence(point));
}

/**
 * `ψ₀` to `ψ_degree` at a point; at many points, a matrix with a row for each.
 *
 * @see Bunck, A fast algorithm for evaluation of normalized Hermite functions (2009)
 */
export function hermiteFunctions<X extends number | ArrayLike<number>>(
  degree: number,
  x: X,
): BasisValues<X> {
  checkSize("degree", degree, 0);
  const terms = hermiteTerms(degree);
  return tabulate(x, degree + 1, (point, all) =>
    sweepForward(terms, groundState(point), tamed(point), 0, all),
  );
}

/** The sum `Σ cₖ ψₖ`, at one point or many, by Clenshaw's recurrence. */
export function evaluateHermiteSeries<X extends number | ArrayLike<number>>(
  coefficients: ArrayLike<number>,
  x: X,
): Pointwise<X> {
  const c = asReal("coefficients", coefficients);
  const terms = hermiteTerms(Math.max(0, c.length - 1));
  return atPoints(x, (point) => {
    const [sum, start] = [sweepBackward(terms, c, tamed(point)), groundState(point)];
    return timesPowerOfTwo(sum.mantissa * start.mantissa, sum.exponent + start.exponent);
  });
}
