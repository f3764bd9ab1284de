import { unitaryEigen } from "@favard/eigen";
import { ArgumentRangeError, ComplexVector, type Scalar, type VectorInput } from "@favard/kernels";
import {
  checkLength,
  checkNumber,
  checkObject,
  checkOptions,
} from "@favard/kernels/internal-checks";
import { abs, add, div, mul } from "@favard/kernels/internal-data";
import { asReal } from "../checks";
import { complexEntries, nextSzego } from "./series";

/** A measure on the unit circle, by the recurrence of its Szegő polynomials. A `SzegoFit` is one. */
export interface CircleMeasure {
  /** Inside the unit circle. */
  readonly gamma: VectorInput;
  /** `√(1 − |γ|²)`. If left out it is computed, which loses the digits of small entries. */
  readonly sigma?: ArrayLike<number>;
  /** Default: 1. */
  readonly mass?: number;
}

/** `∫ f(z) dμ ≈ Σ weights[k] f(nodes[k])`, on the unit circle. */
export interface CircleRule {
  /** By ascending argument, from −π to π. */
  readonly nodes: ComplexVector;
  readonly weights: Float64Array;
}

/** Options of {@link gaussSzego}. */
export interface SzegoRuleOptions {
  /** The free last parameter is `−exp(i · angle)`, which turns the nodes about the circle. Default: 0. */
  readonly angle?: number;
}

/**
 * The Gauss–Szegő rule of `n` nodes from `n − 1` parameters, exact for `zᵏ` with `|k| < n`, in O(n²)
 * operations. The errors of its weights are small beside the mass.
 *
 * @example
 * gaussSzego({ gamma: [0, 0] }); // the cube roots of unity, each of weight 1/3
 */
export function gaussSzego(measure: CircleMeasure, options: SzegoRuleOptions = {}): CircleRule {
  checkObject("measure", measure);
  checkOptions(options, { angle: checkNumber });
  const { sigma, mass = 1 } = measure;
  const { angle = 0 } = options;
  checkNumber("mass", mass, "a finite positive number", (x) => x > 0 && x < Infinity);
  const inner = complexEntries("gamma", measure.gamma);
  if (sigma) checkLength("sigma", asReal("sigma", sigma).length, inner.length, "as gamma");
  const gamma = ComplexVector.from([...inner, { re: -Math.cos(angle), im: -Math.sin(angle) }]);
  const { values, weights } = unitaryEigen({ gamma, sigma });
  return { nodes: values, weights: weights.map((share) => mass * share) };
}

/** The measure with the moments `∫ zᵏ dμ` for `k = 0, 1, …`, by Levinson's recurrence. */
export function circleMeasure(
  moments: VectorInput,
): Required<CircleMeasure> & { readonly gamma: ComplexVector } {
  const mu = complexEntries("moments", moments);
  if (!(mu[0]?.re > 0 && mu[0].im === 0))
    throw new ArgumentRangeError("moments[0]", "a positive mass", JSON.stringify(mu[0]) ?? "none");
  const [gamma, sigma] = [ComplexVector.zeros(mu.length - 1), new Float64Array(mu.length - 1)];
  let monic: Scalar[] = [1];
  let square = mu[0].re;
  for (let k = 0; k < sigma.length; k++) {
    const next = div(
      monic.reduce((sum, entry, j) => add(sum, mul(entry, mu[j + 1])), 0),
      -square,
    );
    if (!(abs(next) < 1))
      throw new ArgumentRangeError(
        `moments[${k + 1}]`,
        "a moment of a positive measure",
        `one that gives |γ| = ${abs(next)}`,
      );
    gamma.set(k, next);
    sigma[k] = Math.sqrt((1 - abs(next)) * (1 + abs(next)));
    square *= sigma[k] ** 2;
    monic = nextSzego(monic, next);
  }
  return { gamma, sigma, mass: mu[0].re };
}
