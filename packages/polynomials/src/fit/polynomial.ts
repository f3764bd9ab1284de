import { checkLength, checkOptions } from "@favard/kernels/internal-checks";
import { asReal, asWeights, atPoints, checkSize, type Pointwise } from "../checks";
import type { EvaluationOptions } from "../derivative";
import { reduceMeasure } from "../recurrence/discrete";
import type { Recurrence } from "../recurrence/recurrence";
import { evaluateSeries } from "../series/evaluate";

/** Options of every least-squares fit. */
export interface FitOptions {
  /** The fit minimises `Σ weight |value − fit(node)|²`. Default: ones. */
  readonly weights?: ArrayLike<number>;
}

/** The result of {@link fitPolynomial}. */
export interface PolynomialFit {
  /** The polynomials that are orthonormal on the data. */
  readonly recurrence: Recurrence;
  /** In that basis, so the fit of any lower degree is a leading part. */
  readonly coefficients: Float64Array;
  /** `√Σ weight |value − fit(node)|²`. */
  readonly residualNorm: number;
  /** The fit or a derivative, at one point or many. */
  evaluate<X extends number | ArrayLike<number>>(x: X, options?: EvaluationOptions): Pointwise<X>;
}

/**
 * The least-squares polynomial, by rotations in O(degree) operations a node; no Vandermonde matrix
 * is formed. Nodes may repeat. For powers of `x`, pass the result to `convertSeries`.
 *
 * @example
 * fitPolynomial([0, 1, 2], [0, 2, 1], 1).evaluate(3); // 2
 */
export function fitPolynomial(
  nodes: ArrayLike<number>,
  values: ArrayLike<number>,
  degree: number,
  options: FitOptions = {},
): PolynomialFit {
  const [points, f] = [asReal("nodes", nodes), asReal("values", values)];
  checkLength("values", f.length, points.length, "as the nodes");
  checkSize("degree", degree, 0);
  checkOptions(options, { weights: asReal });
  const { updater, origin } = reduceMeasure(
    points,
    asWeights(options.weights, f.length),
    degree + 1,
    f,
  );
  const { coefficients, residualNorm } = updater;
  const local = updater.recurrence();
  function evaluate<X extends number | ArrayLike<number>>(
    x: X,
    evaluation?: EvaluationOptions,
  ): Pointwise<X> {
    const moved: number | Float64Array = atPoints(x, (point) => point - origin);
    return evaluateSeries<number | Float64Array>(
      local,
      coefficients,
      moved,
      evaluation,
    ) as Pointwise<X>;
  }
  return { recurrence: updater.recurrence(origin), coefficients, residualNorm, evaluate };
}
