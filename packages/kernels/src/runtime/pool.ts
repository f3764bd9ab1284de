import { source } from "../generated/pool.worker";
import { mayBlock, startThread, type Thread } from "../threads/host";
import { claimChunks, rangeOf, runChunk, Slot, type WorkerMessage } from "../threads/plan";
import { getThreads } from "../threads/thread-count";
import type { Heap } from "./heap";
import type { KernelTable } from "./kernel-table";

/** Doubles that a thread must touch in a round to repay joining it. */
const WORK_PER_THREAD = 2 ** 13;
/** Doubles that must have been touched, before another thread is started: that takes a core about as long. */
const WORK_PER_START = 2 ** 25;
/** Looks at the plan before a worker counts as stalled. */
const SPINS = 30_000;
/** The share of the time that may be lost to stalled workers, over spans of `STALL_MEMORY` ms. */
const STALL_SHARE = 0.05;
const STALL_MEMORY = 200;

/** Runs the chunks of a plan on the calling thread and on whichever workers turn up. */
export class ThreadPool {
  readonly plan: Int32Array;
  private readonly workers: { thread: Thread | undefined; modules: number }[] = [];
  private round = 0;
  private workSinceStart = 0;
  /** Until this time the caller works alone, to make up for stalls. */
  private aloneUntil = 0;
  private pausing = false;

  constructor(
    private readonly heap: Heap,
    private readonly kernels: KernelTable,
  ) {
    this.plan = kernels.plan;
  }

  /** Runs `chunks` chunks, which together touch about `work` doubles; starting in order, if asked. */
  run(chunks: number, work: number, isOrdered: boolean): void {
    const threads = this.recruit(chunks, work);
    if (threads > 1) this.share(chunks, threads, isOrdered);
    else
      for (let chunk = 0; chunk < chunks; chunk++)
        runChunk(this.plan, this.kernels.functions, chunk);
  }

  /** Starts the workers that `work` doubles of coming work will repay, as each takes a while to arrive. */
  expect(work: number): void {
    const wanted = this.heap.shared ? Math.min(getThreads(), work / WORK_PER_START) : 1;
    while (this.workers.length + 2 <= wanted) this.addWorker();
  }

  /** Starts every worker that the thread limit allows, and waits until they can join a round. */
  async start(): Promise<void> {
    while (this.heap.shared && this.workers.length + 1 < getThreads()) this.addWorker();
    await Promise.all(this.workers.map(({ thread }) => thread?.started));
  }

  /** Ends the workers, each of which keeps the heap alive. */
  async stop(): Promise<void> {
    await Promise.all(this.workers.splice(0).map(({ thread }) => thread?.terminate()));
  }

  private addWorker(): void {
    this.workers.push({ thread: startThread(source), modules: 0 });
    this.plan[Slot.Modules] = 0;
  }

  /** The number of threads to use now. Starts workers as the work done comes to justify them. */
  private recruit(chunks: number, work: number): number {
    if (work < 2 * WORK_PER_THREAD || !this.heap.shared) return 1;
    const wanted = Math.min(getThreads(), chunks, Math.floor(work / WORK_PER_THREAD));
    if (this.workers.length + 1 < wanted) {
      this.workSinceStart += work;
      while (this.workSinceStart >= WORK_PER_START && this.workers.length + 1 < wanted) {
        this.workSinceStart -= WORK_PER_START;
        this.addWorker();
      }
      this.workSinceStart %= WORK_PER_START;
    }
    this.pausing &&= performance.now() < this.aloneUntil;
    // A long round gains from a thread even if that stalls now and then.
    return this.pausing && work < WORK_PER_START ? 1 : Math.min(wanted, this.workers.length + 1);
  }

  private sendModules(): void {
    const { plan, heap, kernels } = this;
    for (const [index, worker] of this.workers.entries()) {
      const modules = kernels.modules.slice(worker.modules);
      const message: WorkerMessage = { thread: index + 1, plan, memory: heap.memory, modules };
      if (modules.length > 0) worker.thread?.postMessage(message);
      worker.modules += modules.length;
    }
    plan[Slot.Modules] = kernels.modules.length;
  }

  private share(chunks: number, threads: number, isOrdered: boolean): void {
    const { plan } = this;
    if (plan[Slot.Modules] !== this.kernels.modules.length) this.sendModules();
    plan[Slot.Threads] = threads;
    plan[Slot.Pages] = this.heap.f64.byteLength / 2 ** 16;
    // Chunks start in order if they are all in one range, from which every thread claims.
    const ranges = isOrdered ? 1 : threads;
    for (let thread = 0; thread < threads; thread++) {
      plan[rangeOf(thread)] = Math.floor((chunks * thread) / ranges);
      plan[rangeOf(thread) + 1] = Math.min(Math.floor((chunks * (thread + 1)) / ranges), chunks);
    }
    this.round = (this.round % 2 ** 30) + 1;
    Atomics.store(plan, Slot.Open, this.round);
    if (Atomics.load(plan, Slot.Sleepers) > 0) Atomics.notify(plan, Slot.Open);
    try {
      claimChunks(plan, this.kernels.functions, 0);
    } finally {
      Atomics.store(plan, Slot.Open, 0);
      this.awaitWorkers();
    }
    if (plan[Slot.Failed] !== 0) {
      plan[Slot.Failed] = 0;
      throw new WebAssembly.RuntimeError("A kernel failed on a worker thread");
    }
  }

  /** Waits for the chunks in progress. A long wait means that a worker has lost its core. */
  private awaitWorkers(): void {
    const { plan } = this;
    for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(plan, Slot.Active) === 0) return;
    const start = performance.now();
    Atomics.store(plan, Slot.Waiting, 1);
    for (let active = 1; active !== 0; active = Atomics.load(plan, Slot.Active)) {
      if (mayBlock()) Atomics.wait(plan, Slot.Active, active);
    }
    Atomics.store(plan, Slot.Waiting, 0);
    this.noteStall(start);
  }

  /** Works alone for a while, if too much time has gone to waits like the one since `start`. */
  noteStall(start: number): void {
    const now = performance.now();
    // A stop of the whole process is no reason to give up threads for long.
    const stall = Math.min(now - start, STALL_MEMORY / 10);
    this.aloneUntil = Math.max(this.aloneUntil, now - STALL_MEMORY) + stall / STALL_SHARE;
    this.pausing = true;
  }
}
