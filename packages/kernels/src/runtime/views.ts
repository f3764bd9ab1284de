// Views of the heap. Each is valid until the next allocation.
import type { Address, RecordType } from "./record";
import { runtime } from "./runtime";

/** The `count` integers at `address`. */
export function intsAt(address: Address, count: number): Int32Array {
  return new Int32Array(runtime().heap.u32.buffer, address, count);
}

/** The `count` unsigned words at `address`. */
export function wordsAt(address: Address, count: number): Uint32Array {
  return runtime().heap.u32.subarray(address / 4, address / 4 + count);
}

/** The `count` doubles at `address`. */
export function doublesAt(address: Address, count: number): Float64Array {
  return runtime().heap.f64.subarray(address / 8, address / 8 + count);
}

/** The fields of the record at `address`, as they are now. */
export function recordAt<Fields>(type: RecordType<Fields>, address: Address): Required<Fields> {
  return type.read(runtime().heap.view, address);
}
