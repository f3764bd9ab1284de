import { checkFunction, checkNumber } from "../checks/arguments";
import { TimeLimitError } from "../errors";
import { runtime } from "./runtime";

/** Bounds on a piece of work. */
export interface Limits {
  /** The most bytes of the kernels' memory that it may hold at once. */
  readonly maxMemory?: number;
  /** The `performance.now()` after which it is interrupted. */
  readonly deadline?: number;
}

/**
 * Runs `work` within `limits` and those already in force. Going past them throws a `MemoryError`,
 * or an error with the code `"FAVARD_TIME_LIMIT"` at the next allocation or long round.
 */
export function withLimits<T>(limits: Limits, work: () => T): T {
  const { maxMemory = Infinity, deadline = Infinity } = limits;
  const { heap } = runtime();
  const outer = { budget: heap.budget, deadline: heap.deadline };
  if (maxMemory < (outer.budget?.left ?? Infinity)) {
    heap.budget = { total: maxMemory, left: maxMemory };
  }
  heap.deadline = Math.min(deadline, outer.deadline);
  try {
    return work();
  } finally {
    Object.assign(heap, outer);
  }
}

/**
 * Runs `work`, such as a factorisation or the set-up of a preconditioner, for at most about
 * `milliseconds`. After that, Favard's calls inside it throw an error with the code `"FAVARD_TIME_LIMIT"`.
 *
 * @example
 * const F = withTimeLimit(500, () => factorize(A));
 */
export function withTimeLimit<T>(milliseconds: number, work: () => T): T {
  checkNumber("milliseconds", milliseconds, "a number that is not negative", (x) => x >= 0);
  checkFunction("work", work);
  return withLimits({ deadline: performance.now() + milliseconds }, work);
}

/** Throws if the deadline has passed. A long loop that allocates nothing calls it now and then. */
export function checkTime(): void {
  if (runtime().heap.deadline < performance.now()) throw new TimeLimitError();
}
