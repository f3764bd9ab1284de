import { checkSize } from "../checks";
import { DoubleDouble } from "../numbers/double-double";
import { freudCoefficients } from "../recurrence/half-range";
import { RuleDraft } from "./draft";
import { checkRuleOptions, type RuleOptions, type ScaledQuadratureRule, totalOf } from "./rule";
import { visitNodes } from "./twisted";

/** The `n`-point Gauss rule for the weight `exp(−x²)` on [0, ∞), in O(n²) operations. */
export function gaussHalfRangeHermite(n: number, options: RuleOptions = {}): ScaledQuadratureRule {
  checkSize("n", n);
  checkRuleOptions(options);
  // In t = √x the matrix has a zero diagonal, and so fixes even its smallest nodes to all digits.
  const offDiagonal = freudCoefficients(2 * n - 1)
    .subarray(1)
    .map(Math.sqrt);
  const draft = new RuleDraft(n, true);
  visitNodes({ diagonal: new Float64Array(2 * n), offDiagonal }, n, (k, t, mantissa, exponent) => {
    const x = new DoubleDouble(t).multiplyNumber(t);
    draft.set(k - n, x.high, mantissa, exponent, x.multiply(x));
  });
  return draft.finishScaled(totalOf(Math.sqrt(Math.PI) / 2, options));
}
