// The option `bounds`, as two vectors.
import { ArgumentRangeError, ArgumentTypeError } from "@favard/kernels";
import { checkLength, checkOptions, describe, isArray } from "@favard/kernels/internal-checks";
import type { Bounds } from "../../options";

/** The limits of each unknown. They are equal where it is fixed. */
export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** For each unknown, −1 if it is held at its lower bound, 1 at its upper one, and 0 if it is free. */
export type ActiveSet = Int8Array;

function sideOf(name: string, given: unknown, absent: number, n: number): Float64Array {
  const isOne = given === undefined || typeof given === "number";
  if (!isOne && !isArray(given))
    throw new ArgumentTypeError(name, "a number or a real vector", describe(given));
  if (!isOne) checkLength(name, given.length, n, "the columns of A");
  const side = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    const value = isOne ? (given ?? absent) : given[i];
    if (typeof value !== "number" || Number.isNaN(value) || value === -absent)
      throw new ArgumentRangeError(
        isOne ? name : `${name}[${i}]`,
        `a finite number or ${absent}`,
        describe(value),
      );
    side[i] = value;
  }
  return side;
}

/** The checked option `bounds`, for `n` unknowns. */
export function checkBounds(bounds: Bounds, n: number): Box {
  checkOptions(bounds, { lower: () => {}, upper: () => {} });
  const lower = sideOf("bounds.lower", bounds.lower, -Infinity, n);
  const upper = sideOf("bounds.upper", bounds.upper, Infinity, n);
  const i = lower.findIndex((value, k) => value > upper[k]);
  if (i < 0) return { lower, upper };
  throw new ArgumentRangeError(
    `bounds.lower[${i}]`,
    `at most the upper bound ${upper[i]}`,
    `${lower[i]}`,
  );
}

/** Closes `box` on the `held` values at `indices`, which must lie within it. */
export function closeOn({ lower, upper }: Box, indices: Int32Array, held: Float64Array): void {
  for (const [k, i] of indices.entries()) {
    if (held[i] < lower[i] || held[i] > upper[i]) {
      const expected = `a value within the bounds of unknown ${i}, from ${lower[i]} to ${upper[i]}`;
      throw new ArgumentRangeError(`fixed.values[${k}]`, expected, `${held[i]}`);
    }
    lower[i] = upper[i] = held[i];
  }
}

/** The point of `box` that is nearest to `x`. */
export function clamped({ lower, upper }: Box, x: Float64Array): Float64Array {
  return x.map((value, i) => Math.min(Math.max(value, lower[i]), upper[i]));
}

/** The indices below `n` that pass `test`. */
export function indicesWhere(n: number, test: (i: number) => boolean): Int32Array {
  const indices = new Int32Array(n);
  let count = 0;
  for (let i = 0; i < n; i++) if (test(i)) indices[count++] = i;
  return indices.slice(0, count);
}
