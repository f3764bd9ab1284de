import type { Progress } from "@favard/krylov";
import { formatCount, formatTime } from "./output";

/** Milliseconds between redraws. */
const INTERVAL = 100;
const CLEAR_LINE = "\r\x1b[K";

/** Runs `work` with a callback that keeps one line of progress on the terminal, if there is one. */
export function withProgress<T>(
  label: string,
  work: (onIteration?: (progress: Progress) => void) => T,
): T {
  if (!process.stderr.isTTY) return work();
  const start = performance.now();
  let drawn = -Infinity;
  try {
    return work(({ iteration, relativeResidual }) => {
      const now = performance.now();
      if (now - drawn < INTERVAL) return;
      drawn = now;
      const state = `step ${formatCount(iteration)}  residual ${relativeResidual.toExponential(2)}`;
      process.stderr.write(`${CLEAR_LINE}${label}  ${state}  ${formatTime(now - start)}`);
    });
  } finally {
    process.stderr.write(CLEAR_LINE);
  }
}
