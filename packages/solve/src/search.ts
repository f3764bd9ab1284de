import { isFavardError, MemoryError, norm, type Vector } from "@favard/kernels";
import { cg, type Progress, type RunOptions, type SolveResult, type Status } from "@favard/krylov";
import { type Candidate, fixed, planOf, restarted } from "./candidates";
import { formatBytes, MEANINGS, roundingLevel } from "./diagnosis";
import { Ladder } from "./ladder";
import type { Problem } from "./problem";
import type { Attempt, AutomaticResult } from "./result";
import { type Verdict, Watchdog } from "./watchdog";

/** A plan whose preconditioner has been built. */
export interface Runner {
  readonly candidate: Candidate;
  readonly stepWork: number;
  readonly replacedPivots: number;
  run(b: Vector, options: RunOptions): SolveResult;
}

/** With an exact inverse, steps beyond these repair no more rounding errors. */
const REFINEMENT_STEPS = 20;
/** The bounds on the steps, twice the order, after which a plan with no rival counts as stalled. */
const PATIENCE = { least: 200, most: 2000 };
/** A residual at the level of rounding that is still this large says that `A` is as good as singular. */
const SINGULAR = 1e-4;

/** Builds the preconditioner of `candidate`. If `keepsLayout`, later runs skip the layout too. */
export function buildRunner(problem: Problem, candidate: Candidate, keepsLayout: boolean): Runner {
  const { A, productWork } = problem;
  const { method, recipe } = candidate;
  const preconditioner = recipe.build();
  const options = { ...method.options, preconditioner };
  const products = method.products * (productWork + 2 * (preconditioner?.nnz ?? 0));
  return {
    candidate,
    stepWork: products + (A.rows * method.vectors) / 2,
    replacedPivots: preconditioner?.replacedPivots ?? 0,
    run: keepsLayout
      ? method.solver.prepare(A, options).solve
      : (b, more) => method.solver(A, b, { ...options, ...more }),
  };
}

/** One solve: it runs plans until one converges, a limit is reached, or none is left. */
export class Search {
  /** The plan that converged. */
  winner: Candidate | undefined;
  /** The work of its steps. */
  work = 0;
  readonly tolerance: number;
  private readonly ladder: Ladder;
  private readonly attempts: Attempt[] = [];
  private history: number[] = [];
  private iterations = 0;
  private best: { result: SolveResult; candidate: Candidate } | undefined;
  private replacedPivots = 0;
  private isFactored = false;
  private leastNeed = Infinity;

  constructor(
    private readonly problem: Problem,
    private readonly b: Vector,
    private readonly options: RunOptions,
    private readonly deadline: number,
    private matvecs: number,
  ) {
    this.tolerance = Math.max((options.rtol ?? 1e-8) * norm(b), options.atol ?? 0);
    this.ladder = new Ladder(problem, (candidate) => {
      const need = problem.memoryOf(candidate);
      this.leastNeed = Math.min(this.leastNeed, need);
      this.record(candidate, "over-budget", `it needs about ${formatBytes(need)} or more`);
    });
  }

  /** Starts with `first`, if it is given, and gets each plan's runner from `runnerOf`. */
  run(runnerOf: (candidate: Candidate) => Runner, first?: Candidate): AutomaticResult {
    const { ladder } = this;
    let status: Status = "stagnated";
    for (let candidate = ladder.take(first); candidate; candidate = ladder.take()) {
      const start = performance.now();
      if (start >= this.deadline) return this.finish("time-limit");
      let outcome: Status | "abandoned";
      try {
        outcome = this.attempt(runnerOf(candidate), start);
      } catch (error) {
        if (!isFavardError(error) || !this.problem.matrix || candidate.recipe.name === "given")
          throw error;
        if (error.code !== "FAVARD_MEMORY" && error.code !== "FAVARD_FACTORIZATION") throw error;
        const kind = error.code === "FAVARD_MEMORY" ? "over-budget" : "failed";
        this.record(candidate, kind, error.message, 0, start);
        continue;
      }
      status = outcome === "abandoned" ? "stagnated" : outcome;
      if (status === "converged" || status === "stopped" || status === "time-limit") {
        return this.finish(status);
      }
      if (this.iterations >= (this.options.maxIterations ?? Infinity)) {
        return this.finish("max-iterations");
      }
      if (outcome === "stagnated" && this.isAtRoundingLevel() && !candidate.recipe.isExact) {
        if (Number(this.best?.result.relativeResidual) < SINGULAR) break;
      }
      if (status === "indefinite") ladder.discard(({ method }) => method.solver === cg);
      if (candidate.recipe.isExact) {
        ladder.afterFactorization(!this.isFactored);
        this.isFactored = true;
      }
    }
    if (!this.best && this.attempts.every(({ outcome }) => outcome === "over-budget")) {
      const need =
        this.leastNeed < Infinity ? `: the leanest needs ${formatBytes(this.leastNeed)}` : "";
      throw new MemoryError(`No plan fits in ${this.budget()}${need}`);
    }
    const message = this.diagnose();
    // On a singular system, every attempt may have ended worse than it began.
    if (this.best && this.best.result.residualNorm > this.history[0]) {
      this.best.result = this.firstGuess().result;
    }
    return this.finish(status, message);
  }

