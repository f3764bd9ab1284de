import { ArgumentRangeError, ArgumentTypeError } from "@favard/kernels";
import {
  checkLength,
  checkNumber,
  checkObject,
  checkOptions,
  describe,
} from "@favard/kernels/internal-checks";
import { asReal, checkSize } from "../checks";

/** The first terms of `x pₖ = upper[k] pₖ₊₁ + diagonal[k] pₖ + lower[k] pₖ₋₁`. `lower[0]` is 0. */
export interface RecurrenceTerms {
  readonly upper: Float64Array;
  readonly diagonal: Float64Array;
  readonly lower: Float64Array;
}

/** A weight that has a Gauss rule of its own. */
export type WeightFamily =
  | { readonly name: "jacobi"; readonly alpha: number; readonly beta: number }
  | { readonly name: "laguerre"; readonly alpha: number }
  | { readonly name: "hermite" | "half-range-hermite" };

/** Polynomials `p₀, p₁, …` that follow a three-term recurrence. */
export interface Recurrence {
  /** How many terms are known, which is the highest degree and the largest Gauss rule. */
  readonly length: number;
  /** The constant `p₀`. */
  readonly p0: number;
  /** The integral of the weight; `Infinity` if that is beyond the range of doubles. */
  readonly mass: number;
  readonly family?: WeightFamily;
  /** Fresh arrays of the first `n` terms, which define `p₀` to `pₙ`. */
  terms(n: number): RecurrenceTerms;
}

/** A recurrence by its terms, for {@link customRecurrence}. The arrays are equally long. */
export interface RecurrenceDefinition {
  readonly diagonal: ArrayLike<number>;
  /** The first entry is ignored. */
  readonly lower: ArrayLike<number>;
  /** Default: ones, which makes the polynomials monic. */
  readonly upper?: ArrayLike<number>;
  /** Default: 1. */
  readonly p0?: number;
  /** Default: 1. */
  readonly mass?: number;
}

/** Throws unless the argument `name` is a recurrence. */
export function checkRecurrence(name: string, value: unknown): void {
  if (typeof (value as Partial<Recurrence> | undefined)?.terms === "function") return;
  throw new ArgumentTypeError(name, "a recurrence, such as legendreRecurrence()", describe(value));
}

/** The first `n` terms of the argument `name`. */
export function termsOf(recurrence: Recurrence, n: number, name = "recurrence"): RecurrenceTerms {
  checkRecurrence(name, recurrence);
  if (n <= recurrence.length) return recurrence.terms(n);
  throw new ArgumentRangeError(name, `at least ${n} terms`, String(recurrence.length));
}

/** A recurrence whose `fill` writes its terms into arrays of zeros. */
export function defineRecurrence(
  { length = Infinity, p0 = 1, mass = 1, family }: Partial<Omit<Recurrence, "terms">>,
  fill: (terms: RecurrenceTerms, n: number) => void,
): Recurrence {
  function terms(n: number): RecurrenceTerms {
    checkSize("n", n, 0);
    if (n > length)
      throw new ArgumentRangeError("n", `at most ${length}, the number of known terms`, String(n));
    const result = {
      upper: new Float64Array(n),
      diagonal: new Float64Array(n),
      lower: new Float64Array(n),
    };
    fill(result, n);
    result.lower.fill(0, 0, 1);
    return result;
  }
  return { length, p0, mass, family, terms };
}

/**
 * The recurrence with the given terms.
 *
 * @example
 * customRecurrence({ diagonal: [0, 0, 0], lower: [0, 1 / 3, 4 / 15], mass: 2 }); // monic Legendre
 */
export function customRecurrence(definition: RecurrenceDefinition): Recurrence {
  checkObject("definition", definition);
  const checkNonzero = (name: string, value: unknown): void =>
    checkNumber(name, value, "a finite number other than 0", (x) => Number.isFinite(x) && x !== 0);
  checkOptions(definition, {
    diagonal: asReal,
    lower: asReal,
    upper: asReal,
    p0: checkNonzero,
    mass: checkNonzero,
  });
  const diagonal = asReal("diagonal", definition.diagonal).slice();
  const lower = asReal("lower", definition.lower).slice();
  const upper = asReal("upper", definition.upper ?? diagonal.map(() => 1)).slice();
  checkLength("lower", lower.length, diagonal.length, "as the diagonal");
  checkLength("upper", upper.length, diagonal.length, "as the diagonal");
  if (upper.includes(0)) checkNonzero(`upper[${upper.indexOf(0)}]`, 0);
  return storedRecurrence({ upper, diagonal, lower }, definition);
}

/** The recurrence that keeps `stored`, unchecked. */
export function storedRecurrence(
  stored: RecurrenceTerms,
  { p0, mass }: { p0?: number; mass?: number },
): Recurrence {
  return defineRecurrence({ length: stored.diagonal.length, p0, mass }, (terms, n) => {
    for (const part of ["upper", "diagonal", "lower"] as const)
      terms[part].set(stored[part].subarray(0, n));
  });
}

/** The powers `1, x, x², …`: a basis for series and interpolation, orthogonal for no weight. */
export function monomialRecurrence(): Recurrence {
  return defineRecurrence({}, ({ upper }) => upper.fill(1));
}
