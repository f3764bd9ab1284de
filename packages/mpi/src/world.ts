import { checkInteger, checkNumber } from "@favard/kernels/internal-checks";
import { session } from "./session";

/** Rows `start` to `end − 1` of a matrix. */
export type RowRange = readonly [start: number, end: number];

/** The processes of the job. */
export interface World {
  /** The number of this process, from 0. */
  readonly rank: number;
  /** The number of processes. */
  readonly size: number;
  /** The MPI implementation and its version. */
  readonly version: string;
  /** This process's part of `order` rows shared evenly. */
  rowRange(order: number): RowRange;
  /** The sum of `value` over all processes. All must call it. */
  sum(value: number): number;
  /** The `value` of each process, by rank. All must call it. */
  collect(value: number): Float64Array;
  /** Ends every process, after printing `reason`. An uncaught error does the same. */
  abort(reason: unknown, status?: number): never;
  /** Leaves MPI. Exiting does that too, but takes a status other than 0 as a reason to abort. */
  finalize(): void;
}

/**
 * The processes that `mpiexec` started, or this one alone. The first call starts MPI, and shares
 * the cores of each machine between its processes.
 *
 * @throws MpiError if no MPI library is installed.
 * @example
 * if (world().rank === 0) console.log(`${world().size} processes`);
 */
export function world(): World {
  const job = session();
  const { rank, size, version } = job;
  function checked(value: number): number {
    job.together(() => checkNumber("value", value, "a number", () => true));
    return value;
  }
  return {
    rank,
    size,
    version,
    rowRange(order) {
      checkInteger("order", order);
      return [Math.floor((order * rank) / size), Math.floor((order * (rank + 1)) / size)];
    },
    sum(value) {
      const total = Float64Array.of(checked(value));
      job.sum(total);
      return total[0];
    },
    collect: (value) => job.collect(checked(value)),
    abort: (reason, status) => job.abort(reason, status),
    finalize: () => job.finalize(),
  };
}
