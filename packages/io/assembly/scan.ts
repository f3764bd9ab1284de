// biome-ignore-all lint/correctness/noPrecisionLoss: AssemblyScript keeps 64-bit integers exact.
// Reads the usual lines of a Matrix Market file, and stops at any other for JavaScript to judge.
// A zero byte follows the text, and ends every loop.
import { Address } from "@favard/kernels/assembly/core/job";
import { Digits } from "./scan/digits";

const MAX_POWER = 270;
/** Powers of ten up to this are exact doubles. */
const EXACT_POWER = 22;
const SPLITTER: f64 = 134217729;
/** 2⁻⁹⁰, well above the relative error of the double-double product. */
const PRODUCT_ERROR: f64 = 8.1e-28;
/** From here on, a further digit might not fit in 64 bits. */
const FULL: u64 = 1_000_000_000_000_000_000;
/** Below this, eight more digits fit. */
const ROOMY: u64 = 100_000_000_000;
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
  const isShort = whole >> 53 === 0;
  if (isShort && u32(exponent + EXACT_POWER) <= 2 * EXACT_POWER) {
    const exact = load<f64>(powers + 16 * (abs(exponent) + MAX_POWER));
    return exponent < 0 ? f64(i64(whole)) / exact : f64(i64(whole)) * exact;
  }
  if (abs(exponent) > MAX_POWER) return NaN;
  const slot = powers + 16 * (exponent + MAX_POWER);
  const power = load<f64>(slot);
  const tail = isShort ? u64(0) : whole & 2047;
  const head = isShort ? f64(i64(whole)) : 2048 * f64(i64(whole >> 11));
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

/** Static methods, since only they can be marked for inlining in plain TypeScript syntax. */
class Text {
  @inline static skipBlanks(at: usize): usize {
    // The usual single space is a branch, so that the next word need not wait for these bytes.
    if (byteAt(at + 1) > 32 && byteAt(at) === 32) return at + 1;
    while (byteAt(at) === 32 || byteAt(at) === 9) at++;
    return at;
  }

  /**
   * Stores, less one, two short indices that one space separates. Returns their end, or 0 if they
   * are not such. `alignments` moves each to the end of a half, or gives zeros, which are no index.
   */
  @inline static scanPair(at: usize, bounds: v128, output: usize, alignments: usize): usize {
    const digits = Digits.read(at);
    const breaks = Digits.breaks(digits);
    const middle = ctz(breaks);
    const end = ctz(breaks & (breaks - 1));
    const aligned = i8x16.swizzle(digits, v128.load(alignments + 16 * (32 * middle + end)));
    const indices = i32x4.sub(Digits.join(aligned), i32x4.splat(1));
    v128.store64_lane(output, indices, 0);
    if (v128.any_true(i32x4.ge_u(indices, bounds))) return 0;
    if (byteAt(at + middle) !== 32) return 0;
    if (byteAt(at + end) > 32) return 0;
    return at + end;
  }

  /** Stores the number at `at` in `output`. Returns its end, or 0 if it is unusual. */
  @inline static scanNumber(at: usize, output: usize, powers: usize): usize {
    const sign = byteAt(at);
    at += usize(sign === 45) | usize(sign === 43);
    const first = at;
    let whole: u64 = 0;
    let exponent = 0;
    let error = PRODUCT_ERROR;
    for (; byteAt(at) - 48 <= 9; at++) {
      if (whole < FULL) whole = 10 * whole + (byteAt(at) - 48);
      else {
        exponent++;
        error = DROPPED_ERROR;
      }
    }
    if (byteAt(at) === 46) {
      if (at++ === first && byteAt(at) - 48 > 9) return 0;
      // Eight or sixteen decimals at once, of which those past the end are taken as zeros.
      if (whole < ROOMY) {
        const digits = Digits.read(at);
        const count = ctz(Digits.breaks(digits));
        const eights = Digits.join(Digits.first(digits, count));
        whole = 100_000_000 * whole + u32(i32x4.extract_lane(eights, 0));
        exponent -= 8;
        if (count <= 8) at += count;
        else if (whole >= ROOMY) at += 8;
        else {
          whole = 100_000_000 * whole + u32(i32x4.extract_lane(eights, 1));
          exponent -= 8;
          at += count;
        }
      }
      for (; byteAt(at) - 48 <= 9; at++) {
        if (whole < FULL) {
          whole = 10 * whole + (byteAt(at) - 48);
          exponent--;
        } else error = DROPPED_ERROR;
      }
    } else if (at === first) return 0;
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
    const value = nearest(whole, exponent, error, powers);
    store<u64>(output, reinterpret<u64>(value) | (u64(sign === 45) << 63));
    return Number.isNaN(value) || byteAt(at) > 32 ? 0 : at;
  }
}

function byteAt(at: usize): u32 {
  return load<u8>(at);
}

/** Stores the index at `at`, from 1 to `bound`, less one. Returns its end, or 0 if it is unusual. */
function scanIndex(at: usize, bound: u32, output: usize): usize {
  const start = at;
  let index: u32 = 0;
  for (; byteAt(at) - 48 <= 9; at++) index = 10 * index + byteAt(at) - 48;
  store<u32>(output, index - 1);
  return at - start > 9 || index - 1 >= bound || byteAt(at) > 32 ? 0 : at;
}

/**
 * Reads up to `limit` lines of `indices` (0 or 2) indices and `numbers` numbers. Positions are stored
 * zero-based, and values end to end. Returns the lines read, and stores where they end at address 0.
 */
export function scanLines(
  at: Address,
  limit: i32,
  indices: i32,
  numbers: i32,
  rows: u32,
  cols: u32,
  positions: Address,
  values: Address,
  powers: Address,
  alignments: Address,
): i32 {
  const bounds = i32x4(rows, cols, rows, cols);
  let line = 0;
  for (; ; line++) {
    store<usize>(0, at);
    if (line === limit) break;
    if (indices > 0) {
      const position = positions + 8 * line;
      let end = Text.scanPair(at, bounds, position, alignments);
      if (end === 0) {
        end = scanIndex(Text.skipBlanks(at), rows, position);
        if (end !== 0) end = scanIndex(Text.skipBlanks(end), cols, position + 4);
        if (end === 0) return line;
      }
      at = end;
    }
    for (let k = 0; k < numbers; k++, values += 8) {
      at = Text.scanNumber(Text.skipBlanks(at), values, powers);
      if (at === 0) return line;
    }
    if (byteAt(at) !== 10) {
      at = Text.skipBlanks(at);
      if (byteAt(at) === 13 && byteAt(at + 1) === 10) at++;
      else if (byteAt(at) !== 10 && (byteAt(at) !== 13 || byteAt(at + 1) === 0)) return line;
    }
    at++;
  }
  return line;
}
