import { retireRuntime } from "./runtime";

/** What other packages do to give up idle memory of their own. */
export const releaseHooks = /* @__PURE__ */ new Set<() => unknown>();

/** An engine collects garbage once arrays of about this size have been made since it last did. */
const PRESSURE = 2 ** 28;

/** The last release that was asked for, and the same while it has not begun. */
let latest: Promise<void> = /* @__PURE__ */ Promise.resolve();
let waiting: Promise<void> | undefined;

async function retire(): Promise<number> {
  const old = retireRuntime();
  await old?.pool.stop();
  return old?.heap.f64.byteLength ?? 0;
}

/**
 * Gives back the WebAssembly memory and the threads that solves have used. That memory cannot
 * shrink, so Favard otherwise keeps it for the next solve. Factorisations, preconditioners and
 * prepared solvers stay valid. If it is called during a solve, it waits for the end of that.
 *
 * @example
 * const { x } = solve(A, b);
 * await releaseMemory();
 */
export function releaseMemory(): Promise<void> {
  // An old heap is freed only once the event loop turns. Until then the next one is kept, and reused.
  waiting ??= latest.then(() => {
    waiting = undefined;
    return release();
  });
  latest = waiting.catch(() => {});
  return waiting;
}

async function release(): Promise<void> {
  const [bytes] = await Promise.all([retire(), ...Array.from(releaseHooks, (hook) => hook())]);
  // The collector does not count shared memory, so an idle process would never free it. These
  // arrays, which are never touched and so cost nothing, make it look.
  for (let round = 0; round < 4 && bytes > PRESSURE / 8; round++) {
    await new Promise((resolve) => setTimeout(resolve));
    try {
      new ArrayBuffer(PRESSURE);
    } catch {
      return;
    }
  }
}
