import { ArgumentRangeError, ArgumentTypeError } from "@favard/kernels";
import {
  checkInteger,
  checkLength,
  checkNonNegative,
  checkNumber,
  describe,
  isArray,
} from "@favard/kernels/internal-checks";
import { asFiniteVector, isComplexVector } from "@favard/kernels/internal-data";

/** The most nodes or terms of anything, beyond which arrays outgrow a JavaScript heap. */
const MAX_SIZE = 2 ** 27;

/** Throws unless `value` is a number of nodes or terms, of at least `min`. */
export function checkSize(name: string, value: unknown, min = 1): void {
  checkInteger(name, value, min, MAX_SIZE);
}

/** Throws unless `value` is the exponent of an integrable weight. */
export function checkExponent(name: string, value: unknown): void {
  checkNumber(name, value, "a number above -1 and at most 1e15", (x) => x > -1 && x <= 1e15);
}

/** The argument `name` as real, finite numbers, shared with it where it can be. */
export function asReal(name: string, value: unknown): Float64Array {
  if (isArray(value)) return asFiniteVector(name, value) as Float64Array;
  throw new ArgumentTypeError(
    name,
    "real numbers",
    isComplexVector(value) ? "a ComplexVector" : describe(value),
  );
}

/** The weights of `count` nodes; by default, ones. */
export function asWeights(weights: ArrayLike<number> | undefined, count: number): Float64Array {
  if (weights === undefined) return new Float64Array(count).fill(1);
  const checked = asReal("weights", weights);
  checkLength("weights", checked.length, count, "as the nodes");
  const negative = checked.findIndex((weight) => weight < 0);
  if (negative >= 0) checkNonNegative(`weights[${negative}]`, checked[negative]);
  return checked;
}

/** Throws unless there are `needed` distinct nodes of positive weight. */
export function checkEnoughNodes(name: string, found: number, needed: number): void {
  if (found >= needed) return;
  throw new ArgumentRangeError(
    name,
    `at least ${needed} distinct ones of positive weight`,
    String(found),
  );
}

/** A number for a number, and an array for an array. */
export type Pointwise<X> = X extends number ? number : Float64Array;

/** `f` at the argument `x`, which is one point or many. */
export function atPoints<X extends number | ArrayLike<number>>(
  x: X,
  f: (x: number) => number,
): Pointwise<X> {
  if (typeof x !== "number") return asReal("x", x).map((point) => f(point)) as Pointwise<X>;
  checkNumber("x", x);
  return f(x) as Pointwise<X>;
}
