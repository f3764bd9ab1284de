// The types in which the build describes a WebAssembly module's records and kernels.

declare const brand: unique symbol;

/** A place in the heap. A count, or the result of arithmetic, cannot be passed for one. */
export type Address = number & { readonly [brand]: true };

/** What a kernel takes for an array that is absent. */
export const NOWHERE = 0 as Address;

/** The address `bytes` after `address`. */
export function past(address: Address, bytes: number): Address {
  return (address + bytes) as Address;
}

/** How to write a class of AssemblyScript. */
export interface Writer<Fields> {
  readonly bytes: number;
  readonly write: (view: DataView, at: Address, fields: Fields) => void;
}

/** How to write and to read one. */
export interface RecordType<Fields> extends Writer<Fields> {
  readonly read: (view: DataView, at: Address) => Required<Fields>;
}

/** A kernel that a `Batch` can run on any thread, and the record that it takes. */
export interface Chunked<Job> extends Writer<Job> {
  readonly id: number;
}

/** A WebAssembly module as the build embeds it. */
export interface Binary<Kernels> {
  readonly base64: string;
  /** Where the module says whether the memory it imports is shared. */
  readonly memoryFlags: number;
  /** Gives names and types to the exports of an instance. */
  readonly bind: (
    raw: Record<string, (...args: number[]) => number>,
    idOf: (name: string) => number,
  ) => Kernels;
}
