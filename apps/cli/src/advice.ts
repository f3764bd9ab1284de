import type { Status } from "@favard/krylov";

/** For each way to fail: why it happens, and what to try. */
export const ADVICE: Record<
  Exclude<Status, "converged">,
  readonly [why: string, remedy: string]
> = {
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
