import type { Status } from "@favard/krylov";
import type { Cause } from "@favard/solve";
import { formatCount } from "./output";
import type { Outcome } from "./strategy";

/** For each way to fail: why it happens, and what to try. */
const ADVICE: Record<Exclude<Status, "converged">, readonly [why: string, remedy: string]> = {
  "max-iterations": [
    "the step limit was reached",
    "a stronger --preconditioner, another --method, or a larger --max-iterations",
  ],
  stagnated: [
    "restarts no longer reduce the true residual",
    "a larger --rtol if the residual is already tiny; else a stronger --preconditioner or a larger --restart",
  ],
  breakdown: [
    "the method would divide by zero; the matrix may be singular",
    "--method gmres, which breaks down only on a singular system",
  ],
  indefinite: [
    "the matrix or the preconditioner is not positive definite",
    "--method minres if the matrix is symmetric, or else --method gmres",
  ],
  "non-finite": ["the iteration overflowed", "--method gmres, or another --preconditioner"],
  stopped: ["the solve was interrupted", "running it again"],
  "time-limit": [
    "the time limit was reached",
    "a stronger --preconditioner or a larger --time-limit",
  ],
};

/** What to try, where `solve` has named the cause. */
const REMEDIES: Partial<Record<Cause, string>> = {
  inconsistent: "checking the boundary conditions and b",
  singular: "checking the boundary conditions and b",
  rounding: "a larger --rtol, or rescaling the equations",
  memory: "a larger --max-memory",
  "no-plan": "favard compare, to see what else works",
};

/** Why a solve failed and what to try; nothing if it converged. */
export function adviceFor({
  status,
  message,
  cause,
}: Outcome): readonly [why?: string, remedy?: string] {
  if (status === "converged") return [];
  return message && cause && cause in REMEDIES ? [message, REMEDIES[cause]] : ADVICE[status];
}

/** A line for each plan that an automatic choice left behind. */
export function describeAttempts({ attempts = [] }: Outcome): (readonly [string, string])[] {
  return attempts
    .filter(({ outcome }) => outcome !== "converged")
    .map(({ kind, method, preconditioner, iterations, reason, outcome }) => {
      const steps = iterations > 0 ? `, ${formatCount(iterations)} steps` : "";
      const label = outcome === "over-budget" ? "skipped" : "tried";
      return [
        label,
        `${kind === "direct" ? "" : `${method} with `}${preconditioner}${steps}: ${reason.replace(`${preconditioner}: `, "")}`,
      ];
    });
}

/** How far `x` can be trusted, in words; nothing if the solver does not say. */
export function describeAccuracy({
  message,
  errorEstimate,
  backwardError,
}: Outcome): string | undefined {
  if (message !== undefined) return message;
  if (errorEstimate === undefined) {
    return backwardError === undefined
      ? undefined
      : `x is exact for equations that differ from these by about ${backwardError.toExponential(0)} of their size`;
  }
  const digits = Math.floor(-Math.log10(errorEstimate));
  return digits > 0
    ? `x has about ${digits} correct digits`
    : "x fits the equations, but A is so nearly singular that very different x do too";
}
