import type { Block } from "./heap";
import { runtime } from "./runtime";

/** Heap blocks that are released together. */
export class Arena {
  readonly heap = runtime().heap;
  /** Bytes held now. */
  bytes = 0;
  private readonly blocks: Block[] = [];

  /** The address of `bytes` bytes with arbitrary contents. It may replace the heap's views. */
  allocate(bytes: number): number {
    const block = this.heap.allocate(bytes);
    this.blocks.push(block);
    this.bytes += block.bytes;
    return block.address;
  }

  /** The address of a copy of `array`. */
  store(array: Float64Array | Int32Array | Uint32Array): number {
    const address = this.allocate(array.byteLength);
    if (array instanceof Float64Array) this.heap.f64.set(array, address / 8);
    else this.heap.u32.set(array, address / 4);
    return address;
  }

  /** Frees every block. */
  release(): void {
    // Pending work may still write to these blocks.
    runtime().batch.finish();
    for (let block = this.blocks.pop(); block; block = this.blocks.pop()) this.heap.free(block);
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
