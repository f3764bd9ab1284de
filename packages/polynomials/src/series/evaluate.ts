import { DenseMatrix } from "@favard/kernels";
import { checkInteger, checkNumber, checkOptions } from "@favard/kernels/internal-checks";
import { asReal, atPoints, checkSize, type Pointwise } from "../checks";
import type { EvaluationOptions } from "../derivative";
import { exponentOf, type ScaledNumber, timesPowerOfTwo } from "../numbers/scaled";
import { type Recurrence, termsOf } from "../recurrence/recurrence";
import { sweepBackward, sweepForward } from "./sweep";

function derivativeOf(options: EvaluationOptions): number {
  checkOptions(options, { derivative: checkInteger });
  return options.derivative ?? 0;
}

function polynomialOf(
  recurrence: Recurrence,
  degree: number,
  options: EvaluationOptions,
): (x: number, all?: Float64Array) => ScaledNumber {
  checkSize("degree", degree, 0);
  const [terms, derivative] = [termsOf(recurrence, degree), derivativeOf(options)];
  const start = { mantissa: recurrence.p0, exponent: 0 };
  return (x, all) => sweepForward(terms, start, x, derivative, all);
}

/**
 * The polynomial of the given degree, at one point or many. Nothing overflows on the way, and a
 * result beyond the range of doubles is ±∞.
 *
 * @example
 * evaluatePolynomial(legendreRecurrence(), 2, 0.5); // −0.125
 */
export function evaluatePolynomial<X extends number | ArrayLike<number>>(
  recurrence: Recurrence,
  degree: number,
  x: X,
  options: EvaluationOptions = {},
): Pointwise<X> {
  const polynomial = polynomialOf(recurrence, degree, options);
  return atPoints(x, (point) => {
    const { mantissa, exponent } = polynomial(point);
    return timesPowerOfTwo(mantissa, exponent);
  });
}

/** As {@link evaluatePolynomial} at one point, as a mantissa and a power of two that never overflow. */
export function evaluateScaledPolynomial(
  recurrence: Recurrence,
  degree: number,
  x: number,
  options: EvaluationOptions = {},
): ScaledNumber {
  checkNumber("x", x);
  const { mantissa, exponent } = polynomialOf(recurrence, degree, options)(x);
  const shift = exponentOf(mantissa);
  return { mantissa: mantissa * 2 ** -shift, exponent: mantissa === 0 ? 0 : exponent + shift };
}

/** An array for a number, and a matrix with a row a point for an array. */
export type BasisValues<X> = X extends number ? Float64Array : DenseMatrix<"real">;

/** The `count` values that `fill` writes for each point of the argument `x`. */
export function tabulate<X extends number | ArrayLike<number>>(
  x: X,
  count: number,
  fill: (x: number, values: Float64Array) => void,
): BasisValues<X> {
  if (typeof x === "number") checkNumber("x", x);
  const points = typeof x === "number" ? [x] : asReal("x", x);
  const table = DenseMatrix.zeros(count, points.length);
  for (let j = 0; j < points.length; j++) fill(points[j], table.column(j));
  return (typeof x === "number" ? table.data : table.transpose()) as BasisValues<X>;
}

/** `p₀` to `p_degree` at a point; at many points, their Vandermonde-like matrix. */
export function evaluateBasis<X extends number | ArrayLike<number>>(
  recurrence: Recurrence,
  degree: number,
  x: X,
  options: EvaluationOptions = {},
): BasisValues<X> {
  const polynomial = polynomialOf(recurrence, degree, options);
  return tabulate(x, degree + 1, polynomial);
}

/**
 * The sum `Σ cₖ pₖ`, at one point or many, by Clenshaw's recurrence.
 *
 * @example
 * evaluateSeries(chebyshevRecurrence(), [1, 0, 1], [0, 0.5]); // 2x²: [0, 0.5]
 */
export function evaluateSeries<X extends number | ArrayLike<number>>(
  recurrence: Recurrence,
  coefficients: ArrayLike<number>,
  x: X,
  options: EvaluationOptions = {},
): Pointwise<X> {
  const c = asReal("coefficients", coefficients);
  const [terms, derivative] = [
    termsOf(recurrence, Math.max(0, c.length - 1)),
    derivativeOf(options),
  ];
  return atPoints(x, (point) => {
    const { mantissa, exponent } = sweepBackward(terms, c, point, derivative);
    return timesPowerOfTwo(mantissa * recurrence.p0, exponent);
  });
}
