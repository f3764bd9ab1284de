// One solve of a square system, on one process or on each of several.

import { isFavardError, MemoryError, norm, type Vector } from "@favard/kernels";
import { dataOf, fieldOf } from "@favard/kernels/internal-data";
import type { RunOptions } from "@favard/krylov";
import { isAgreed } from "@favard/preconditioners/internal";
import { defaultMemory } from "../choose/budget";
import { Ladder } from "../choose/ladder";
import { type Candidate, fixed, methods, planOf } from "../choose/plans";
import type { Problem } from "../choose/problem";
import type { Stage } from "../inspect/stage";
import { lengthOver, zeros } from "../inspect/vectors";
import { COST } from "../predict/costs";
import type { AutomaticResult, Plan } from "../result";
import { describeFloor, describeInconsistency, formatBytes } from "../verify/diagnosis";
import { HAS_DIGITS } from "../verify/error-estimate";
import { Judge, type Standing } from "../verify/judge";
import { Journal } from "./journal";
import { type Ending, estimateError, refine, type Setting } from "./refine";
import type { Runner } from "./runner";
import { type Conclusion, type Contest, reportOf, search, type Trial, toleranceOf } from "./search";

/** A smaller share of `b` outside the range may be the rounding error of computing it. */
const NOTICEABLE = 1e-13;
/** With a factor of no more entries, an error estimate is cheap even when the factor is reused. */
const SMALL_FACTOR = 1e5;

/** Stands for a factorisation that ended in its symbolic phase. */
const FACTORING: Candidate = {
  method: /* @__PURE__ */ methods.direct(),
  recipe: { name: "factorize", call: "factorize(A)", memory: 0, work: 0, build: () => undefined },
};

/** What a search is asked, beside the system. */
export interface Request {
  readonly b: Vector;
  readonly x0: Vector | undefined;
  /** An earlier answer, to start from if it is better than zero. */
  readonly guess?: Vector;
  readonly options: RunOptions;
  /** The `performance.now()` at which the call began. */
  readonly start: number;
  /** The right-hand sides that the plan is likely to serve. */
  readonly columns: number;
  /** The plan to try first. */
  readonly opening?: Candidate;
  /** The runner of a plan, and whether it had to be built. */
  runnerOf(candidate: Candidate): { runner: Runner; isNew: boolean };
}

/** One solve. */
export class SquareSearch implements Contest<Candidate> {
  /** The plan that converged, and the work of its steps. */
  winner: Candidate | undefined;
  work = 0;
  readonly journal: Journal;
  private readonly ladder: Ladder;
  private readonly given: Judge;
  /** Judges against the part of `b` that can be reached, if some is known to lie outside the range. */
  private readonly judge: Judge;
  private readonly size: number;
  private opening: Candidate | undefined;
  private readonly start: Standing;
  private best: { standing: Standing; candidate?: Candidate };
  private leastNeed = Infinity;
  private isNearlySingular = false;
  /** Whether the last plan was left while it was still gaining. */
  private isAbandoned = false;

  constructor(
    private readonly problem: Problem,
    private readonly stage: Stage,
    private readonly request: Request,
  ) {
    const { intoRange, share } = problem;
    const { b, x0, options } = request;
    const size = lengthOver(share?.partition, b);
    this.size = size;
    this.opening = request.opening;
    const rtol = toleranceOf(options, size);
    this.journal = new Journal(options, request.start, size, share?.partition);
    this.given = this.judge = new Judge(problem, stage, b, rtol);
    if (intoRange && size > 0) {
      const reachable = intoRange(b);
      const outside =
        lengthOver(
          share?.partition,
          dataOf(b).map((value, k) => value - dataOf(reachable)[k]),
        ) / size;
      const left = outside < rtol ? rtol * Math.sqrt(1 - (outside / rtol) ** 2) : rtol;
      if (outside > NOTICEABLE) this.judge = new Judge(problem, stage, reachable, left);
    }
    const first = x0 ?? request.guess;
    const guessed = first && size > 0 ? this.judge.measure(first) : undefined;
    const isTaken = guessed && (x0 || guessed.score < 1);
    this.start = isTaken ? guessed : this.judge.zero(zeros(b.length, fieldOf(b)));
    this.best = { standing: this.start, candidate: request.opening };
    this.journal.history.push(isTaken ? lengthOver(share?.partition, this.start.r) : size);
    this.ladder = new Ladder(problem, request.columns, (candidate) => {
      const need = problem.memoryOf(candidate);
      this.leastNeed = Math.min(this.leastNeed, need);
      this.journal.record(
        planOf(candidate),
        "over-budget",
        `it needs about ${formatBytes(need)} or more`,
      );
    });
  }

