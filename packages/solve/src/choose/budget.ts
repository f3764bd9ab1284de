import { hostMemory, runtime } from "@favard/kernels/internal-heap";

/** A plan may take this share of the memory that the process may use, which also holds the caller's data, */
const OF_HOST = 1 / 2;
/** and this share of the heap, which has gaps. */
const OF_HEAP = 7 / 8;

let host: number | undefined;

/** The bytes that a plan may be predicted to take, unless `maxMemory` says otherwise. */
export function defaultMemory(): number {
  host ??= hostMemory();
  return Math.floor(Math.min(OF_HOST * host, OF_HEAP * runtime().heap.capacity));
}
