import { writeSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { getThreads, setThreads } from "@favard/kernels";
import type { Message } from "@favard/preconditioners/internal";
import { placeOfProcess, shareOfCores } from "./cores";
import { coresFor, launchedSize } from "./launcher";
import { type Library, loadLibrary, MpiError } from "./library";

/** Only the thread that started MPI calls it. */
const THREAD_FUNNELED = 1;
const TAG = 1935;

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** This process's part in an MPI job, from start to end, and its ways to talk to the others. */
export class Session {
  readonly rank: number;
  readonly size: number;
  readonly version: string;
  private readonly library: Library = loadLibrary();
  private readonly requests: Uint8Array;
  private readonly slots: Uint8Array[];
  private failure: { error: unknown } | undefined;
  private isFinished = false;

  constructor() {
    const { library } = this;
    const answer = new Int32Array(1);
    library.initialized(answer);
    const isOurs = answer[0] === 0;
    if (isOurs) library.initThread(null, null, THREAD_FUNNELED, answer);
    library.rank(library.world, answer);
    this.rank = answer[0];
    library.size(library.world, answer);
    this.size = answer[0];
    this.version = library.version;
    this.requests = new Uint8Array(2 * this.size * library.requestBytes);
    this.slots = Array.from({ length: 2 * this.size }, (_, k) =>
      this.requests.subarray(k * library.requestBytes),
    );

    const launched = launchedSize(process.env) ?? 1;
    if (this.size === 1 && launched > 1) {
      throw new MpiError(
        `${launched} processes were started, but ${this.version} runs each one alone. With srun, ` +
          "pass the --mpi that it was built for (srun --mpi=list names them), or set " +
          "FAVARD_MPI_LIBRARY to the library that suits your launcher.",
      );
    }
    const share = shareOfCores(availableParallelism(), this.collect(placeOfProcess()), this.rank);
    setThreads(Math.max(1, Math.min(getThreads(), share, coresFor(process.env, cpus().length))));
    process.on("uncaughtExceptionMonitor", (error) => {
      this.failure = { error: error?.stack ?? error };
    });
    process.on("exit", (status) => {
      if (this.isFinished) return;
      // Finalising waits for the others, which may be waiting for this process.
      if (status !== 0) this.abort(this.failure?.error ?? `exit status ${status}`, status);
      if (isOurs) this.finalize();
    });
  }

  /** Ends every process of the job, after printing `reason`. */
  abort(reason: unknown, status = 1): never {
    writeSync(2, `favard: process ${this.rank} of ${this.size}: ${messageOf(reason)}\n`);
    this.isFinished = true;
    // Launchers drop output that they have not yet forwarded.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
    this.library.abort(this.library.world, status);
    return process.exit(status);
  }

  /** Notes that this process is out of step. Its next communication, or its exit, ends the job. */
  abandon(error: unknown): void {
    if (this.size > 1) this.failure ??= { error };
  }

  /** Runs `work`, which all processes do together, and notes it if this one fails. */
  together<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      this.abandon(error);
      throw error;
    }
  }

  /** Leaves the job, together with the other processes. */
  finalize(): void {
    if (this.isFinished) return;
    this.checkInStep();
    this.isFinished = true;
    this.library.finalize();
  }

  /** Replaces each value by its sum over all processes. */
  sum(values: Float64Array): void {
    const { library } = this;
    this.checkInStep();
    if (values.length === 0) return;
    library.allreduce(
      values.slice(),
      values,
      values.length,
      library.double,
      library.sum,
      library.world,
    );
  }

  /** The `value` of each process, by rank. */
  collect(value: number): Float64Array {
    const values = new Float64Array(this.size);
    values[this.rank] = value;
    this.sum(values);
    return values;
  }

  /** Sends and receives, at most once with each peer, and runs `meanwhile` as the data travels. */
  transfer(sends: readonly Message[], receives: readonly Message[], meanwhile?: () => void): void {
    const { library, slots } = this;
    const { double, world } = library;
    this.checkInStep();
    let count = 0;
    for (const { peer, data } of receives)
      library.irecv(data, data.length, double, peer, TAG, world, slots[count++]);
    for (const { peer, data } of sends)
      library.isend(data, data.length, double, peer, TAG, world, slots[count++]);
    try {
      meanwhile?.();
    } finally {
      if (count > 0) library.waitAll(count, this.requests);
    }
  }

  /** Delivers `sends`, which their peers do not expect, and returns what came here, by rank. */
  deliver(sends: readonly Message[]): Message[] {
    const { library, size } = this;
    this.checkInStep();
    const [outgoing, incoming] = [new Float64Array(size), new Float64Array(size)];
    for (const { peer, data } of sends) outgoing[peer] = data.length;
    library.alltoall(outgoing, 1, library.double, incoming, 1, library.double, library.world);
    const hasData = ({ data }: Message): boolean => data.length > 0;
    const receives = Array.from(incoming, (length, peer) => ({
      peer,
      data: new Float64Array(length),
    })).filter(hasData);
    this.transfer(sends.filter(hasData), receives);
    return receives;
  }

  private checkInStep(): void {
    if (this.isFinished) throw new MpiError("MPI has been finalised, and cannot start again");
    if (this.failure) this.abort(this.failure.error);
  }
}

let current: Session | undefined;

/** The session, started on first use. */
export function session(): Session {
  current ??= new Session();
  return current;
}
