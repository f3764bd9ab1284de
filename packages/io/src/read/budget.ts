import { MAX_INDEX } from "@favard/kernels/internal-data";
import { LimitError } from "../errors";
import type { ReadOptions } from "./options";

/** The bytes that any file may inflate to, and may fill, however small it is. */
const ALLOWANCE = 2 ** 25;
/** A line or number that is parsed through strings counts as this many bytes inflated. */
const STEP_BYTES = 16;

/**
 * Enforces the limits on one file. Fixed limits cannot both admit the largest real problems and stop
 * a hostile file early, so what a file may cost also grows with how much of it has been read.
 */
export class Budget {
  /** The bytes of the file itself that have come so far. */
  received = 0;
  private inflated = 0;
  private held = 0;
  private steps = 0;

  constructor(private readonly limits: ReadOptions) {}

  /** Throws if a matrix of this size, with this many stored entries, is beyond the limits. */
  checkSize(rows: number, cols: number, entries: number, line?: number): void {
    const { maxDimension = MAX_INDEX, maxEntries = MAX_INDEX } = this.limits;
    if (Math.max(rows, cols) > maxDimension) {
      const limit = `at most ${maxDimension} rows and columns (\`maxDimension\`)`;
      throw new LimitError(`expected ${limit}, but found ${rows}×${cols}`, line);
    }
    if (entries > maxEntries) {
      const limit = `at most ${maxEntries} entries (\`maxEntries\`)`;
      throw new LimitError(`expected ${limit}, but found ${entries}`, line);
    }
  }

  /** Accounts for `bytes` of decompressed data. */
  inflate(bytes: number): void {
    const { maxDecompressedBytes = 2 ** 38 } = this.limits;
    this.inflated += bytes;
    if (this.inflated > maxDecompressedBytes) {
      const limit = `at most ${maxDecompressedBytes} bytes once decompressed`;
      throw new LimitError(`expected ${limit} (\`maxDecompressedBytes\`), but found more`);
    }
    this.checkExpansion(this.inflated, "inflate to");
  }

  /** Accounts for lines or numbers read the slow way, where short ones cost more than their bytes. */
  step(count: number): void {
    this.steps += count;
    this.checkExpansion(STEP_BYTES * this.steps, "take the work of");
  }

  /** Accounts for `bytes` of memory that are about to be allocated. */
  hold(bytes: number, line?: number): void {
    this.held += bytes;
    this.checkExpansion(this.held, "fill", line);
  }

  private checkExpansion(bytes: number, verb: string, line?: number): void {
    const { maxExpansion = 200 } = this.limits;
    if (bytes <= Math.max(ALLOWANCE, maxExpansion * this.received)) return;
    const claim = `${this.received} bytes of the file would ${verb} ${Math.round(bytes / 2 ** 20)} MiB`;
    throw new LimitError(
      `expected an expansion of at most ${maxExpansion} times, but ${claim}; raise \`maxExpansion\` if the file is sound`,
      line,
    );
  }
}
