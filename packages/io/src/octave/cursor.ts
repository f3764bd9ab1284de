import { expected, quote } from "../errors";
import { parseDecimal } from "../text/decimal";
import { Scanner } from "../text/scanner";

const [HASH, PERCENT] = [35, 37];

/** Reads Octave's text, in which lines such as `# rows: 3` stand between the numbers. */
export class Cursor extends Scanner {
  /** A cursor of its own at this place. */
  fork(): Cursor {
    return Object.assign(new Cursor(), this);
  }

  /** Moves to the next word, and says whether it starts a line of numbers. */
  atData(): boolean {
    return this.nextWord() && this.bytes[this.at] !== HASH && this.bytes[this.at] !== PERCENT;
  }

  /** Moves past the lines of numbers. */
  skipData(): void {
    while (this.atData()) this.skipLine();
  }

  /** What the next line gives for `key`. If it is another line, it stays unread. */
  optional(key: string): string | undefined {
    if (this.atData() || !this.nextWord()) return undefined;
    const { at } = this;
    const text = this.restOfLine().slice(1).trim();
    if (text.startsWith(`${key}:`)) return text.slice(key.length + 1).trim();
    this.at = at;
    return undefined;
  }

  /** What the next line must give for `key`. */
  keyword(key: string): string {
    return this.optional(key) ?? this.missing(`"# ${key}:"`);
  }

  /** The count that the next line must give for `key`. */
  count(key: string): number {
    const text = this.keyword(key);
    return /^\d{1,15}$/.test(text) ? Number(text) : this.fail(`a count after "# ${key}:"`, text);
  }

  /** The next word, on this line or a later one, as an integer from `min` to `max`. */
  index(what: string, min: number, max: number): number {
    return this.atData() ? this.integer(what, min, max) : this.missing(`a ${what}`);
  }

  /** The parts of the next number of the variable `name`: `1.5` or `(1.5,2)`. */
  value(name: string, isComplex: boolean): number[] {
    if (!this.atData()) this.missing(`more numbers of ${quote(name)}`);
    const word = this.word();
    const parts = ((isComplex && /^\((.*),(.*)\)$/.exec(word)?.slice(1)) || [word]).map(
      parseDecimal,
    );
    if (!parts.every(Number.isFinite)) this.fail(`a finite number in ${quote(name)}`, word);
    return parts;
  }

  /** Throws, saying that `what` should come next. */
  missing(what: string): never {
    const found = this.nextWord() ? quote(this.restOfLine()) : "the end of a truncated file";
    return expected(what, found, this.line);
  }

  /** As the scanner's, but the lines at the end of the text are counted only once. */
  override nextWord(): boolean {
    if (super.nextWord()) return true;
    this.at = this.bytes.length;
    return false;
  }
}
