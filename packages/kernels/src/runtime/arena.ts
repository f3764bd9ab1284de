import type { Block, Heap } from "./heap";
import type { Address, Writer } from "./record";
import { runtime } from "./runtime";

/** Heap blocks that are released together. */
export class Arena {
  /** Bytes held now. */
  bytes = 0;
  private readonly blocks: Block[] = [];
  private readonly loans: (() => void)[] = [];

  /** Looked up at each use, since an empty arena may outlive a heap. */
  get heap(): Heap {
    return runtime().heap;
  }

  /** The address of `bytes` bytes with arbitrary contents. It may replace the heap's views. */
  allocate(bytes: number): Address {
    const block = this.heap.allocate(bytes);
    this.blocks.push(block);
    this.bytes += block.bytes;
    return block.address;
  }

  /** The address of a copy of `array`. */
  store(array: Float64Array | Int32Array | Uint32Array): Address {
    const address = this.allocate(array.byteLength);
    if (array instanceof Float64Array) this.heap.f64.set(array, address / 8);
    else this.heap.u32.set(array, address / 4);
    return address;
  }

  /** The address of `bytes` zeros. */
  zeros(bytes: number): Address {
    const words = Math.ceil(bytes / 4);
    const address = this.allocate(4 * words);
    this.heap.u32.fill(0, address / 4, address / 4 + words);
    return address;
  }

  /** The address of a record with these fields. */
  record<Fields>(type: Writer<Fields>, fields: NoInfer<Fields>): Address {
    const address = this.allocate(type.bytes);
    type.write(this.heap.view, address, fields);
    return address;
  }

  /** Hands over the block at `address`, if it is one of this arena's. */
  giveUp(address: Address): Block | undefined {
    const index = this.blocks.findIndex((block) => block.address === address);
    const [block] = index < 0 ? [] : this.blocks.splice(index, 1);
    this.bytes -= block?.bytes ?? 0;
    return block;
  }

  /** Counts `bytes` that belong to another owner as held, and calls `giveBack` on release. */
  borrow(bytes: number, giveBack: () => void): void {
    this.bytes += bytes;
    this.loans.push(giveBack);
  }

  /** Frees every block. */
  release(): void {
    try {
      // Pending work may still write to these blocks.
      runtime().batch.finish();
    } finally {
      this.free();
    }
  }

  private free(): void {
    for (let block = this.blocks.pop(); block; block = this.blocks.pop()) this.heap.free(block);
    for (let loan = this.loans.pop(); loan; loan = this.loans.pop()) loan();
    this.bytes = 0;
  }
}

/** Runs `work` with an arena that is released afterwards, also if `work` throws. */
export function withArena<T>(work: (arena: Arena) => T): T {
  const arena = new Arena();
  try {
    return work(arena);
  } finally {
    arena.release();
  }
}
