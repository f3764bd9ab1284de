import { checkInteger, checkNumber } from "@favard/kernels/internal-checks";
import { atPoints, checkSize, type Pointwise } from "../checks";
import { DoubleDouble } from "../numbers/double-double";
import { scaledExp, timesPowerOfTwo } from "../numbers/scaled";
import { gegenbauerRecurrence } from "../recurrence/classical";
import { orthonormalRecurrence } from "../recurrence/forms";
import { sweepForward } from "../series/sweep";

/** Evaluates at the point `cos θ`, and writes the functions of degree `order` and up into `all`. */
export type LegendreSweep = (cos: number, sin: number, all?: Float64Array) => number;

/** The evaluator of an associated Legendre function, whose start `sinᵐ θ` may underflow. */
export function legendreSweep(degree: number, order: number): LegendreSweep {
  const recurrence = orthonormalRecurrence(gegenbauerRecurrence(order + 0.5));
  const terms = recurrence.terms(degree - order);
  return (cos, sin, all) => {
    const logSin = sin > 0.7 ? Math.log1p(-cos * cos) / 2 : Math.log(sin);
    const power =
      sin > 0
        ? scaledExp(new DoubleDouble(logSin).multiplyNumber(order))
        : { mantissa: Number(order === 0), exponent: 0 };
    const start = { mantissa: recurrence.p0 * power.mantissa, exponent: power.exponent };
    const { mantissa, exponent } = sweepForward(terms, start, cos, 0, all);
    return timesPowerOfTwo(mantissa, exponent);
  };
}

/** `√(1 − x²)`. */
export function sineOf(x: number): number {
  return Math.sqrt((1 - x) * (1 + x));
}

/** What turns an associated Legendre function times `cos mφ` or `sin mφ` into a unit harmonic. */
export function harmonicFactor(order: number): number {
  return 1 / Math.sqrt(order === 0 ? 2 * Math.PI : Math.PI);
}

/**
 * The associated Legendre function `Pₗᵐ`, at any degree, scaled to norm 1 on [−1, 1]. It is positive
 * near 1: there is no Condon–Shortley factor `(−1)ᵐ`.
 */
export function associatedLegendre<X extends number | ArrayLike<number>>(
  degree: number,
  order: number,
  x: X,
): Pointwise<X> {
  checkSize("degree", degree, 0);
  checkInteger("order", order, 0, degree);
  const sweep = legendreSweep(degree, order);
  return atPoints(x, (point) => {
    checkNumber("x", point, "a number from -1 to 1", (t) => Math.abs(t) <= 1);
    return sweep(point, sineOf(point));
  });
}

/**
 * The real spherical harmonic `Yₗₘ`, of norm 1 on the unit sphere: a positive multiple of
 * `associatedLegendre(l, |m|, cos θ)`, times `cos mφ` for `m ≥ 0` and `sin |m|φ` for `m < 0`.
 */
export function sphericalHarmonic(
  degree: number,
  order: number,
  colatitude: number,
  longitude: number,
): number {
  checkSize("degree", degree, 0);
  checkInteger("order", order, -degree, degree);
  checkNumber("colatitude", colatitude, "an angle from 0 to π", (t) => t >= 0 && t <= Math.PI);
  checkNumber("longitude", longitude);
  const m = Math.abs(order);
  const wave = order < 0 ? Math.sin(m * longitude) : Math.cos(m * longitude);
  const legendre = legendreSweep(degree, m)(Math.cos(colatitude), Math.sin(colatitude));
  return harmonicFactor(m) * legendre * wave;
}
