import type { Budget } from "../read/budget";

/** A stage of a reader. The caller may reuse a chunk after `write`, so a sink copies what it keeps. */
export interface Sink<T> {
  write(chunk: Uint8Array): void;
  end(): T;
}

/** Whether `bytes` has the Latin-1 text `magic` at `offset`. */
export function startsWith(bytes: Uint8Array, magic: string, offset = 0): boolean {
  return Array.from(magic).every((character, k) => bytes[offset + k] === character.charCodeAt(0));
}

/** A view for reading and writing numbers in `bytes`. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** `bytes` as views of at most `size` bytes. */
export function* inPieces(bytes: Uint8Array, size: number): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** The chunks, end to end. */
export function concatenate(chunks: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

/** Hands everything to the sink that `choose` picks from the first `size` bytes, or all if fewer. */
export function peek<T>(size: number, choose: (head: Uint8Array) => Sink<T>): Sink<T> {
  const head = new Uint8Array(size);
  let filled = 0;
  let chosen: Sink<T> | undefined;
  function open(): Sink<T> {
    chosen = choose(head.subarray(0, filled));
    chosen.write(head.subarray(0, filled));
    return chosen;
  }
  return {
    write(chunk) {
      if (chosen) return chosen.write(chunk);
      const taken = Math.min(size - filled, chunk.length);
      head.set(chunk.subarray(0, taken), filled);
      filled += taken;
      if (filled === size) open().write(chunk.subarray(taken));
    },
    end: () => (chosen ?? open()).end(),
  };
}

/** Gathers everything, for a format that cannot be read in one pass. */
export function collect<T>(budget: Budget, parse: (bytes: Uint8Array) => T): Sink<T> {
  const chunks: Uint8Array[] = [];
  return {
    write(chunk) {
      budget.hold(chunk.length);
      chunks.push(chunk.slice());
    },
    end: () => parse(concatenate(chunks.splice(0))),
  };
}
