import { IS_CHECKED } from "../generated/build";
import { Batch } from "./batch";
import { CheckedHeap } from "./checked-heap";
import { Heap } from "./heap";
import { KernelTable } from "./kernel-table";
import { ThreadPool } from "./pool";
import type { Binary } from "./record";

/** The memory, kernels, threads and pending work that all solves on this thread share. */
export interface Runtime {
  readonly heap: Heap;
  readonly kernels: KernelTable;
  readonly pool: ThreadPool;
  readonly batch: Batch;
}

let current: Runtime | undefined;

/** The runtime, created on first use. */
export function runtime(): Runtime {
  if (current === undefined) {
    const heap = IS_CHECKED ? new CheckedHeap() : new Heap();
    const kernels = new KernelTable(heap);
    const pool = new ThreadPool(heap, kernels);
    current = { heap, kernels, pool, batch: new Batch(heap, pool) };
  }
  return current;
}

/** The kernels of `binary`. Before a direct call that touches vectors, call `batch.finish()`. */
export function kernelsOf<Kernels>(binary: Binary<Kernels>): Kernels {
  return runtime().kernels.load(binary);
}

/** Forgets the runtime and returns it, if there is one and no work holds any of its memory. */
export function retireRuntime(): Runtime | undefined {
  const old = current;
  old?.heap.reclaimAll();
  if (!old || old.heap.used > old.batch.bytes) return undefined;
  current = undefined;
  return old;
}
