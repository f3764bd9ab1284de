import type { Vector } from "@favard/kernels";
import { dataOf, fieldOf, wrap } from "@favard/kernels/internal-data";
import { largestOver, type Partition } from "@favard/preconditioners/internal";
import { largestOf, lengthOver } from "../inspect/vectors";
import type { Residual } from "./residual";

/** An answer has correct digits if its estimated error is below this. */
export const HAS_DIGITS = 0.01;

/**
 * A right-hand side whose solution is about as large as the error of `x`: the residual, and what
 * rounding may have hidden from it. Part of that has random signs, and part those of `x`, along which
 * the errors of a smooth answer add up.
 */
export function perturbationOf({ r, terms }: Residual, x: Vector, seed: number): Vector {
  const [data, answer] = [dataOf(r).slice(), dataOf(x)];
  const shift = fieldOf(r) === "real" ? 0 : 1;
  for (let k = 0, state = seed + 1; k < data.length && terms.length > 0; k++) {
    state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x297a2d39;
    const random = (state | 0) / 2 ** 31;
    data[k] +=
      Number.EPSILON * terms[k >> shift] * (Math.sign(random) + random + Math.sign(answer[k]) / 8);
  }
  return wrap(data, fieldOf(r));
}

/** The size of `error` beside `x`, by their lengths or their largest entries, whichever is worse. */
export function relativeError(error: Vector, x: Vector, partition?: Partition): number {
  const [worst, largest] = [error, x].map((v) => largestOver(partition, largestOf(v)));
  const share = Math.max(lengthOver(partition, error) / lengthOver(partition, x), worst / largest);
  return Number.isNaN(share) ? Infinity : Math.max(share, Number.EPSILON);
}