  run(): AutomaticResult {
    return this.finish(this.start.isMet ? { status: "converged" } : search(this, this.journal));
  }

  take(): Candidate | undefined {
    const { opening } = this;
    this.opening = undefined;
    return this.ladder.take(opening);
  }

  planOf(candidate = FACTORING): Plan {
    return planOf(candidate);
  }

  survives(error: unknown, candidate: Candidate | undefined): boolean {
    if (this.problem.share) return isAgreed(error);
    // The error may come from the caller's operator or preconditioner.
    if (!this.problem.system || candidate?.recipe.name === "given") return false;
    const isLate = isFavardError(error) && error.code === "FAVARD_TIME_LIMIT";
    return candidate !== undefined || isLate || this.ladder.withoutFactors();
  }

  attempt(candidate: Candidate): Trial {
    const { problem, ladder, journal, judge } = this;
    const { method, recipe } = candidate;
    const before = journal.iterations;
    // Jacobi's scaling needs no room, and its first products use the stage's copy of the matrix.
    const needsRoom = recipe.name !== "jacobi" || problem.maxMemory < defaultMemory();
    if (!recipe.isExact && needsRoom) this.stage.clear();
    const { runner, isNew } = journal.setUp(() => this.request.runnerOf(candidate));
    if (method.solver && needsRoom) this.stage.clear();
    const isWorthLeaving = (steps: number, more: number): boolean =>
      journal.setUp(() => ladder.isWorthLeaving(steps, more, runner.stepWork));
    const setting = { problem, runner, judge, journal, isWorthLeaving };
    // An iteration goes on from what an abandoned one has reached.
    const { standing: reached } = this.best;
    const ending = refine(
      setting,
      !recipe.isExact && this.isAbandoned && reached.score < this.start.score
        ? reached
        : this.start,
    );
    const { standing, cut } = ending;
    const conclusion = this.conclude(setting, ending, isNew);
    if (
      standing.score < this.best.standing.score ||
      (conclusion && standing.given.relative <= this.start.given.relative)
    ) {
      this.best = { standing, candidate };
    }
    if (conclusion?.status === "converged") {
      this.winner = candidate;
      this.work = COST.run + (journal.iterations - before) * runner.stepWork;
    }
    const status =
      conclusion?.status ?? (ending.status === "converged" ? "stagnated" : ending.status);
    this.isAbandoned = !conclusion && cut?.wasProgressing === true && !recipe.isExact;
    if (this.isAbandoned || (cut && recipe.isTrial && recipe.name === "jacobi"))
      ladder.postpone(candidate);
    if (!conclusion && status === "indefinite" && !recipe.isExact)
      ladder.discard((other) => other.method.name === "cg");
    if (!conclusion && !method.solver) ladder.afterFactorization();
    return { status, conclusion, cut: conclusion ? undefined : cut?.reason };
  }

