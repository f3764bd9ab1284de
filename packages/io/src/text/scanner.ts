import { expected, quote } from "../errors";
import { viewOf } from "../stream/sink";
import { parseDecimal, roundDecimal } from "./decimal";
import { decodeText } from "./encoding";
import { CARRIAGE_RETURN, isLineBreak, LINE_FEED } from "./lines";

const TAB = 9;
const SPACE = 32;
const PERCENT = 37;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_D = 100;
const LOWER_E = 101;
const LOWER_CASE = 32;
/** Below this, ten times a number plus a digit is still exact. */
const ROOM_FOR_A_DIGIT = 9e14;
const ROOM_FOR_FOUR_DIGITS = 9e11;
/** Longer numbers go the slow way, so that the digits beyond the exact ones cannot overflow. */
const LONGEST_NUMBER = 64;

function isBlank(byte: number): boolean {
  return byte === SPACE || byte === TAB;
}

function endsWord(byte: number): boolean {
  return isBlank(byte) || isLineBreak(byte);
}

/** The number spelled by the four bytes of `word`, lowest first; −1 unless all are digits. */
function fourDigits(word: number): number {
  const digits = word ^ 0x30303030;
  // Adding 6 carries out of the low half of any byte above 9.
  if ((digits | (digits + 0x06060606)) & 0xf0f0f0f0) return -1;
  const pairs = Math.imul(10, digits) + (digits >> 8);
  return 100 * (pairs & 255) + ((pairs >> 16) & 255);
}

/** Reads words from a block of whole lines, making no strings unless a word is unusual. */
export class Scanner {
  /** The current line, from 1. */
  line = 1;
  private bytes: Uint8Array = new Uint8Array(0);
  private view = viewOf(this.bytes);
  private at = 0;
  private readonly parts = new Float64Array(2);

  /** Starts on `bytes`, which end with a line break; that stops every loop below. */
  load(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.view = viewOf(bytes);
    this.at = 0;
  }

  /** Moves past blanks and line breaks, and says whether the block has more. */
  nextWord(): boolean {
    const { bytes } = this;
    for (let { at } = this; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === LINE_FEED) this.line++;
      else if (byte === CARRIAGE_RETURN) {
        if (at + 1 === bytes.length || bytes[at + 1] !== LINE_FEED) this.line++;
      } else if (!isBlank(byte)) {
        this.at = at;
        return true;
      }
    }
    return false;
  }

  /** Whether a `%` comment starts here. */
  atComment(): boolean {
    return this.bytes[this.at] === PERCENT;
  }

  /** Moves to the end of the line. */
  skipLine(): void {
    const { bytes } = this;
    let { at } = this;
    while (!isLineBreak(bytes[at])) at++;
    this.at = at;
  }

  /** The rest of the line. */
  restOfLine(): string {
    const start = this.at;
    this.skipLine();
    return decodeText(this.bytes.subarray(start, this.at));
  }

  /** The next word on this line; empty at its end. */
  word(): string {
    const start = this.skipBlanks();
    while (!endsWord(this.bytes[this.at])) this.at++;
    return decodeText(this.bytes.subarray(start, this.at));
  }

  /** Throws unless only blanks or a comment are left on the line. */
  endLine(): void {
    if (isLineBreak(this.bytes[this.skipBlanks()])) return;
    if (this.atComment()) this.skipLine();
    else this.fail("the end of the line", this.word());
  }

  /** The next word, as an integer from `min` to `max`. */
  integer(what: string, min: number, max: number): number {
    const { bytes } = this;
    const start = this.skipBlanks();
    let at = start;
    let value = 0;
    for (let digit = bytes[at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO)
      value = 10 * value + digit;
    if (at === start || value < min || value > max || !endsWord(bytes[at]))
      return this.unusualInteger(what, min, max);
    this.at = at;
    return value;
  }

  /** Stores the next word in `values[k]`, as a finite and correctly rounded number. */
  number(what: string, values: Float64Array, k: number): void {
    const { bytes } = this;
    const start = this.skipBlanks();
    const isNegative = bytes[start] === MINUS;
    const first = isNegative || bytes[start] === PLUS ? start + 1 : start;
    // The number is (whole + excess / excessScale) · 10^exponent.
    let whole = 0;
    let excess = 0;
    let excessScale = 1;
    let excessDigits = 0;
    let point = -1;
    let at = first;
    for (; ; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) {
        if (digit !== POINT - ZERO || point >= 0) break;
        point = at;
        for (; whole < ROOM_FOR_FOUR_DIGITS && at + 4 < bytes.length; at += 4) {
          const four = fourDigits(this.view.getInt32(at + 1, true));
          if (four < 0) break;
          whole = 1e4 * whole + four;
        }
      } else if (whole < ROOM_FOR_A_DIGIT) whole = 10 * whole + digit;
      else {
        excess = 10 * excess + digit;
        excessScale *= 10;
        excessDigits++;
      }
    }
    let isUsual = at - first > (point < 0 ? 0 : 1) && at - first < LONGEST_NUMBER;
    let exponent = excessDigits - (point < 0 ? 0 : at - point - 1);
    const letter = bytes[at] | LOWER_CASE;
    if (letter === LOWER_E || letter === LOWER_D) {
      const sign = bytes[++at];
      if (sign === MINUS || sign === PLUS) at++;
      const powerStart = at;
      let power = 0;
      for (let digit = bytes[at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO)
        power = (10 * power + digit) | 0;
      isUsual &&= at > powerStart && at - powerStart < 5;
      exponent += sign === MINUS ? 0 - power : power;
    }
    if (isUsual && endsWord(bytes[at])) {
      const { parts } = this;
      parts[0] = whole;
      parts[1] = excess / excessScale;
      roundDecimal(parts, exponent);
      const value = parts[0];
      values[k] = isNegative ? -value : value;
      this.at = at;
      if (!Number.isNaN(value)) return;
    }
    this.at = start;
    values[k] = this.unusualNumber(what);
  }

  /** Throws, saying that `word` is not `what` was expected. */
  fail(what: string, word: string): never {
    return expected(what, word === "" ? "the end of the line" : quote(word), this.line);
  }

  private skipBlanks(): number {
    const { bytes } = this;
    let { at } = this;
    while (isBlank(bytes[at])) at++;
    this.at = at;
    return at;
  }

  /** MATLAB and NumPy write indices as `1.000e+00` unless told otherwise. */
  private unusualInteger(what: string, min: number, max: number): number {
    const word = this.word();
    const value = parseDecimal(word);
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    return this.fail(max === Infinity ? `the ${what}` : `a ${what} from ${min} to ${max}`, word);
  }

  private unusualNumber(what: string): number {
    const word = this.word();
    const value = parseDecimal(word);
    return Number.isFinite(value) ? value : this.fail(`a finite number as the ${what}`, word);
  }
}
