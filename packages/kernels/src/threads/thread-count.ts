import { checkInteger } from "../checks/arguments";
import { MAX_THREADS } from "./plan";
import { coreCount } from "./quota";

let limit: number | undefined;

/**
 * Limits the threads that a solve uses, the calling one included. Results have the same bits at
 * any setting. Without this call, or with no argument, the limit is the number of cores,
 * or a container's quota of them.
 *
 * @example
 * setThreads(1); // stay on the calling thread
 */
export function setThreads(count?: number): void {
  if (count !== undefined) checkInteger("count", count, 1, MAX_THREADS);
  limit = count;
}

/**
 * The most threads that a solve uses. It uses fewer if the problem is too small to gain, if other
 * processes keep the cores busy, or on a page that is not cross-origin isolated.
 */
export function getThreads(): number {
  limit ??= Math.min(coreCount(), MAX_THREADS);
  return limit;
}
