import { Gunzip } from "fflate";
import { expected } from "../errors";
import type { Budget } from "../read/budget";
import { concatenate, inPieces, type Sink, viewOf } from "../stream/sink";
import { crc32 } from "./crc32";

/** Deflate expands at most 1032 times, so a piece of this size gives at most 8 MiB. */
export const DEFLATED_PIECE = 2 ** 13;
/** A checksum and a length end each member. */
const TRAILER = 8;
/** Real data gives output long before this many bytes; without any, fflate would hoard them. */
export const MAX_SILENCE = 2 ** 20;

function damaged(): never {
  return expected("gzip data", "data that is truncated or damaged");
}

/** Decompresses gzip data of one or more members into `inner`, verifying each checksum. Zeros may follow. */
export function gunzipSink<T>(inner: Sink<T>, budget: Budget): Sink<T> {
  const outputs: Uint8Array[] = [];
  let [crc, size, position, silence] = [0, 0, 0, 0];
  /** The last bytes pushed, which end at `position`. */
  let recent: Uint8Array = new Uint8Array(0);

  /** Zeros that have come and were not pushed, since they may only pad the file. */
  let zeros = 0;

  function endsMember(end: number): boolean {
    const at = recent.length - (position - end) - TRAILER;
    const view = viewOf(recent);
    return at >= 0 && view.getUint32(at, true) === crc && view.getUint32(at + 4, true) === size;
  }
  function verifyMember(end: number): void {
    if (!endsMember(end)) damaged();
    [crc, size] = [0, 0];
  }
  const gunzip = new Gunzip((output) => {
    if (output.length === 0) return;
    [crc, size, silence] = [crc32(output, crc), (size + output.length) >>> 0, 0];
    outputs.push(output);
  });
  gunzip.onmember = verifyMember;

  function push(piece: Uint8Array, isLast: boolean): void {
    recent = concatenate([recent.subarray(-DEFLATED_PIECE), piece]);
    position += piece.length;
    silence += piece.length;
    try {
      gunzip.push(recent.subarray(recent.length - piece.length), isLast);
      if (isLast) verifyMember(position);
    } catch {
      damaged();
    }
    if (silence > MAX_SILENCE) damaged();
    for (const output of outputs.splice(0)) {
      budget.inflate(output.length);
      inner.write(output);
    }
  }
  return {
    write(chunk) {
      let end = chunk.length;
      while (end > 0 && chunk[end - 1] === 0) end--;
      for (; end > 0 && zeros > 0; zeros -= Math.min(zeros, DEFLATED_PIECE))
        push(new Uint8Array(Math.min(zeros, DEFLATED_PIECE)), false);
      for (const piece of inPieces(chunk.subarray(0, end), DEFLATED_PIECE)) push(piece, false);
      zeros += chunk.length - end;
    },
    end() {
      for (let k = 0; k < Math.min(zeros, TRAILER) && !endsMember(position); k++)
        push(Uint8Array.of(0), false);
      push(new Uint8Array(0), true);
      return inner.end();
    },
  };
}
