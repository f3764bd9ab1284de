// The differences between Node and browsers. Node's modules are looked up at run time, so that
// a bundler has nothing to resolve.
import { PolicyError } from "../errors";

/** What the pool needs of a worker thread. */
export interface Thread {
  postMessage(message: unknown, transfer?: Transferable[]): void;
  terminate(): unknown;
  /** In a browser, settles once the thread no longer needs its creator's event loop, or has failed. */
  readonly started?: Promise<unknown>;
}

interface NodeWorker extends Thread {
  ref(): void;
  unref(): void;
  on(event: "error" | "exit" | "message", listener: (value: unknown) => void): void;
}

interface Builtins {
  "node:fs": { readFileSync(path: string, encoding: "utf8"): string };
  "node:os": { availableParallelism(): number; totalmem(): number };
  "node:process": { constrainedMemory?(): number | undefined };
  "node:zlib": { gunzipSync(bytes: Uint8Array): unknown };
  "node:worker_threads": {
    parentPort: MessagePort | null;
    Worker: new (source: string, options: object) => NodeWorker;
  };
}

/** One of Node's modules, or `undefined` in a browser. */
export function nodeBuiltin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  const host = globalThis as { process?: { getBuiltinModule?(name: Name): Builtins[Name] } };
  return host.process?.getBuiltinModule?.(name);
}

/** Whether this thread may block, which a page's main thread may not. */
export function mayBlock(): boolean {
  return typeof document === "undefined";
}

/** The error for a page on which a worker could not be started from text. */
export function workerRefused(cause?: unknown): PolicyError {
  return new PolicyError("workers that are started from a blob", "worker-src blob:", { cause });
}

function startWebWorker(source: string): Thread {
  const worker = new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
  const started = new Promise((settle) => {
    worker.onmessage = settle;
    worker.onerror = (event) => settle(event.preventDefault());
  });
  // Until one message has gone there and back, Chromium may hold messages in this thread's queue.
  worker.postMessage(null);
  return Object.assign(worker, { started });
}

/** A thread that runs `source` and does not keep the process alive; `undefined` if refused. */
export function startThread(source: string): Thread | undefined {
  try {
    const node = nodeBuiltin("node:worker_threads");
    if (!node) return startWebWorker(source);
    // The parent's flags and preloaded modules are not meant for this program.
    const worker = new node.Worker(source, { eval: true, execArgv: [], env: {} });
    // A worker that fails to start claims no chunks, and the others do its share.
    worker.on("error", () => {});
    worker.unref();
    return worker;
  } catch {
    return undefined;
  }
}
