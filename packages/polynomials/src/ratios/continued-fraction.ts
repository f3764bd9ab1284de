import { ArgumentTypeError, type Scalar, type VectorInput } from "@favard/kernels";
import {
  checkChoice,
  checkFunction,
  checkLength,
  checkNonNegative,
  checkOptions,
  checkPositiveInteger,
  checkScalar,
  describe,
} from "@favard/kernels/internal-checks";
import { abs, add, div, mul, sub } from "@favard/kernels/internal-data";
import { exponentOf } from "../numbers/scaled";
import { scalarEntries } from "../rational/vectors";

/** Gives `fₖ` and `gₖ` of `f₁ / (g₁ + f₂ / (g₂ + …))`, for `k` from 1. A zero `fₖ` ends the fraction. */
export type FractionTerm<S extends Scalar = Scalar> = (
  k: number,
) => readonly [numerator: S, denominator: S];

/** When to stop: once consecutive convergents differ by less than `max(rtol · |value|, atol)`. */
export interface FractionStopping {
  /** Default: 1e-15. */
  readonly rtol?: number;
  /** Default: 0. */
  readonly atol?: number;
  /** The most terms. Default: 100,000. */
  readonly maxIterations?: number;
}

/** Options of {@link continuedFraction}. */
export interface FractionOptions extends FractionStopping {
  /**
   * `"rescaled"`, the default, keeps the numerator and denominator of the convergent in range by
   * powers of two. `"ratio"` runs a recurrence for their quotient, and never forms either.
   */
  readonly method?: "rescaled" | "ratio";
}

/** The result of {@link continuedFraction}. */
export interface FractionResult<S extends Scalar = Scalar> {
  /** The last convergent. */
  readonly value: S;
  /** Whether it met the tolerance. A slow fraction is further from its limit than that. */
  readonly converged: boolean;
  /** The terms used. */
  readonly iterations: number;
}

/** Takes in the next term, and returns the new convergent. */
export type Convergents = (f: Scalar, g: Scalar) => Scalar;

/** A solution of `Xₖ = gₖ Xₖ₋₁ + fₖ Xₖ₋₂`, whose last two members share a power of two. */
class Continuant {
  exponent = 0;

  constructor(
    private older: Scalar,
    public newer: Scalar,
  ) {}

  step(f: Scalar, g: Scalar, rescales: boolean): void {
    const next = add(mul(g, this.newer), mul(f, this.older));
    const shift = rescales ? exponentOf(Math.max(abs(next), abs(this.newer))) : 0;
    this.older = mul(2 ** -shift, this.newer);
    this.newer = mul(2 ** -shift, next);
    this.exponent += shift;
  }
}

/** The convergents `A / B` by the recurrences for `A` and `B`. */
export function forwardConvergents(rescales: boolean): Convergents {
  const [A, B] = [new Continuant(1, 0), new Continuant(0, 1)];
  return (f, g) => {
    A.step(f, g, rescales);
    B.step(f, g, rescales);
    return mul(div(A.newer, B.newer), 2 ** (A.exponent - B.exponent));
  };
}

/** The convergents by the recurrences for `r = Bₖ / Aₖ`, `u = Aₖ₋₁ / Aₖ` and `v = Bₖ₋₁ / Aₖ`. */
function ratioConvergents(): Convergents {
  let state: Scalar[] | undefined;
  return (f, g) => {
    if (state === undefined) state = [div(g, f), 0, div(1, f)];
    else {
      const [r, u, v] = state;
      const growth = add(g, mul(f, u));
      // Where Aₖ is 0, gₖ is moved by far less than a rounding error.
      const inverse = div(1, abs(growth) > 0 ? growth : 1e-100 * (abs(g) || Math.sqrt(abs(f))));
      state = [mul(add(mul(g, r), mul(f, v)), inverse), inverse, mul(r, inverse)];
    }
    return div(1, state[0]);
  };
}

/** Feeds the terms to `convergents` until they settle. */
export function runFraction(
  term: FractionTerm,
  convergents: Convergents,
  stopping: FractionStopping,
): FractionResult {
  checkFunction("term", term);
  checkOptions(stopping, {
    rtol: checkNonNegative,
    atol: checkNonNegative,
    maxIterations: checkPositiveInteger,
  });
  const { rtol = 1e-15, atol = 0, maxIterations = 100_000 } = stopping;
  let value: Scalar = 0;
  for (let k = 1; k <= maxIterations; k++) {
    const pair = term(k);
    if (!Array.isArray(pair))
      throw new ArgumentTypeError(`term(${k})`, "a numerator and a denominator", describe(pair));
    const [f, g] = pair;
    checkScalar(`term(${k})[0]`, f);
    checkScalar(`term(${k})[1]`, g);
    if (abs(f) === 0) return { value, converged: Number.isFinite(abs(value)), iterations: k - 1 };
    const before = value;
    value = convergents(f, g);
    // A convergent may be infinite, and then fails this test.
    if (k > 1 && abs(sub(value, before)) < Math.max(rtol * abs(value), atol))
      return { value, converged: true, iterations: k };
  }
  return { value, converged: false, iterations: maxIterations };
}

/**
 * The limit of a real or complex continued fraction, by a forward recurrence that cannot overflow.
 *
 * @see Gander and Gonnet, Polynomial recurrence, Newton correction and continued fractions
 * @example
 * continuedFraction(() => [1, 2]).value; // √2 − 1
 */
export function continuedFraction(
  term: FractionTerm<number>,
  options?: FractionOptions,
): FractionResult<number>;
export function continuedFraction(term: FractionTerm, options?: FractionOptions): FractionResult;
export function continuedFraction(
  term: FractionTerm,
  options: FractionOptions = {},
): FractionResult {
  checkOptions(options, {
    rtol: checkNonNegative,
    atol: checkNonNegative,
    maxIterations: checkPositiveInteger,
    method: (name, value) => checkChoice(name, value, ["rescaled", "ratio"]),
  });
  const { method, ...stopping } = options;
  const convergents = method === "ratio" ? ratioConvergents() : forwardConvergents(true);
  return runFraction(term, convergents, stopping);
}

/**
 * A continued fraction of known length, by the backward recurrence.
 *
 * @example
 * finiteContinuedFraction([1, 1], [2, 2]); // 1 / (2 + 1/2)
 */
export function finiteContinuedFraction(
  numerators: ArrayLike<number>,
  denominators: ArrayLike<number>,
): number;
export function finiteContinuedFraction(numerators: VectorInput, denominators: VectorInput): Scalar;
export function finiteContinuedFraction(
  numerators: VectorInput,
  denominators: VectorInput,
): Scalar {
  const [f, g] = [
    scalarEntries("numerators", numerators),
    scalarEntries("denominators", denominators),
  ];
  checkLength("denominators", g.length, f.length, "as the numerators");
  return f.reduceRight<Scalar>((tail, numerator, k) => {
    if (abs(numerator) === 0 || tail === Infinity) return 0;
    const divisor = add(g[k], tail);
    return abs(divisor) === 0 ? Infinity : div(numerator, divisor);
  }, 0);
}
