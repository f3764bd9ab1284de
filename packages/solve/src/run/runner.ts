import type { Factorization } from "@favard/direct";
import { partsOf } from "@favard/direct/internal";
import { norm, type Vector } from "@favard/kernels";
import { findNonFinite } from "@favard/kernels/internal-checks";
import { dataOf, fieldOf } from "@favard/kernels/internal-data";
import { withShelves } from "@favard/kernels/internal-heap";
import type { RunOptions } from "@favard/krylov";
import type { Built, Candidate } from "../choose/plans";
import type { Problem } from "../choose/problem";
import { zeros } from "../inspect/vectors";
import { COST } from "../predict/costs";
import { stepWork as workOfStep } from "../predict/work";
import type { Run } from "./journal";

/** A plan whose preconditioner has been built. */
export interface Runner {
  readonly candidate: Candidate;
  readonly built: Built | undefined;
  readonly stepWork: number;
  /** Solves with the core of the problem, from zero. */
  run(b: Vector, options: RunOptions): Run & { inconsistent?: boolean };
  /** Frees now the factor or the levels that were built for it. */
  discard(): void;
}

/** A solve with complete factors, which counts as one step. Its residual is found by whoever judges it. */
export function substitute(F: Factorization, b: Vector, { onIteration }: RunOptions): Run {
  const x = F.solve(b);
  if (findNonFinite(dataOf(x)) >= 0) {
    return {
      x: zeros(x.length, fieldOf(x)),
      status: "non-finite",
      iterations: 0,
      matvecs: 0,
      history: [],
    };
  }
  const residualNorm = Number.EPSILON * norm(b);
  const isStopped =
    onIteration?.({ iteration: 1, matvecs: 0, residualNorm, relativeResidual: Number.EPSILON }) ===
    "stop";
  return {
    x,
    status: isStopped ? "stopped" : "converged",
    iterations: 1,
    matvecs: 0,
    history: [norm(b), residualNorm],
  };
}

/** Builds the preconditioner of `candidate`. If `keepsLayout`, later runs skip the layout too. */
export function buildRunner(
  problem: Pick<Problem, "core" | "entries" | "order" | "field">,
  candidate: Candidate,
  keepsLayout: boolean,
): Runner {
  const { core } = problem;
  const { solver } = candidate.method;
  const [built, discardLevels] = withShelves(() => candidate.recipe.build());
  function discard(): void {
    discardLevels();
    candidate.recipe.discard?.();
    if (built && candidate.recipe.isExact) partsOf(built)?.discard(false);
  }
  const options = { preconditioner: built, ...candidate.method.options };
  const { applying = COST.sweep * (built?.nnz ?? 0) } = candidate.recipe;
  const stepWork = workOfStep(problem, candidate.method, applying);
  if (!solver)
    return {
      candidate,
      built,
      stepWork,
      discard,
      run: (b, more) => substitute(built as Factorization, b, more),
    };
  const run: Runner["run"] = keepsLayout
    ? solver.prepare(core, options).solve
    : (b, more) => solver(core, b, { ...options, ...more });
  return { candidate, built, stepWork, run, discard };
}
