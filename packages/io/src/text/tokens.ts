import { FormatError } from "../errors";

const [LINE_FEED, CARRIAGE_RETURN, SPACE, PERCENT] = [10, 13, 32, 37];
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i;

/** Reads text as lines of words, skipping blank lines and `%` comments. */
export class Tokens {
  /** The current line, from 1. */
  line = 1;
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** Moves to the next word, on this line or a later one, and says whether there is one. */
  nextLine(): boolean {
    const { bytes } = this;
    for (let inComment = false; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === LINE_FEED || byte === CARRIAGE_RETURN) {
        inComment = false;
        if (byte === LINE_FEED || bytes[this.at + 1] !== LINE_FEED) this.line++;
      } else if (byte === PERCENT) inComment = true;
      else if (byte > SPACE && !inComment) return true;
    }
    return false;
  }

  /** The next word on this line; empty at its end. */
  word(): string {
    const { bytes } = this;
    const isBreak = (byte: number): boolean => byte === LINE_FEED || byte === CARRIAGE_RETURN;
    while (bytes[this.at] <= SPACE && !isBreak(bytes[this.at])) this.at++;
    let word = "";
    while (bytes[this.at] > SPACE) word += String.fromCharCode(bytes[this.at++]);
    return word;
  }

  /** The next word on this line, as a finite number. */
  number(what: string): number {
    const word = this.word();
    const value = NUMBER.test(word) ? Number(word.replace(/d/i, "e")) : NaN;
    return Number.isFinite(value) ? value : this.fail(`a finite number as the ${what}`, word);
  }

  /** The next word on this line, as an integer from `min` to `max`. */
  integer(what: string, min: number, max: number): number {
    const word = this.word();
    const value = /^\+?\d+$/.test(word) ? Number(word) : NaN;
    return value >= min && value <= max
      ? value
      : this.fail(`a ${what} from ${min} to ${max}`, word);
  }

  /** Throws unless nothing but a comment is left on this line. */
  endLine(): void {
    const start = this.at;
    const word = this.word();
    if (word !== "" && !word.startsWith("%")) this.fail("the end of the line", word);
    this.at = start;
  }

  /** Throws, saying that `word` is not what was `expected`. */
  fail(expected: string, word: string): never {
    const found = word === "" ? "the end of the line" : JSON.stringify(word.slice(0, 40));
    throw new FormatError(`expected ${expected}, but found ${found}`, this.line);
  }
}
