import { ArgumentRangeError } from "@favard/kernels";
import { findNonFinite } from "@favard/kernels/internal-checks";

/** The spacing of doubles at 1. */
export const EPSILON = 2 ** -52;

/** In data scaled to size 1, a number below this is taken as zero: its square is still normal. */
export const NEGLIGIBLE = 2 ** -500;

/** The largest modulus in `data`. */
export function largest(data: Float64Array): number {
  let most = 0;
  for (let i = 0; i < data.length; i++) if (Math.abs(data[i]) > most) most = Math.abs(data[i]);
  return most;
}

/** A power of two near `size`, whose reciprocal is finite too; 1 for zero. */
export function powerOfTwoNear(size: number): number {
  return size === 0 ? 1 : 2 ** Math.max(-1022, Math.min(1023, Math.round(Math.log2(size))));
}

/** Multiplies `data` by `factor` in place, and returns it. */
export function scaleBy(data: Float64Array, factor: number): Float64Array {
  if (factor !== 1) for (let i = 0; i < data.length; i++) data[i] *= factor;
  return data;
}

/** Divides the arrays by one power of two, so that their largest entry is near 1, and returns it. */
export function scaleToUnit(...arrays: Float64Array[]): number {
  const scale = powerOfTwoNear(Math.max(...arrays.map(largest)));
  for (const data of arrays) scaleBy(data, 1 / scale);
  return scale;
}

/** Undoes {@link scaleToUnit} on a result, and blames the argument `name` if it overflows. */
export function unscale(name: string, data: Float64Array, scale: number): Float64Array {
  if (findNonFinite(scaleBy(data, scale)) < 0) return data;
  throw new ArgumentRangeError(name, "entries for which the result is finite", "an overflow");
}
