import type { Complex, Scalar } from "@favard/kernels";
import { checkLength, checkNumber, checkOptions } from "@favard/kernels/internal-checks";
import { add, mul, re } from "@favard/kernels/internal-data";
import { asReal, asWeights, atPoints, checkSize, type Pointwise } from "../checks";
import type { SzegoFit } from "../circle/series";
import { type EvaluationOptions, orderOf } from "../derivative";
import type { FitOptions } from "./polynomial";
import { SzegoFitter } from "./szego";

/** Options of trigonometric fits. */
export interface PeriodOptions {
  /** Default: 2π. */
  readonly period?: number;
}

/** `Σ cosines[j] cos jθ + sines[j] sin jθ`, with `θ = 2π x / period`. */
export interface TrigonometricFit {
  /** From the constant term. Like the sines, they are huge if the data leave a wide gap. */
  readonly cosines: Float64Array;
  /** The first is 0. */
  readonly sines: Float64Array;
  /** `√Σ weight |value − fit(node)|²`. */
  readonly residualNorm: number;
  /**
   * The fit or a derivative at one point or many, from the orthogonal basis, so that gaps do no harm.
   * A number in place of `options` is ignored, so that `points.map(fit.evaluate)` works.
   */
  evaluate<X extends number | ArrayLike<number>>(
    x: X,
    options?: EvaluationOptions | number,
  ): Pointwise<X>;
}

function checkPeriod(name: string, value: unknown): void {
  checkNumber(name, value, "a finite positive number", (x) => x > 0 && x < Infinity);
}

/** Fits a real trigonometric polynomial, a sample at a time, in O(degree) operations a sample. */
export class TrigonometricFitter {
  private readonly fitter: SzegoFitter;
  private readonly period: number;

  /** `degree` is the highest frequency, so there are `2 degree + 1` coefficients. */
  constructor(
    readonly degree: number,
    options: PeriodOptions = {},
  ) {
    checkSize("degree", degree, 0);
    checkOptions(options, { period: checkPeriod });
    this.period = options.period ?? 2 * Math.PI;
    this.fitter = new SzegoFitter(2 * degree);
  }

  /** Takes in a sample. Nodes may repeat. */
  add(node: number, value: number, weight = 1): this {
    checkNumber("node", node);
    checkNumber("value", value);
    // Times z to the degree, a trigonometric polynomial is an ordinary one.
    this.fitter.add(this.power(node, 1), mul(value, this.power(node, this.degree)), weight);
    return this;
  }

  /** The fit to the samples so far, of which `2 degree + 1` must differ within the period. */
  fit(): TrigonometricFit {
    const { degree } = this;
    const fit = this.fitter.fit();
    const upperHalf = fit.powerCoefficients().toArray().slice(degree);
    return {
      cosines: Float64Array.from(upperHalf, (c, j) => (j === 0 ? c.re : 2 * c.re)),
      sines: Float64Array.from(upperHalf, (c, j) => (j === 0 ? 0 : -2 * c.im)),
      residualNorm: fit.residualNorm,
      evaluate: (x, options) => atPoints(x, this.derivativeOf(fit, orderOf(options))),
    };
  }

  /** A derivative in `x` of `p(z) / zⁿ`, which is a sum of the `zʲ⁻ⁿ p⁽ʲ⁾(z)`. */
  private derivativeOf(p: SzegoFit, order: number): (x: number) => number {
    const rate = { re: 0, im: (2 * Math.PI) / this.period };
    let factors: Scalar[] = [1];
    for (let k = 0; k < order; k++) {
      factors = [...factors, 0].map((factor, j, old) =>
        mul(rate, add(mul(j - this.degree, factor), old[j - 1] ?? 0)),
      );
    }
    return (x) =>
      factors.reduce<number>((sum, factor, j) => {
        const slope = p.evaluate(this.power(x, 1), { derivative: j });
        return sum + re(mul(factor, mul(slope, this.power(x, j - this.degree))));
      }, 0);
  }

  /** `zᵏ` for the point `z` of the circle that stands for `x`. */
  private power(x: number, k: number): Complex {
    const turns = (x % this.period) / this.period;
    const angle = 2 * Math.PI * k * (turns - Math.round(turns));
    return { re: Math.cos(angle), im: Math.sin(angle) };
  }
}

/**
 * The least-squares trigonometric polynomial on any nodes, in O(degree) operations a node.
 *
 * @example
 * fitTrigonometric([0, 1, 2, 4], [0, 1, 2, 4].map(Math.sin), 1).sines; // [0, 1]
 */
export function fitTrigonometric(
  nodes: ArrayLike<number>,
  values: ArrayLike<number>,
  degree: number,
  options: FitOptions & PeriodOptions = {},
): TrigonometricFit {
  const [x, f] = [asReal("nodes", nodes), asReal("values", values)];
  checkLength("values", f.length, x.length, "as the nodes");
  checkOptions(options, { weights: asReal, period: checkPeriod });
  const fitter = new TrigonometricFitter(degree, { period: options.period });
  for (const [k, weight] of asWeights(options.weights, x.length).entries())
    fitter.add(x[k], f[k], weight);
  return fitter.fit();
}
