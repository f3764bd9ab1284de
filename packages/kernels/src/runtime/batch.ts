import { TimeLimitError } from "../errors";
import { JOB_WORDS, MAX_JOBS, Slot } from "../threads/plan";
import type { Block, Heap } from "./heap";
import type { ThreadPool } from "./pool";
import { type Address, type Chunked, NOWHERE, past } from "./record";

/** Every chunk is a multiple of this many entries, so a layout may reorder rows within as many. */
export const WINDOW = 512;

/** Long chunks keep the prefetcher going; beyond this they no longer stay in the cache between jobs. */
const LONGEST_CHUNK = 2 ** 14;

/** Before a round that touches more doubles than this, a look at the clock costs nothing. */
const LONG_ROUND = 2 ** 17;

/** An eighth of the length or less. It depends on that alone, so sums are the same at any thread count. */
function chunkSize(length: number): number {
  return Math.max(WINDOW, Math.min(LONGEST_CHUNK, 2 ** (28 - Math.clz32(length))));
}

const padded = (bytes: number): number => (bytes + 7) & ~7;

/**
 * Vector operations that wait until a result is needed, and then run together a chunk at a time.
 * Each chunk passes through all of them while it is in the cache, so a method gets fused kernels,
 * and one meeting of the threads, by writing its steps one after another.
 */
export class Batch {
  /** The vector that the last update wrote, while the sum of its squares is still on record. */
  squared = 0;
  /** That sum, for `total`. */
  squares = 0;
  /** The vector that a pending job reads outside its own chunk, so that none may write it. */
  gathered = 0;
  /** The record of the job last added, and the room after it. They last until another is added. */
  job = NOWHERE;
  tail = NOWHERE;
  private jobs = 0;
  private length = 0;
  private work = 0;
  private argumentBytes = 0;
  private sumCount = 0;
  private arguments: Block;
  private sums: Block;
  private chunks = 0;
  private stride = 0;

  constructor(
    private readonly heap: Heap,
    private readonly pool: ThreadPool,
  ) {
    this.arguments = heap.allocate(2 ** 14);
    this.sums = heap.allocate(2 ** 18);
  }

  /** The bytes of the heap that the batch itself holds. */
  get bytes(): number {
    return this.arguments.bytes + this.sums.bytes;
  }

  /**
   * Queues `kernel` over `length` entries.
   *
   * @param work - About how many doubles the job touches, which decides whether threads pay.
   * @param tailBytes - The room for a list after the job, which the caller then writes at `tail`.
   * @returns The number of its first sum, for `total`.
   */
  add<Job>(
    kernel: Chunked<Job>,
    job: NoInfer<Job>,
    length: number,
    work: number,
    sumCount = 0,
    tailBytes = 0,
  ): number {
    const bytes = padded(kernel.bytes) + padded(tailBytes);
    if (length !== this.length || !this.hasRoom(bytes)) this.run();
    if (this.jobs === 0) this.squared = 0;
    this.arguments = this.atLeast(this.arguments, bytes);
    this.job = past(this.arguments.address, this.argumentBytes);
    this.tail = past(this.job, padded(kernel.bytes));
    kernel.write(this.heap.view, this.job, job);
    const { plan } = this.pool;
    const slot = Slot.Jobs + JOB_WORDS * this.jobs++;
    plan[slot] = kernel.id;
    plan[slot + 1] = this.job;
    plan[slot + 2] = this.sumCount * 8;
    this.length = length;
    this.work += work;
    this.argumentBytes += bytes;
    this.sumCount += sumCount;
    return this.sumCount - sumCount;
  }

  /** Writes a list of addresses after the job last added. */
  list(addresses: readonly Address[]): void {
    const { u32 } = this.heap;
    for (let k = 0, at = this.tail / 4; k < addresses.length; k++) u32[at + k] = addresses[k];
  }

  /** Runs `kernel` now, after the pending jobs. Its sums are numbered from 0. */
  call<Job>(
    kernel: Chunked<Job>,
    job: NoInfer<Job>,
    length: number,
    work: number,
    sumCount = 0,
  ): void {
    this.finish();
    this.add(kernel, job, length, work, sumCount);
    this.finish();
  }

  /** Whether a job of `bytes` bytes fits without running the pending ones first. */
  hasRoom(bytes: number): boolean {
    return this.jobs < MAX_JOBS && this.argumentBytes + bytes <= this.arguments.bytes;
  }

  /** Call before adding a job that writes `vector`. */
  willWrite(vector: number): void {
    if (vector === this.gathered) this.run();
    if (vector === this.squared) this.squared = 0;
  }

  /** Runs the pending jobs. Their sums stay readable until another job is added. */
  run(): void {
    if (this.jobs > 0) this.runChunks(chunkSize(this.length), false);
  }

  /**
   * Runs the one pending job, an entry to a chunk. Chunks start in order, so one may wait for earlier
   * ones; its sum says whether it had to wait for long.
   */
  runInOrder(): void {
    const start = this.work > 0 ? performance.now() : undefined;
    this.runChunks(1, true);
    if (start !== undefined && this.total(0) > 0) this.pool.noteStall(start);
  }

  /** Runs the one pending job with a chunk for each member of a team. */
  runTeam(): void {
    this.runChunks(1, true);
  }

  private runChunks(size: number, isOrdered: boolean): void {
    const { jobs, length, work } = this;
    this.chunks = Math.ceil(length / size);
    // Whole cache lines, so that two threads never write to the same one.
    this.stride = Math.ceil(this.sumCount / 8) * 8;
    this.jobs = this.work = this.argumentBytes = this.sumCount = this.gathered = 0;
    if (work > LONG_ROUND && this.heap.deadline < performance.now()) throw new TimeLimitError();
    this.sums = this.atLeast(this.sums, this.chunks * this.stride * 8);
    const { plan } = this.pool;
    plan[Slot.JobCount] = jobs;
    plan[Slot.Length] = length;
    plan[Slot.ChunkSize] = size;
    plan[Slot.Sums] = this.sums.address;
    plan[Slot.SumStride] = this.stride * 8;
    this.pool.run(this.chunks, work, isOrdered);
  }

  /** Runs the pending jobs, before vectors are read or written in any other way. */
  finish(): void {
    this.run();
    this.squared = 0;
  }

  /** Sum number `index` of the last run, added over its chunks in a fixed order. */
  total(index: number): number {
    const { f64 } = this.heap;
    const { chunks, stride } = this;
    let sum = 0;
    for (let c = 0, at = this.sums.address / 8 + index; c < chunks; c++, at += stride)
      sum += f64[at];
    return sum;
  }

  private atLeast(block: Block, bytes: number): Block {
    if (block.bytes >= bytes) return block;
    const larger = this.heap.allocate(2 * bytes);
    this.heap.free(block);
    return larger;
  }
}
