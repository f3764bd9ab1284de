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

/** Doubles in the heap, with a view that is renewed only when the heap has grown. */
export class HeapDoubles {
  private whole: Float64Array | undefined;
  private part: Float64Array = new Float64Array(0);

  constructor(
    readonly address: Address,
    private readonly count: number,
  ) {}

  get view(): Float64Array {
    const { f64 } = runtime().heap;
    if (f64 !== this.whole) [this.whole, this.part] = [f64, doublesAt(this.address, this.count)];
    return this.part;
  }
}
