import { DoubleDouble } from "../numbers/double-double";
import { exponentOf } from "../numbers/scaled";

/**
 * `σ y″ + τ y′ + λ y = 0`, with `σ = σ₀ + σ₁ t + σ₂ t²` and `τ = τ₀ + τ₁ t`. Each classical
 * polynomial solves such an equation, and its Gauss weights are proportional to `1 / (σ y′²)`.
 */
export interface Equation {
  readonly degree: number;
  readonly sigma: readonly [number, number, number];
  readonly tau: readonly [DoubleDouble, DoubleDouble];
}

/** A point of a solution: `y` and `y′` are `value` and `slope` times `2^exponent`. */
export interface SolutionPoint {
  t: number;
  readonly value: DoubleDouble;
  readonly slope: DoubleDouble;
  exponent: number;
}

/** Jacobi's equation in the distance `t` from the end whose exponent is `near`. */
export function jacobiEquation(degree: number, near: number, far: number): Equation {
  const nearSum = new DoubleDouble(near).addNumber(1);
  const sum = new DoubleDouble(far).addNumber(1).add(nearSum);
  return { degree, sigma: [0, 2, -1], tau: [nearSum.scale(2), sum.scale(-1)] };
}

/** Sets `out` to the `λ` of the equation that the derivative of order `k` solves. */
export function eigenvalueOf(
  { degree, sigma, tau }: Equation,
  k: number,
  out: DoubleDouble,
): DoubleDouble {
  return out
    .copy(tau[1])
    .addNumber((degree + k - 1) * sigma[2])
    .multiplyNumber(k - degree);
}

/** Sets `out` to `σ(t)`. */
export function sigmaAt({ sigma }: Equation, t: number, out: DoubleDouble): DoubleDouble {
  return out
    .set(sigma[2] * t)
    .addNumber(sigma[1])
    .multiplyNumber(t)
    .addNumber(sigma[0]);
}

/** The mean of the polynomial's zeros. */
export function meanZero({ degree, sigma, tau }: Equation): number {
  return -(tau[0].high + (degree - 1) * sigma[1]) / (tau[1].high + 2 * (degree - 1) * sigma[2]);
}

/**
 * The polynomial solution at `t`, up to a positive factor, and how many of its zeros are above `t`.
 * Its derivatives follow a three-term recurrence, stable downward from the constant one, and by the
 * theorem of Budan and Fourier their changes of sign count the zeros.
 */
export function polynomialAt(
  equation: Equation,
  t: number,
): { point: SolutionPoint; above: number } {
  const { degree, sigma, tau } = equation;
  const sigmaHere = sigmaAt(equation, t, new DoubleDouble());
  const sigmaSlope = new DoubleDouble(2 * sigma[2] * t).addNumber(sigma[1]);
  const tauHere = tau[1].clone().multiplyNumber(t).add(tau[0]);
  const [value, slope, next, lambda] = [1, 0, 0, 0].map((x) => new DoubleDouble(x));
  let [above, sign] = [0, 1];
  for (let k = degree - 1; k >= 0; k--) {
    next.copy(sigmaSlope).multiplyNumber(k).add(tauHere).multiply(value);
    next
      .add(slope.multiply(sigmaHere))
      .divide(eigenvalueOf(equation, k, lambda))
      .scale(-1);
    slope.copy(value);
    value.copy(next);
    if (value.high * sign < 0) {
      above++;
      sign = -sign;
    }
    normalize(value, slope);
  }
  return { point: { t, value, slope, exponent: 0 }, above };
}

/** Divides the pair by a power of two if it strays far from 1, and returns the exponent. */
export function normalize(value: DoubleDouble, slope: DoubleDouble): number {
  const size = Math.abs(value.high) + Math.abs(slope.high);
  if (size > 2 ** -100 && size < 2 ** 100) return 0;
  const exponent = exponentOf(size);
  value.scale(2 ** -exponent);
  slope.scale(2 ** -exponent);
  return exponent;
}
