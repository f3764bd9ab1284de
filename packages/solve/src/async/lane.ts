import { getThreads } from "@favard/kernels";
import { releaseHooks } from "@favard/kernels/internal-heap";
import { whenAborted } from "./abort";
import { workerProgram } from "./program";
import { Remote } from "./remote";

/** The milliseconds for which a shared worker waits for another call, before it gives its memory back. */
const LINGER = 5000;
const MOST_SHARED = 4;
/** Beyond so many idle workers, of about 10 MB each, the one that was used longest ago ends. */
const MOST_IDLE = 16;

/** The lanes that have a worker, in the order of their last use. */
const active = /* @__PURE__ */ new Set<Lane>();
const shared: Lane[] = [];

function restAll(): Promise<unknown> {
  return Promise.all(Array.from(active, (lane) => lane.rest()));
}

/** Runs jobs in turn on one worker, which it starts when needed and ends on an abort. */
export class Lane {
  /** The jobs that are running or waiting. */
  load = 0;
  private remote: Remote | undefined;
  private last: Promise<unknown> = Promise.resolve();
  private timer: ReturnType<typeof setTimeout> | undefined;

  /** An idle worker ends after `linger` milliseconds, if that is given. */
  constructor(private readonly linger?: number) {}

  /** The outcome of `job`; or the reason of `signal` as soon as it aborts, even while the job waits. */
  run<T>(signal: AbortSignal | undefined, job: (remote: Remote) => Promise<T>): Promise<T> {
    if (signal?.aborted) return Promise.reject(signal.reason);
    clearTimeout(this.timer);
    this.load++;
    return new Promise((resolve, reject) => {
      let running: Remote | undefined;
      function abort(): void {
        reject(signal?.reason);
        // A solve reads no messages, and set-up has no callback, so the worker itself must go.
        running?.end(signal?.reason);
      }
      const ignore = signal && whenAborted(signal, abort);
      const outcome = this.last.then(workerProgram).then((source) => {
        if (signal?.aborted) throw signal.reason;
        running = this.wake(source);
        return job(running);
      });
      this.last = outcome
        .finally(() => {
          ignore?.();
          this.finishOne();
        })
        .then(resolve, reject);
    });
  }

  /** Ends the worker, unless it has work. */
  async rest(): Promise<void> {
    if (this.load > 0) return;
    const { remote } = this;
    this.remote = undefined;
    active.delete(this);
    await remote?.end();
  }

  /** Ends the worker once the jobs so far are done. */
  close(): Promise<void> {
    return this.last.then(() => this.rest());
  }

  private wake(source: string): Remote {
    if (!this.remote || this.remote.ended) this.remote = new Remote(source);
    active.delete(this);
    active.add(this);
    releaseHooks.add(restAll);
    return this.remote;
  }

  private finishOne(): void {
    this.load--;
    const idle = [...active].filter(({ load }) => load === 0);
    for (const lane of idle.slice(0, -MOST_IDLE)) lane.rest();
    if (this.load > 0 || this.linger === undefined) return;
    this.timer = setTimeout(() => this.rest(), this.linger);
    (this.timer as { unref?(): void }).unref?.();
  }
}

/** A lane for a call that leaves nothing in its worker: an idle one, a new one, or the least busy. */
export function sharedLane(): Lane {
  const most = Math.min(MOST_SHARED, Math.max(2, getThreads()));
  if (shared.length < most && shared.every(({ load }) => load > 0)) shared.push(new Lane(LINGER));
  return shared.reduce((best, lane) => (lane.load < best.load ? lane : best));
}
