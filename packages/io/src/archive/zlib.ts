import { Inflate } from "fflate";
import { expected } from "../errors";
import type { Budget } from "../read/budget";
import { concatenate, inPieces, viewOf } from "../stream/sink";
import { DEFLATED_PIECE, MAX_SILENCE } from "./gzip";

/** The checksum of RFC 1950, which fflate does not verify. */
function adler32(bytes: Uint8Array): number {
  let [a, b] = [1, 0];
  // Within a piece of this size the sums stay below 2³¹.
  for (const piece of inPieces(bytes, 2 ** 11)) {
    for (let k = 0; k < piece.length; k++) {
      a += piece[k];
      b += a;
    }
    [a, b] = [a % 65521, b % 65521];
  }
  return b * 2 ** 16 + a;
}

function damaged(): never {
  return expected("compressed data", "data that is truncated or damaged");
}

const [HEADER, CHECKSUM] = [2, 4];
/** A last block of one byte. It comes out only of a stream that was flushed and never ended. */
const PROBE = Uint8Array.of(1, 1, 0, 0xfe, 0xff, 0);

/** Inflates the stream that `bytes` start with, as far as it is fed. */
class Inflater {
  readonly outputs: Uint8Array[] = [];
  size = 0;
  private silence = 0;
  private readonly stream = new Inflate((output) => {
    this.outputs.push(output);
    this.size += output.length;
  });

  constructor(
    bytes: Uint8Array,
    private readonly budget: Budget,
  ) {
    const isDeflate = (bytes[0] & 15) === 8 && (256 * bytes[0] + bytes[1]) % 31 === 0;
    if (bytes.length < HEADER + CHECKSUM || !isDeflate) damaged();
  }

  /** Returns the number of bytes that `piece` gave. */
  push(piece: Uint8Array): number {
    const before = this.size;
    try {
      this.stream.push(piece, false);
    } catch {
      damaged();
    }
    this.silence = this.size > before ? 0 : this.silence + piece.length;
    if (this.silence > MAX_SILENCE) damaged();
    this.budget.inflate(this.size - before);
    return this.size - before;
  }
}

/** At least the first `size` bytes in a zlib stream, or all if fewer; not verified. */
export function inflateStart(bytes: Uint8Array, size: number, budget: Budget): Uint8Array {
  const inflater = new Inflater(bytes, budget);
  for (const piece of inPieces(bytes.subarray(HEADER), 2 ** 8)) {
    if (inflater.size >= size) break;
    inflater.push(piece);
  }
  return concatenate(inflater.outputs);
}

/**
 * The data in a zlib stream, verified. Some writers stop before the end marker or the checksum;
 * such a stream must give exactly `size` bytes.
 */
export function inflateZlib(bytes: Uint8Array, size: number, budget: Budget): Uint8Array {
  const inflater = new Inflater(bytes, budget);
  for (const piece of inPieces(bytes.subarray(HEADER, -CHECKSUM), DEFLATED_PIECE))
    inflater.push(piece);
  const endsInData = inflater.push(bytes.subarray(-CHECKSUM)) > 0;
  const whole = concatenate(inflater.outputs);
  if (adler32(whole) === viewOf(bytes).getUint32(bytes.length - CHECKSUM)) return whole;
  return whole.length === size && (endsInData || inflater.push(PROBE) === 1) ? whole : damaged();
}
