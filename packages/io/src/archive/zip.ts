import { Inflate } from "fflate";
import { expected, quote } from "../errors";
import type { Budget } from "../read/budget";
import { inPieces, type Sink, startsWith, viewOf } from "../stream/sink";
import { decodeText } from "../text/encoding";
import { crc32 } from "./crc32";
import { DEFLATED_PIECE } from "./gzip";

/** A file in a zip archive. */
export interface ZipMember {
  readonly name: string;
  readonly size: number;
  readonly crc: number;
  readonly method: number;
  readonly stored: Uint8Array;
}

const [STORED, DEFLATED] = [0, 8];
/** In a 32-bit field, this sends the reader to the Zip64 record. */
const SEE_ZIP64 = 0xffffffff;

function damaged(): never {
  return expected("a zip archive", "one that is truncated or damaged");
}

/**
 * The members in the central directory. fflate's own reader trusts the sizes there and skips the
 * checksums, so only its inflater is used.
 */
export function listZip(bytes: Uint8Array): ZipMember[] {
  const view = viewOf(bytes);
  function field(at: number, size: 2 | 4 | 8): number {
    if (at < 0 || at + size > bytes.length) damaged();
    if (size === 8) return Number(view.getBigUint64(at, true));
    return size === 2 ? view.getUint16(at, true) : view.getUint32(at, true);
  }
  let end = bytes.length - 22;
  while (field(end, 4) !== 0x06054b50) end--;
  const zip64 = startsWith(bytes, "PK\x06\x07", end - 20) ? field(end - 12, 8) : undefined;
  const count = zip64 === undefined ? field(end + 10, 2) : field(zip64 + 32, 8);
  let at = zip64 === undefined ? field(end + 16, 4) : field(zip64 + 48, 8);

  const members: ZipMember[] = [];
  while (members.length < count) {
    if (!startsWith(bytes, "PK\x01\x02", at)) damaged();
    if (field(at + 8, 2) & 1) expected("a zip archive", "one that is encrypted");
    const nameEnd = at + 46 + field(at + 28, 2);
    const extraEnd = nameEnd + field(at + 30, 2);
    let extra = nameEnd;
    while (extra < extraEnd && field(extra, 2) !== 1) extra += 4 + field(extra + 2, 2);
    let wide = 0;
    const [size, storedSize, local] = [24, 20, 42]
      .map((offset) => field(at + offset, 4))
      .map((value) => (value === SEE_ZIP64 ? field(extra + 4 + 8 * wide++, 8) : value));
    const start = local + 30 + field(local + 26, 2) + field(local + 28, 2);
    members.push({
      name: decodeText(bytes.subarray(at + 46, nameEnd)),
      size,
      crc: field(at + 16, 4),
      method: field(at + 10, 2),
      stored: bytes.subarray(start, start + storedSize),
    });
    at = extraEnd + field(at + 32, 2);
  }
  return members;
}

/** What `sink` makes of the contents of `member`, whose size and checksum are verified. */
export function extract<T>(member: ZipMember, budget: Budget, sink: Sink<T>): T {
  const { name, method, stored } = member;
  if (method !== STORED && method !== DEFLATED)
    expected(`${quote(name)} to be stored or deflated`, `compression method ${method}`);
  budget.inflate(member.size);
  const outputs: Uint8Array[] = [];
  const inflater = new Inflate((output) => outputs.push(output));
  let [crc, size, position] = [0, 0, 0];
  for (const piece of inPieces(stored, DEFLATED_PIECE)) {
    position += piece.length;
    try {
      if (method === STORED) outputs.push(piece);
      else inflater.push(piece, position === stored.length);
    } catch {
      damaged();
    }
    for (const output of outputs.splice(0)) {
      [crc, size] = [crc32(output, crc), size + output.length];
      if (size > member.size) damaged();
      sink.write(output);
    }
  }
  if (size !== member.size || crc !== member.crc) damaged();
  return sink.end();
}
