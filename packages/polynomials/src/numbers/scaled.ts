import { DoubleDouble } from "./double-double";

/** `mantissa · 2^exponent`: a number that may be beyond the range of doubles. */
export interface ScaledNumber {
  readonly mantissa: number;
  readonly exponent: number;
}

/** `ln 2 − Math.LN2`. */
const LN2_LOW = 2.3190468138462996e-17;

const bits = new DataView(new ArrayBuffer(8));

/** `2^exponent` for an exponent from −1022 to 1023, many times quicker than `**`. */
function powerOfTwo(exponent: number): number {
  bits.setInt32(0, (exponent + 1023) << 20);
  return bits.getFloat64(0);
}

/** An integer near `log₂ |x|`, by whose power of two it is safe to multiply or divide. */
export function exponentOf(x: number): number {
  return x === 0 ? 0 : Math.max(-1022, Math.min(1022, Math.floor(Math.log2(Math.abs(x)))));
}

/** `x · 2^exponent`, which overflows or underflows only if the result must. */
export function timesPowerOfTwo(x: number, exponent: number): number {
  if (exponent === 0 || x === 0) return x;
  if (Math.abs(exponent) <= 1000) return x * powerOfTwo(exponent);
  if (Math.abs(exponent) > 2200) return exponent > 0 ? x * Infinity : x * 0;
  const third = Math.trunc(exponent / 3);
  return x * powerOfTwo(third) * powerOfTwo(third) * powerOfTwo(exponent - 2 * third);
}

/** `eˣ` to a rounding error, however large `x` is. */
export function scaledExp(x: DoubleDouble): ScaledNumber {
  const exponent = Math.round(x.high / Math.LN2);
  // Beyond this the exponent is no exact integer, and nothing brings the number back into range.
  if (Math.abs(exponent) > 2 ** 52) return { mantissa: 1, exponent };
  const rest = new DoubleDouble(Math.LN2, LN2_LOW).multiplyNumber(-exponent).add(x);
  return { mantissa: Math.exp(rest.high), exponent };
}

/** Divides `entries` by the power of two that brings the largest near 1, and returns its exponent. */
export function scaleToUnit(entries: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < entries.length; k++) largest = Math.max(largest, Math.abs(entries[k]));
  const exponent = exponentOf(largest);
  const factor = 2 ** -exponent;
  for (let k = 0; k < entries.length; k++) entries[k] *= factor;
  return exponent;
}
