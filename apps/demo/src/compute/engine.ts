import type { Reply, Request } from "./protocol";

interface Job {
  readonly request: Request;
  readonly listener: (reply: Reply) => void;
}

/** Milliseconds that an unwanted job gets to finish, which is cheaper than a new worker. */
const PATIENCE = 250;

/**
 * A worker that runs the latest job asked of it. A synchronous solve reads no messages, and a
 * factorisation has no callback, so a job is stopped by ending the worker.
 */
export class Engine {
  private worker: Worker | undefined;
  private current: Job | undefined;
  private next: Job | undefined;
  private timer: number | undefined;

  /** Runs `request` in place of any earlier one, whose listener hears no more. */
  run(request: Request, listener: Job["listener"]): void {
    this.next = { request, listener };
    if (!this.current) this.advance();
    else
      this.timer ??= window.setTimeout(() => {
        this.endWorker();
        this.advance();
      }, PATIENCE);
  }

  /** Stops at once, and frees the worker's memory and threads. */
  stop(): void {
    this.next = undefined;
    this.endWorker();
    this.advance();
  }

  private endWorker(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }

  private advance(): void {
    clearTimeout(this.timer);
    [this.current, this.next, this.timer] = [this.next, undefined, undefined];
    if (!this.current) return;
    this.worker ??= this.startWorker();
    this.worker.postMessage(this.current.request);
  }

  private startWorker(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (worker === this.worker) this.receive(data);
    };
    worker.onerror = ({ message }) => {
      if (worker !== this.worker) return;
      this.endWorker();
      const fault = { message: `The worker stopped: ${message || "it could not be loaded"}.` };
      this.receive({ kind: "end", fault });
    };
    return worker;
  }

  private receive(reply: Reply): void {
    if (!this.next) this.current?.listener(reply);
    if (reply.kind === "end") this.advance();
  }
}
