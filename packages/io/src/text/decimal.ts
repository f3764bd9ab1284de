/** Powers of ten up to this are exact doubles. */
const EXACT_POWER = 22;
/** Within this power of ten, no product below overflows or loses bits to underflow. */
const MAX_POWER = 270;
const SPLITTER = 2 ** 27 + 1;
/** Well above the relative error of the double-double product, which is about 2⁻¹⁰⁰. */
const ERROR_BOUND = 2 ** -90;

/** For each power of ten: the nearest double, and what that leaves out. Filled in on demand. */
const powers = /* @__PURE__ */ new Float64Array(2 * (2 * MAX_POWER + 1));

function fillPower(exponent: number, slot: number): void {
  // 10^exponent as an integer of some 200 bits, over 2^shift.
  const shift = 200 - Math.floor(exponent * Math.log2(10));
  const ten = 10n ** BigInt(Math.abs(exponent));
  const scaled = exponent < 0 ? (1n << BigInt(shift)) / ten : ten << BigInt(shift);
  const high = Number(scaled);
  const unscale = (value: number): number => {
    const [fraction, rest] = [value / Number(1n << 200n), shift - 200];
    const factor = Number(1n << BigInt(Math.abs(rest)));
    return rest < 0 ? fraction * factor : fraction / factor;
  };
  powers[slot] = unscale(high);
  powers[slot + 1] = unscale(Number(scaled - BigInt(high)));
}

function slotOf(exponent: number): number {
  const slot = 2 * (exponent + MAX_POWER);
  if (powers[slot] === 0) fillPower(exponent, slot);
  return slot;
}

/**
 * Puts in `parts[0]` the double nearest to `(whole + fraction) · 10^exponent`, or NaN where that is
 * too close to call. `parts` holds those two, since doubles passed to a call would be boxed.
 * `whole` is an integer below 2⁵³; `fraction` is below 1, and zero unless `whole` has 15 digits.
 *
 * Two exact operands need one rounding (Clinger, "How to read floating point numbers accurately",
 * 1990). Otherwise the product is formed to twice the precision (Dekker, "A floating-point technique
 * for extending the available precision", 1971), and taken if both ends of its error round alike.
 */
export function roundDecimal(parts: Float64Array, exponent: number): void {
  const whole = parts[0];
  const fraction = parts[1];
  if (fraction === 0 && Math.abs(exponent) <= EXACT_POWER) {
    const power = powers[slotOf(Math.abs(exponent))];
    parts[0] = exponent < 0 ? whole / power : whole * power;
    return;
  }
  if (Math.abs(exponent) > MAX_POWER) {
    parts[0] = NaN;
    return;
  }
  const slot = slotOf(exponent);
  const power = powers[slot];
  const wholeHigh = SPLITTER * whole - (SPLITTER * whole - whole);
  const powerHigh = SPLITTER * power - (SPLITTER * power - power);
  const wholeLow = whole - wholeHigh;
  const powerLow = power - powerHigh;
  const product = whole * power;
  const lost =
    wholeHigh * powerHigh -
    product +
    wholeHigh * powerLow +
    wholeLow * powerHigh +
    wholeLow * powerLow;
  const rest = lost + whole * powers[slot + 1] + fraction * power;
  const margin = product * ERROR_BOUND;
  const result = product + (rest + margin);
  parts[0] = result === product + (rest - margin) ? result : NaN;
}

/** A decimal number as C or Fortran writes it, or NaN. Fortran drops the letter in `1.0-100`. */
export function parseDecimal(text: string): number {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  const fortran = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[dq]([+-]?\d+)|(?<=\.\d*)([+-]\d{3}))$/i.exec(
    text,
  );
  if (fortran) return Number(`${fortran[1]}e${fortran[2] ?? fortran[3]}`);
  return text.includes("−") ? parseDecimal(text.replaceAll("−", "-")) : NaN;
}

/** The shortest text that reads back as `value`. */
export function formatDecimal(value: number): string {
  return Object.is(value, -0) ? "-0" : String(value);
}
