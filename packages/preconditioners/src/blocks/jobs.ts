// Runs the kernels for matrices of blocks. `assembly/shared/matrix.ts` has their side of this.
import { type Chunked, runtime, withArena } from "@favard/kernels/internal-heap";

/** The fields that every job has. */
interface Parts {
  span: number;
  rows: number;
}

/** How a kernel's rows are cut into parts. */
export interface Cut {
  readonly rows: number;
  /** About how many doubles it touches, which decides whether threads pay. */
  readonly work: number;
  /** The doubles that each chunk may use as it likes. */
  readonly scratch?: number;
  /** The rows in a part, where that matters to the kernel. */
  readonly span?: number;
}

/** The entries that stand for a part. No chunk is longer, so threads claim one part at a time. */
const PART = 2 ** 14;
/** With this many parts, a thread that finishes early has little to wait for. */
const MOST_PARTS = 128;
/** The least work in a part, and the most scratch in all parts together, in doubles. */
const [LEAST_WORK, MOST_SCRATCH] = [2 ** 14, 2 ** 21];
/** The rows in each call of a kernel that runs in turn. Engines optimise only between calls. */
const TURN = 2 ** 12;

/** Runs `kernel` on all threads, and returns the total of its first sums. */
export function runJob<Job extends Parts>(
  kernel: Chunked<Job>,
  job: NoInfer<Omit<Job, keyof Parts>>,
  cut: Cut,
): number {
  const { rows, work, scratch = 1 } = cut;
  const parts = Math.min(MOST_PARTS, work / LEAST_WORK, MOST_SCRATCH / scratch);
  const { span = Math.ceil(rows / Math.max(2, Math.floor(parts))) } = cut;
  if (rows === 0) return 0;
  const { batch } = runtime();
  batch.call(kernel, { span, rows, ...job } as Job, PART * Math.ceil(rows / span), work, scratch);
  return batch.total(0);
}

/** Runs a kernel whose rows depend on earlier ones, in order and on this thread. */
export function runInTurn<Job extends Parts>(
  kernel: Chunked<Job>,
  job: NoInfer<Omit<Job, keyof Parts>>,
  rows: number,
): void {
  const { batch, kernels } = runtime();
  batch.finish();
  withArena((arena) => {
    const record = arena.record(kernel, { span: TURN, rows, ...job } as Job);
    for (let part = 0; part === 0 || part * TURN < rows; part++)
      kernels.functions[kernel.id](record, part * PART, (part + 1) * PART, 0);
  });
}
