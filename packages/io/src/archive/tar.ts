import { expected } from "../errors";
import type { MatrixFile, Reading } from "../read/reading";
import { collect, type Sink, startsWith } from "../stream/sink";
import { decodeText } from "../text/encoding";
import { Members, type Open } from "./members";

const BLOCK = 512;

function textAt(header: Uint8Array, start: number, length: number): string {
  return decodeText(header.subarray(start, start + length)).split("\0")[0];
}

/** Whether `header` starts with a tar header, whose checksum counts its own field as spaces. */
export function isTar(header: Uint8Array): boolean {
  if (header.length < BLOCK || !header.subarray(0, BLOCK).includes(0)) return false;
  let sum = 0;
  for (let k = 0; k < BLOCK; k++) sum += k >= 148 && k < 156 ? 32 : header[k];
  return sum === Number.parseInt(textAt(header, 148, 8), 8);
}

/** A member's size is in octal, or from 8 GiB in binary after a marker. */
function sizeIn(header: Uint8Array): number {
  if (header[124] === 0x80) return header.subarray(125, 136).reduce((n, byte) => 256 * n + byte, 0);
  return Number.parseInt(textAt(header, 124, 12), 8);
}

/** Reads the matrix in a tar archive (ustar, GNU or pax) as it streams by. */
export function tarSink(reading: Reading, open: Open): Sink<MatrixFile> {
  const members = new Members(reading, open);
  const header = new Uint8Array(BLOCK);
  let [filled, remaining, padding] = [0, 0, 0];
  let member: Sink<void> | undefined;
  /** What an extended header says of the next member. */
  let extended: { path?: string; size?: string } = {};

  function readExtension(type: string, text: string): void {
    const record = (key: string): string | undefined =>
      new RegExp(`^\\d+ ${key}=(.*)$`, "m").exec(text)?.[1];
    extended =
      type === "L" ? { path: text.split("\0")[0] } : { path: record("path"), size: record("size") };
  }

  function beginMember(): void {
    if (header.every((byte) => byte === 0)) return;
    remaining = extended.size ? Number(extended.size) : sizeIn(header);
    if (!isTar(header) || !Number.isSafeInteger(remaining) || remaining < 0)
      expected("a tar header", "damaged data");
    padding = (BLOCK - (remaining % BLOCK)) % BLOCK;
    const type = textAt(header, 156, 1);
    const prefix = startsWith(header, "ustar\0", 257) ? textAt(header, 345, 155) : "";
    const path = extended.path ?? (prefix && `${prefix}/`) + textAt(header, 0, 100);
    extended = {};
    if (type === "L" || type === "x")
      member = collect(reading.budget, (bytes) => readExtension(type, decodeText(bytes)));
    else
      member = (type === "0" || type === "") && remaining > 0 ? members.sinkFor(path) : undefined;
  }

  /** Takes what it can from the start of `chunk`, and says how much. */
  function consume(chunk: Uint8Array): number {
    const taken = Math.min(chunk.length, remaining || padding || BLOCK - filled);
    if (remaining > 0) {
      member?.write(chunk.subarray(0, taken));
      remaining -= taken;
      if (remaining === 0) member?.end();
    } else if (padding > 0) padding -= taken;
    else {
      header.set(chunk.subarray(0, taken), filled);
      filled = (filled + taken) % BLOCK;
      if (filled === 0) beginMember();
    }
    return taken;
  }

  return {
    write(chunk) {
      for (let at = 0; at < chunk.length; ) at += consume(chunk.subarray(at));
    },
    end() {
      if (remaining > 0 || filled > 0)
        expected("the rest of the tar archive", "the end of the file");
      return members.finish();
    },
  };
}
