import { ArgumentRangeError, type Complex, type Scalar } from "@favard/kernels";
import {
  checkBoolean,
  checkFunction,
  checkLength,
  checkNumber,
  checkObject,
  checkOptions,
  checkScalar,
} from "@favard/kernels/internal-checks";
import { asReal } from "../checks";
import { DoubleDouble } from "../numbers/double-double";

/** `∫ f(x) weight(x) dx ≈ Σ weights[k] f(nodes[k])`. */
export interface QuadratureRule {
  /** Ascending. */
  readonly nodes: Float64Array;
  /** Those below the range of doubles are 0. */
  readonly weights: Float64Array;
}

/** A rule on an unbounded interval, where the far weights underflow. */
export interface ScaledQuadratureRule extends QuadratureRule {
  /** The weights without their decay: times `eˣ` for Laguerre's, `exp(x²)` for Hermite's. */
  readonly scaledWeights: Float64Array;
}

/** Options of every Gauss rule. */
export interface RuleOptions {
  /** Makes the weights sum to 1, as for a probability distribution. Default: `false`. */
  readonly normalize?: boolean;
}

/** What the weights should sum to, for a weight function whose integral is `mass`. */
export function totalOf(mass: number, { normalize }: RuleOptions): number {
  if (normalize) return 1;
  if (Number.isFinite(mass)) return mass;
  throw new ArgumentRangeError(
    "normalize",
    "true, since the weights of these parameters are beyond the range of doubles",
    "false",
  );
}

/** Throws unless `options` are {@link RuleOptions}. */
export function checkRuleOptions(options: RuleOptions): void {
  checkOptions(options, { normalize: checkBoolean });
}

function asRule(rule: QuadratureRule): QuadratureRule {
  checkObject("rule", rule);
  const [nodes, weights] = [asReal("rule.nodes", rule.nodes), asReal("rule.weights", rule.weights)];
  checkLength("rule.weights", weights.length, nodes.length, "as the nodes");
  return { nodes, weights };
}

/**
 * A rule on [−1, 1] moved to [a, b]. The weight function moves with it and keeps its values, so the
 * weights are multiplied by `(b − a) / 2`.
 */
export function mapRule(rule: QuadratureRule, a: number, b: number): QuadratureRule {
  const { nodes, weights } = asRule(rule);
  checkNumber("a", a);
  checkNumber("b", b, `a finite number above ${a}`, (x) => x > a && x < Infinity);
  const outside = nodes.find((x) => Math.abs(x) > 1);
  if (outside !== undefined || "scaledWeights" in rule) {
    throw new ArgumentRangeError(
      "rule",
      "a rule on [-1, 1]",
      outside === undefined ? "one on an unbounded interval" : `the node ${outside}`,
    );
  }
  const radius = b / 2 - a / 2;
  return {
    // Measured from the nearer end, no node leaves the interval.
    nodes: nodes.map((x) =>
      x < -0.5 ? a + radius * (1 + x) : x > 0.5 ? b - radius * (1 - x) : a / 2 + b / 2 + radius * x,
    ),
    weights: weights.map((weight) => radius * weight),
  };
}

/**
 * The sum of a real or complex `f` by a rule, compensated for rounding. `f` is not called where the
 * weight is 0.
 *
 * @example
 * integrate(Math.sin, mapRule(gaussLegendre(20), 0, Math.PI)); // 2
 */
export function integrate(f: (x: number) => number, rule: QuadratureRule): number;
export function integrate(f: (x: number) => Complex, rule: QuadratureRule): Complex;
export function integrate(f: (x: number) => Scalar, rule: QuadratureRule): Scalar;
export function integrate(f: (x: number) => Scalar, rule: QuadratureRule): Scalar {
  checkFunction("f", f);
  const { nodes, weights } = asRule(rule);
  const real = new DoubleDouble();
  let imaginary: DoubleDouble | undefined;
  for (let k = 0; k < nodes.length; k++) {
    if (weights[k] === 0) continue;
    const value = f(nodes[k]);
    if (typeof value === "number") {
      if (!Number.isFinite(value)) checkNumber(`f(${nodes[k]})`, value);
      real.addNumber(weights[k] * value);
      continue;
    }
    if (!(Number.isFinite(value?.re) && Number.isFinite(value.im)))
      checkScalar(`f(${nodes[k]})`, value);
    imaginary ??= new DoubleDouble();
    real.addNumber(weights[k] * value.re);
    imaginary.addNumber(weights[k] * value.im);
  }
  for (const part of [real, imaginary ?? real])
    checkNumber("f", part.high, "an integral within the range of doubles");
  return imaginary ? { re: real.high, im: imaginary.high } : real.high;
}
