import { expected } from "../errors";
import type { Budget } from "../read/budget";
import { inPieces, type Sink } from "../stream/sink";
import { decodeText } from "./encoding";

/** The byte of `\n`. */
export const LINE_FEED = 10;
/** The byte of `\r`. */
export const CARRIAGE_RETURN = 13;
const END_OF_DOS_FILE = 26;
const PIECE = 2 ** 16;
const MAX_LINE = 2 ** 24;

/** A reader of text in blocks of whole lines. */
export interface BlockReader<T> {
  /** The line that it has reached, from 1. */
  readonly line: number;
  /** Reads `bytes`, which end with a line break. */
  read(bytes: Uint8Array): void;
  end(): T;
}

/** Whether `byte` ends a line. */
export function isLineBreak(byte: number): boolean {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN;
}

/** Cuts a stream into blocks of whole lines, which may end in LF, CR LF or CR. */
export function blockSink<T>(reader: BlockReader<T>): Sink<T> {
  let buffer = new Uint8Array(2 ** 12);
  let size = 0;
  let endedInReturn = false;

  function write(piece: Uint8Array): void {
    if (size + piece.length > buffer.length) {
      if (size > MAX_LINE) expected("a line of at most 16 MiB", "a longer one", reader.line);
      const larger = new Uint8Array(2 * (size + piece.length));
      larger.set(buffer.subarray(0, size));
      buffer = larger;
    }
    const fresh = endedInReturn && piece[0] === LINE_FEED ? piece.subarray(1) : piece;
    endedInReturn = piece.at(-1) === CARRIAGE_RETURN;
    buffer.set(fresh, size);
    const before = size;
    size += fresh.length;
    let end = size;
    while (end > before && !isLineBreak(buffer[end - 1])) end--;
    if (end === before) return;
    reader.read(buffer.subarray(0, end));
    buffer.copyWithin(0, end, size);
    size -= end;
  }

  return {
    write(chunk) {
      for (const piece of inPieces(chunk, PIECE)) write(piece);
    },
    end() {
      if (buffer[size - 1] === END_OF_DOS_FILE) size--;
      if (size > 0) write(Uint8Array.of(LINE_FEED));
      return reader.end();
    },
  };
}

/** Hands each line that is not blank to `read`; `end` is given the number of the last line. */
export function lineSink<T>(
  budget: Budget,
  read: (text: string, line: number) => void,
  end: (line: number) => T,
): Sink<T> {
  const reader = {
    line: 1,
    read(bytes: Uint8Array): void {
      const text = decodeText(bytes);
      for (let at = 0, start = 0, isBlank = true; at < text.length; at++) {
        const code = text.charCodeAt(at);
        if (!isLineBreak(code)) {
          isBlank &&= code === 32 || code === 9;
          continue;
        }
        if (!isBlank) {
          budget.step(1);
          read(text.slice(start, at), reader.line);
        }
        if (code === CARRIAGE_RETURN && text.charCodeAt(at + 1) === LINE_FEED) at++;
        reader.line++;
        start = at + 1;
        isBlank = true;
      }
    },
    end: (): T => end(Math.max(reader.line - 1, 1)),
  };
  return blockSink(reader);
}
