// biome-ignore-all lint/correctness/noPrecisionLoss: AssemblyScript keeps 64-bit integers exact.
// Reads the usual lines of a Matrix Market file, and stops at any other for JavaScript to judge.
// A zero byte follows the text, and ends every loop.

const MAX_POWER = 270;
/** Powers of ten up to this are exact doubles. */
const EXACT_POWER = 22;
const SPLITTER: f64 = 134217729;
/** 2⁻⁹⁰, well above the relative error of the double-double product. */
const PRODUCT_ERROR: f64 = 8.1e-28;
/** The relative weight of digits dropped after the nineteenth, with a margin. */
const DROPPED_ERROR: f64 = 1.1e-18;

/**
 * The double nearest to `whole · 10^exponent`, or NaN where that is too close to call. `powers`
 * holds, for each power of ten, the nearest double and what that leaves out.
 *
 * Two exact operands need one rounding (Clinger, "How to read floating point numbers accurately",
 * 1990). Otherwise the product is formed to twice the precision (Dekker, "A floating-point technique
 * for extending the available precision", 1971), and taken if both ends of its error round alike.
 */
function nearest(whole: u64, exponent: i32, error: f64, powers: usize): f64 {
  if (whole >> 53 === 0 && abs(exponent) <= EXACT_POWER) {
    const exact = load<f64>(powers + 16 * (abs(exponent) + MAX_POWER));
    return exponent < 0 ? f64(i64(whole)) / exact : f64(i64(whole)) * exact;
  }
  if (abs(exponent) > MAX_POWER) return NaN;
  const slot = powers + 16 * (exponent + MAX_POWER);
  const power = load<f64>(slot);
  const tail = whole >> 53 === 0 ? u64(0) : whole & 2047;
  const head = whole >> 53 === 0 ? f64(i64(whole)) : 2048 * f64(i64(whole >> 11));
  const headHigh = SPLITTER * head - (SPLITTER * head - head);
  const powerHigh = SPLITTER * power - (SPLITTER * power - power);
  const headLow = head - headHigh;
  const powerLow = power - powerHigh;
  const product = head * power;
  const lost =
    headHigh * powerHigh - product + headHigh * powerLow + headLow * powerHigh + headLow * powerLow;
  const rest = lost + head * load<f64>(slot, 8) + f64(i64(tail)) * power;
  const result = product + (rest + product * error);
  return result === product + (rest - product * error) ? result : NaN;
}

function byteAt(at: usize): u32 {
  return load<u8>(at);
}

function skipBlanks(at: usize): usize {
  while (byteAt(at) === 32 || byteAt(at) === 9) at++;
  return at;
}

/** Stores the number at `at` in `output`. Returns its end, or 0 if it is unusual. */
function scanNumber(at: usize, output: usize, powers: usize): usize {
  const sign = byteAt(at);
  at += usize(sign === 45) | usize(sign === 43);
  const first = at;
  let whole: u64 = 0;
  let point: usize = 0;
  let dropped = 0;
  for (; ; at++) {
    const digit = byteAt(at) - 48;
    if (digit <= 9) {
      if (whole < 1_000_000_000_000_000_000) whole = 10 * whole + digit;
      else dropped++;
      continue;
    }
    if (byteAt(at) !== 46 || point !== 0) break;
    point = at;
    // Eight digits at once: join neighbours into pairs, fours, and then the eight.
    for (; whole < 100_000_000_000; at += 8) {
      const digits = load<u64>(at + 1) ^ 0x3030303030303030;
      if ((digits | (digits + 0x0606060606060606)) & 0xf0f0f0f0f0f0f0f0) break;
      const pairs = (10 * digits + (digits >> 8)) & 0x00ff00ff00ff00ff;
      const fours = (100 * pairs + (pairs >> 16)) & 0x0000ffff0000ffff;
      whole = 100_000_000 * whole + ((10_000 * fours + (fours >> 32)) & 0xffffffff);
    }
  }
  if (at - first <= usize(point !== 0)) return 0;
  let exponent = dropped - (point === 0 ? 0 : i32(at - point - 1));
  const letter = byteAt(at) | 32;
  if (letter === 100 || letter === 101) {
    const powerSign = byteAt(++at);
    at += usize(powerSign === 45) | usize(powerSign === 43);
    const start = at;
    let power = 0;
    for (; byteAt(at) - 48 <= 9; at++) power = 10 * power + i32(byteAt(at) - 48);
    if (at === start || at - start > 4) return 0;
    exponent += select(-power, power, powerSign === 45);
  }
  const value = nearest(whole, exponent, dropped > 0 ? DROPPED_ERROR : PRODUCT_ERROR, powers);
  store<u64>(output, reinterpret<u64>(value) | (u64(sign === 45) << 63));
  return Number.isNaN(value) || byteAt(at) > 32 ? 0 : at;
}

/**
 * Reads up to `limit` lines of `indices` (0 or 2) indices and `numbers` numbers. Positions are stored
 * zero-based, and values end to end. Returns the lines read, and stores where they end at address 0.
 */
export function scanLines(
  at: usize,
  limit: i32,
  indices: i32,
  numbers: i32,
  rows: u32,
  cols: u32,
  positions: usize,
  values: usize,
  powers: usize,
): i32 {
  let line = 0;
  for (; ; line++) {
    store<usize>(0, at);
    if (line === limit) break;
    for (let k = 0; k < indices; k++) {
      at = skipBlanks(at);
      const start = at;
      let index: u32 = 0;
      for (; byteAt(at) - 48 <= 9; at++) index = 10 * index + byteAt(at) - 48;
      if (at - start > 9 || index - 1 >= (k === 0 ? rows : cols) || byteAt(at) > 32) return line;
      store<u32>(positions + 8 * line + 4 * k, index - 1);
    }
    for (let k = 0; k < numbers; k++) {
      at = scanNumber(skipBlanks(at), values + 8 * (numbers * line + k), powers);
      if (at === 0) return line;
    }
    at = skipBlanks(at);
    if (byteAt(at) === 13 && byteAt(at + 1) === 10) at++;
    else if (byteAt(at) !== 10 && (byteAt(at) !== 13 || byteAt(at + 1) === 0)) return line;
    at++;
  }
  return line;
}
