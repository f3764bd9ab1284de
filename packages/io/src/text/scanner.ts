import { expected, quote } from "../errors";
import { parseDecimal } from "./decimal";
import { decodeText } from "./encoding";
import { CARRIAGE_RETURN, isLineBreak, LINE_FEED } from "./lines";

const TAB = 9;
const SPACE = 32;
const PERCENT = 37;

function isBlank(byte: number): boolean {
  return byte === SPACE || byte === TAB;
}

function endsWord(byte: number): boolean {
  return isBlank(byte) || isLineBreak(byte);
}

/** Reads words from a block of whole lines. */
export class Scanner {
  /** The current line, from 1. */
  line = 1;
  bytes: Uint8Array = new Uint8Array(0);
  at = 0;

  /** Starts on `bytes`, which end with a line break; that stops every loop below. */
  load(bytes: Uint8Array): void {
    this.bytes = bytes;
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
    // MATLAB and NumPy write indices as 1.000e+00 unless told otherwise.
    const word = this.word();
    const value = parseDecimal(word);
    if (Number.isInteger(value) && value >= min && value <= max) return value + 0;
    return this.fail(max === Infinity ? `the ${what}` : `a ${what} from ${min} to ${max}`, word);
  }

  /** The next word, as a finite number. */
  number(what: string): number {
    const word = this.word();
    const value = parseDecimal(word);
    return Number.isFinite(value) ? value : this.fail(`a finite number as the ${what}`, word);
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
}
