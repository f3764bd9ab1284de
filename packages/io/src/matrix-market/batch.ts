import { type Address, compile } from "@favard/kernels/internal-heap";
import { binary, type Kernels } from "../generated/scan";
import type { Scanner } from "../text/scanner";

/** The most lines in a batch, and the most text that the module sees at once. */
const [LINES, WINDOW] = [2 ** 11, 2 ** 17];
/** As in the module: within this power of ten, its products neither overflow nor underflow. */
const MAX_POWER = 270;
/** Addresses in the module's memory. */
const POWERS = 16 as Address;
const POSITIONS = (2 ** 14) as Address;
const VALUES = (2 ** 15) as Address;
const TEXT = 2 ** 16;
const ALIGNMENTS = (TEXT + WINDOW + 64) as Address;

/** The double nearest to a power of ten, and what that leaves out. */
function powerOfTen(exponent: number): number[] {
  // 10^exponent as an integer of some 200 bits, over 2^shift.
  const shift = 200 - Math.floor(exponent * Math.log2(10));
  const ten = 10n ** BigInt(Math.abs(exponent));
  const scaled = exponent < 0 ? (1n << BigInt(shift)) / ten : ten << BigInt(shift);
  const factor = Number(1n << BigInt(Math.abs(shift - 200)));
  return [Number(scaled), Number(scaled - BigInt(Number(scaled)))]
    .map((part) => part / Number(1n << 200n))
    .map((part) => (shift < 200 ? part * factor : part / factor));
}

/**
 * For two indices that end at bytes `middle` and `end` of sixteen, the byte that each place takes so
 * that the indices end the two halves. A place with no byte takes zero.
 */
function fillAlignments(table: Uint8Array): void {
  table.fill(255);
  for (let middle = 1; middle <= 8; middle++) {
    for (let end = middle + 2; end <= Math.min(middle + 9, 15); end++) {
      const entry = 16 * (32 * middle + end);
      for (let k = 0; k < middle; k++) table[entry + 8 - middle + k] = k;
      for (let k = middle + 1; k < end; k++) table[entry + 16 - end + k] = k;
    }
  }
}

/** What the lines of a file hold, and the bounds on their indices. */
export interface LineShape {
  readonly indices: number;
  readonly numbers: number;
  readonly rows: number;
  readonly cols: number;
}

/** Reads runs of usual lines in WebAssembly, in a small memory of its own. */
export class Batch {
  /** The zero-based row and column of each line last read. */
  readonly positions: Int32Array;
  /** The numbers on those lines, end to end. */
  readonly values: Float64Array;
  private readonly bytes: Uint8Array;
  private readonly stop: Int32Array;
  private readonly scanLines: Kernels["scanLines"];
  /** The block of text that is partly in the module's memory, and which part. */
  private block?: Uint8Array;
  private start = 0;

  constructor() {
    const memory = new WebAssembly.Memory({ initial: 4, maximum: 4 });
    const code = Uint8Array.from(atob(binary.base64), (character) => character.charCodeAt(0));
    const { exports } = new WebAssembly.Instance(compile(code), { env: { memory } });
    this.scanLines = binary.bind(exports as Parameters<typeof binary.bind>[0], Number).scanLines;
    this.bytes = new Uint8Array(memory.buffer);
    this.stop = new Int32Array(memory.buffer, 0, 1);
    this.positions = new Int32Array(memory.buffer, POSITIONS, 2 * LINES);
    this.values = new Float64Array(memory.buffer, VALUES, 2 * LINES);
    const powers = new Float64Array(memory.buffer, POWERS);
    for (let k = 0; k <= 2 * MAX_POWER; k++) powers.set(powerOfTen(k - MAX_POWER), 2 * k);
    fillAlignments(this.bytes.subarray(ALIGNMENTS));
  }

  /** Moves `scanner` over at most `limit` usual lines, and says how many. */
  read(scanner: Scanner, { indices, numbers, rows, cols }: LineShape, limit: number): number {
    if (scanner.bytes !== this.block || scanner.at >= this.start + WINDOW) {
      const text = scanner.bytes.subarray(scanner.at, scanner.at + WINDOW);
      this.bytes.set(text, TEXT);
      this.bytes[TEXT + text.length] = 0;
      [this.block, this.start] = [scanner.bytes, scanner.at];
    }
    const offset = TEXT - this.start;
    const lines = this.scanLines({
      ...{ at: (scanner.at + offset) as Address, limit: Math.min(limit, LINES) },
      ...{ indices, numbers, rows, cols },
      ...{ positions: POSITIONS, values: VALUES, powers: POWERS, alignments: ALIGNMENTS },
    });
    scanner.at = this.stop[0] - offset;
    scanner.line += lines;
    return lines;
  }
}

let shared: Batch | undefined;

/** The one batch reader. Files can share it, since a batch is used up before control passes on. */
export function sharedBatch(): Batch {
  shared ??= new Batch();
  return shared;
}
