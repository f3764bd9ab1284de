// A way to find eigenpairs, and the count of its steps.
import { ArgumentRangeError } from "@favard/kernels";
import type { Status, StoppingOptions } from "@favard/krylov";
import { type Plan, plainPlan } from "../result";
import type { Journal } from "../run/journal";
import type { Pencil } from "./pencil";
import type { Finding } from "./verdict";

/** A plan, and how to run it. It gives nothing if the problem turns out not to suit it. */
export interface Route {
  readonly pencil: Pencil;
  /** It may be filled in as the route runs. */
  readonly plan: Plan;
  run(journal: Journal): Finding | undefined;
}

type Limits = Pick<StoppingOptions, "maxIterations" | "timeLimit" | "onIteration">;

/** Whether `status` is that of a limit that the caller set, which ends every plan. */
export function isLimit(status: Status, journal: Journal): boolean {
  return status === "stopped" || (status !== "converged" && journal.limit() !== undefined);
}

/** Runs `method` within what is left of the caller's limits, and for at most `steps` steps. */
export function iterate<Result extends { status: Status; iterations: number; matvecs?: number }>(
  journal: Journal,
  steps: number | undefined,
  method: (limits: Limits) => Result,
): Result {
  return journal.run(({ maxIterations, timeLimit, onIteration }) => {
    const result = method({
      maxIterations: steps === undefined ? maxIterations : Math.min(steps, maxIterations ?? steps),
      timeLimit,
      // The scaled problem has no units, so only its relative residual means anything to the caller.
      onIteration: (step) => onIteration?.({ ...step, residualNorm: step.relativeResidual }),
    });
    return { matvecs: 0, ...result, x: new Float64Array(0), history: [] };
  });
}

/** The plan of a method that takes the whole matrix. */
export function densePlan({ mass, damping }: Pencil, standard: string, generalized: string): Plan {
  const [method, matrices] = mass || damping ? [generalized, "A, mass"] : [standard, "A"];
  return plainPlan("direct", method, "none", `${method}(${matrices})`);
}

/** The plan of a Krylov method, on the factors of a shifted matrix if `factors` names them. */
export function krylovPlan({ mass, goal }: Pencil, method: string, factors?: string): Plan {
  const aim = factors
    ? `shift, shiftedInverse: ${factors}(A − shift · ${mass ? "mass" : "I"})`
    : `which: "${goal.which ?? "smallest-magnitude"}"`;
  const call = `${method}(A, { ${mass ? "mass, " : ""}count${goal.range ? "" : `: ${goal.count}`}, ${aim} })`;
  return plainPlan(factors ? "direct" : "iterative", method, factors ?? "none", call);
}

/** The error for a `count` beyond the eigenvalues that are finite. */
export function tooMany(finite: number, count: number): Error {
  const expected = `at most the ${finite} finite eigenvalues that this mass leaves`;
  return new ArgumentRangeError("count", expected, `${count}`);
}
