import { getThreads } from "@favard/kernels";
import { nodeBuiltin, workerRefused } from "@favard/kernels/internal-heap";
import type { Progress } from "@favard/krylov";
import { type Parcel, typeOf, unpack } from "./parcel";
import { type CallName, errorOf, type Piece, type Reply, type Request } from "./protocol";

/** The most bytes that are copied in one task of the caller's thread. */
const PIECE_BYTES = 2 ** 21;

interface Thread {
  postMessage(message: Request, transfer: Transferable[]): void;
  terminate(): unknown;
  ref?(): void;
  unref?(): void;
}

/** Hears how far a call has come. It gets no step when the arguments have all arrived. */
export type Listener = (step?: Progress) => void;

function startThread(
  source: string,
  receive: (reply: Reply) => void,
  fail: (error: unknown) => void,
): Thread {
  const node = nodeBuiltin("node:worker_threads");
  if (node) {
    // The parent's flags and preloaded modules are not meant for this program.
    const worker = new node.Worker(source, { eval: true, execArgv: [], env: {} });
    worker.on("message", (reply) => receive(reply as Reply));
    worker.on("error", fail);
    worker.on("exit", () => fail(new Error("The solver's thread has ended")));
    return worker;
  }
  const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  let worker: Worker;
  try {
    worker = new Worker(url);
  } catch (error) {
    URL.revokeObjectURL(url);
    throw error instanceof DOMException ? workerRefused(error) : error;
  }
  worker.addEventListener("message", () => URL.revokeObjectURL(url), { once: true });
  worker.onmessage = ({ data }) => receive(data);
  worker.onerror = (event) => {
    event.preventDefault();
    URL.revokeObjectURL(url);
    // A worker that was never loaded has no message.
    fail(event.message ? new Error(event.message) : workerRefused());
  };
  return worker;
}

/** Copies of `arrays`, in lists of at most `PIECE_BYTES`. */
function* piecesOf({ arrays }: Parcel): Generator<Piece[]> {
  let [pieces, room]: [Piece[], number] = [[], PIECE_BYTES];
  for (const [index, array] of arrays.entries()) {
    let offset = 0;
    do {
      const numbers = array.slice(offset, offset + Math.ceil(room / array.BYTES_PER_ELEMENT));
      pieces.push({ index, type: typeOf(array), length: array.length, offset, numbers });
      offset += numbers.length;
      room -= numbers.byteLength;
      if (room > 0) continue;
      yield pieces;
      [pieces, room] = [[], PIECE_BYTES];
    } while (offset < array.length);
  }
  yield pieces;
}

/** A worker that takes one call at a time. */
export class Remote {
  /** Why it has ended, once it has. */
  ended: { readonly reason: unknown } | undefined;
  private readonly thread: Thread;
  private readonly started: Promise<unknown>;
  private pending: { resolve(parcel?: Parcel): void; reject(reason: unknown): void } | undefined;
  private listener: Listener | undefined;

  constructor(source: string) {
    this.thread = startThread(
      source,
      (reply) => this.receive(reply),
      (error) => this.end(error),
    );
    this.started = this.nextReply();
    // A worker may be ended before any call waits for it.
    this.started.catch(() => {});
  }

  /** The result of a call. Waiting for the worker to take each piece keeps the caller's tasks short. */
  async call(name: CallName, parcel: Parcel, listener?: Listener): Promise<unknown> {
    this.thread.ref?.();
    try {
      await this.started;
      let last: Piece[] | undefined;
      for (const pieces of piecesOf(parcel)) {
        if (last) await this.send({ pieces: last });
        last = pieces;
      }
      this.listener = listener;
      listener?.();
      const call = {
        name,
        outline: parcel.outline,
        threads: getThreads(),
        reportsSteps: Boolean(listener),
      };
      return unpack((await this.send({ pieces: last ?? [], call })) as Parcel).result;
    } finally {
      this.listener = undefined;
      // An idle worker must not keep the process alive.
      this.thread.unref?.();
    }
  }

  /** Stops the worker wherever it is, and rejects the call in progress with `reason`. */
  async end(reason?: unknown): Promise<void> {
    if (this.ended) return;
    this.ended = { reason };
    this.pending?.reject(reason);
    await this.thread.terminate();
  }

  private send(request: Request): Promise<Parcel | undefined> {
    if (this.ended) return Promise.reject(this.ended.reason);
    this.thread.postMessage(
      request,
      request.pieces.map(({ numbers }) => numbers.buffer as ArrayBuffer),
    );
    return this.nextReply();
  }

  private nextReply(): Promise<Parcel | undefined> {
    return new Promise((resolve, reject) => {
      this.pending = { resolve, reject };
    });
  }

  private receive(reply: Reply): void {
    if (this.ended) return;
    if (reply.kind === "step") this.listener?.(reply.step);
    else if (reply.kind === "done") this.pending?.resolve(reply.parcel);
    else this.pending?.reject(errorOf(reply.failure));
  }
}