  private conclude(
    setting: Setting,
    { standing, status, cut, isInconsistent }: Ending,
    isNew: boolean,
  ): Conclusion | undefined {
    const { candidate, built } = setting.runner;
    const isDeficient =
      (built?.replacedPivots ?? 0) > 0 || (built?.rank ?? Infinity) < standing.x.length;
    if (standing.isMet) {
      const isCheap = candidate.recipe.isExact && (isNew || Number(built?.nnz) <= SMALL_FACTOR);
      const isUnique = !isDeficient || this.problem.outOfNullSpace !== undefined;
      const estimate = isCheap && isUnique ? estimateError(setting, standing) : Infinity;
      return { status: "converged", errorEstimate: estimate < Infinity ? estimate : undefined };
    }
    if ((status === "stopped" && !cut) || status === "time-limit") return { status };
    if (standing.open === 0) {
      // A huge x brings any singular system down to rounding, so only correct digits count.
      const errorEstimate =
        Math.max(standing.balanced.relative, standing.noise) < HAS_DIGITS
          ? estimateError(setting, standing)
          : Infinity;
      if (errorEstimate < HAS_DIGITS) {
        const { rtol, atol } = this.request.options;
        const isLiteral = rtol !== undefined || atol !== undefined;
        const message = describeFloor(standing.given.relative, errorEstimate);
        return {
          status: isLiteral ? "stagnated" : "converged",
          cause: "rounding",
          message,
          errorEstimate,
        };
      }
      this.isNearlySingular = true;
    }
    if (isInconsistent || (candidate.recipe.isLeastSquares && isDeficient))
      return { status: "stagnated", cause: "inconsistent" };
    return undefined;
  }

  diagnose({ status, cause, message: failure }: Conclusion): Conclusion {
    const { attempts } = this.journal;
    const budget = `the memory budget of ${formatBytes(this.problem.maxMemory)} (maxMemory)`;
    if (cause === "memory")
      throw new MemoryError(
        `No plan fits in ${budget}${this.leastNeed < Infinity ? `: the leanest needs ${formatBytes(this.leastNeed)}` : ""}`,
      );
    if (this.isNearlySingular) {
      return {
        status: "stagnated",
        cause: "singular",
        message:
          "the matrix is singular to working precision, and the system is inconsistent or nearly so",
      };
    }
    if (attempts.some(({ outcome }) => outcome === "over-budget")) {
      return {
        status,
        cause: "memory",
        message: `${budget} rules out the stronger plans, and no other ${failure}`,
      };
    }
    return {
      status,
      cause,
      message: `no ${failure}; the system may be singular${this.problem.hasEntries ? "" : ", or need a preconditioner"}`,
    };
  }

  /** The result, with the best `x` so far. */
  private finish(conclusion: Conclusion): AutomaticResult {
    const { problem, journal, given, judge } = this;
    const { system, factorings, isHermitian } = problem;
    const { b } = this.request;
    const reached = this.best.standing;
    const standing = judge === given ? reached : given.measure(reached.x);
    const share = standing.given.relative;
    const { status, errorEstimate } = conclusion;
    const partition = problem.share?.partition;
    const isOutside =
      judge !== given &&
      share > given.rtol &&
      (status === "converged" || errorEstimate !== undefined);
    if (isOutside || conclusion.cause === "inconsistent") {
      const emptyRow = system?.emptyRows.find(
        (i) =>
          norm(dataOf(b).subarray(...[i, i + 1].map((k) => (k * dataOf(b).length) / b.length))) > 0,
      );
      const structuralRank = factorings?.plan?.structuralRank;
      const message = describeInconsistency({
        outside: standing.r,
        share,
        isHermitian,
        isPart: partition !== undefined,
        isConstraint: (i) =>
          system?.traits.diagonal.sizes[i] === 0 && !system.emptyRows.includes(i),
        emptyRow,
        structuralRank,
      });
      conclusion = { status: isOutside ? "breakdown" : status, cause: "inconsistent", message };
    }
    const residualNorm = lengthOver(partition, standing.r);
    journal.matvecs += given.products + (judge === given ? 0 : judge.products);
    if (this.winner) journal.history[journal.iterations] = residualNorm;
    return {
      x: standing.x,
      ...reportOf(conclusion, journal, residualNorm),
      relativeResidual: residualNorm === 0 ? 0 : residualNorm / this.size,
      backwardError: standing.balanced.backward,
      plan: planOf(this.best.candidate ?? { method: methods.cg(), recipe: fixed(undefined) }),
    };
  }
}