  /** The result, with the best `x` so far. */
  finish(status: Status, message = MEANINGS[status]): AutomaticResult {
    const { result, candidate } = this.best ?? this.firstGuess();
    const { iterations, matvecs, attempts } = this;
    const history = this.history.length > 0 ? this.history : result.history;
    const totals = { ...result, iterations, matvecs, history, plan: planOf(candidate), attempts };
    return result.converged ? totals : { ...totals, status, message };
  }

  private attempt(runner: Runner, start: number): Status | "abandoned" {
    const { candidate, stepWork } = runner;
    const { ladder, options, iterations, matvecs } = this;
    const { least, most } = PATIENCE;
    const patience = candidate.recipe.isExact
      ? REFINEMENT_STEPS
      : Math.min(Math.max(2 * this.b.length, least), most);
    const watchdog = new Watchdog(
      this.tolerance,
      patience,
      (steps, remaining) =>
        !candidate.recipe.isExact && ladder.isWorthLeaving(steps * stepWork, remaining * stepWork),
    );
    let verdict: Verdict | undefined;
    function onIteration(progress: Progress): "stop" | undefined {
      const total = {
        iteration: iterations + progress.iteration,
        matvecs: matvecs + progress.matvecs,
      };
      if (options.onIteration?.({ ...progress, ...total }) === "stop") return "stop";
      verdict = watchdog.observe(progress.residualNorm);
      return verdict && "stop";
    }
    const result = runner.run(this.b, {
      ...options,
      maxIterations: options.maxIterations && options.maxIterations - iterations,
      timeLimit: Math.max(0, this.deadline - performance.now()),
      onIteration,
    });
    this.iterations += result.iterations;
    this.matvecs += result.matvecs;
    this.history = this.history.concat(result.history.slice(this.history.length > 0 ? 1 : 0));
    this.replacedPivots = Math.max(
      this.replacedPivots,
      candidate.recipe.isExact ? runner.replacedPivots : 0,
    );
    if (!(this.best && this.best.result.residualNorm <= result.residualNorm)) {
      this.best = { result, candidate };
    }
    if (result.converged) {
      this.winner = candidate;
      this.work = result.iterations * stepWork;
    }
    const cut = result.status === "stopped" ? verdict : undefined;
    const outcome = cut ? "abandoned" : result.status;
    if (cut?.wasProgressing) ladder.postpone(candidate);
    this.record(
      candidate,
      outcome,
      cut?.reason ?? MEANINGS[result.status],
      result.iterations,
      start,
    );
    return outcome;
  }

  private record(
    candidate: Candidate,
    outcome: Attempt["outcome"],
    reason: string,
    iterations = 0,
    start?: number,
  ): void {
    const time = start === undefined ? 0 : performance.now() - start;
    this.attempts.push({ ...planOf(candidate), outcome, reason, iterations, time });
  }

  /** The result of taking no step. */
  private firstGuess(): { result: SolveResult; candidate: Candidate } {
    const candidate = { method: restarted(1), recipe: fixed(undefined) };
    const options = { ...this.options, maxIterations: 0 };
    const result = buildRunner(this.problem, candidate, false).run(this.b, options);
    this.matvecs += result.matvecs;
    return { result, candidate };
  }

  private isAtRoundingLevel(): boolean {
    const { matrix } = this.problem;
    const result = this.best?.result;
    return !!matrix && !!result && result.residualNorm <= roundingLevel(matrix, result.x);
  }

  private budget(): string {
    return `the memory budget (maxMemory) of ${formatBytes(this.problem.maxMemory)}`;
  }

  /** Why every plan failed. */
  private diagnose(): string {
    const { A, analysis, matrix } = this.problem;
    const reached = Number(this.best?.result.relativeResidual);
    const inconsistent = "and b is not in its range: the system is inconsistent";
    const isRounding = this.isAtRoundingLevel();
    if (isRounding && reached < SINGULAR) {
      return `double precision allows no smaller residual than about ${reached.toExponential(1)} of ‖b‖ on this system`;
    }
    if (analysis?.structuralRank !== undefined && analysis.structuralRank < A.rows) {
      return `the matrix is structurally singular, of rank at most ${analysis.structuralRank} of ${A.rows}, ${inconsistent}`;
    }
    if (this.replacedPivots > 0) {
      const pivots = `${this.replacedPivots} zero pivot${this.replacedPivots > 1 ? "s" : ""}`;
      return `the matrix is singular, with ${pivots}, ${inconsistent}`;
    }
    if (isRounding || this.isFactored) {
      return "the matrix is singular to working precision, and the system is inconsistent or nearly so";
    }
    const last = this.attempts.findLast(({ outcome }) => outcome !== "over-budget");
    const failure = `no plan converged (in the last, ${last?.reason})`;
    if (this.attempts.some(({ outcome }) => outcome === "over-budget")) {
      return `${this.budget()} rules out the stronger plans, and ${failure.replace("no plan", "no other")}`;
    }
    return `${failure}; the system may be singular${matrix ? "" : ", or need a preconditioner"}`;
  }
}
