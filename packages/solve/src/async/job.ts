import { ArgumentTypeError } from "@favard/kernels";
import { checkFunction, checkObject, describe } from "@favard/kernels/internal-checks";
import type { Progress } from "@favard/krylov";
import type { Lane } from "./lane";
import { type Parcel, pack, snapshot } from "./parcel";
import type { CallName } from "./protocol";
import type { Remote } from "./remote";

/** What `onProgress` is told. Before the first step, the counts are 0 and the residuals NaN. */
export interface AsyncProgress extends Progress {
  /** `"setup"` once the worker has the problem, which includes any factorisation; then `"iterating"`. */
  readonly stage: "setup" | "iterating";
  /** Milliseconds since the call. */
  readonly elapsed: number;
}

/** The options that every asynchronous call adds to those of its synchronous form. */
export interface AsyncOptions {
  /** Stops the work at once, and rejects the promise with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called when the work starts, and then at most 20 times a second. If it throws, the work stops. */
  readonly onProgress?: (progress: AsyncProgress) => void;
}

/** The `Options` of a synchronous call that can reach a worker, with `AsyncOptions`. */
export type InWorker<Options> = Omit<Options, "onIteration"> & AsyncOptions;

/** Copying this many bytes at the call takes a few milliseconds. The rest is read later, in pieces. */
const SNAPSHOT_BYTES = 2 ** 22;
const NO_STEP: Progress = { iteration: 0, matvecs: 0, residualNorm: NaN, relativeResidual: NaN };

/** The arguments of a call, checked as far as this thread must, and ready to be sent. */
export function readCall(values: object, given: unknown): AsyncOptions & { parcel: Parcel } {
  checkObject("options", given);
  const { signal, onProgress, ...options } = given as AsyncOptions & { onIteration?: unknown };
  if (signal !== undefined && typeof signal?.addEventListener !== "function")
    throw new ArgumentTypeError("signal", "an AbortSignal", describe(signal));
  if (onProgress !== undefined) checkFunction("onProgress", onProgress);
  if (options.onIteration !== undefined)
    throw new ArgumentTypeError(
      "options",
      "onProgress and signal in an asynchronous call",
      "onIteration",
    );
  return { signal, onProgress, parcel: snapshot(pack({ ...values, options }), SNAPSHOT_BYTES) };
}

/** Makes the call `name` in `lane`, after `ready` has seen the worker. */
export async function runCall(
  lane: Lane,
  name: CallName,
  values: object,
  options: unknown,
  ready?: (remote: Remote) => Promise<void>,
): Promise<unknown> {
  const start = performance.now();
  const { signal, onProgress, parcel } = readCall(values, options);
  return lane.run(signal, async (remote) => {
    function report(step?: Progress): void {
      try {
        onProgress?.({
          ...(step ?? NO_STEP),
          stage: step ? "iterating" : "setup",
          elapsed: performance.now() - start,
        });
      } catch (error) {
        remote.end(error);
      }
    }
    await ready?.(remote);
    return remote.call(name, parcel, onProgress && report);
  });
}
