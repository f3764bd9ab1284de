import type { Factorization } from "@favard/direct";
import type { DenseMatrix, Field, Operator, Vector } from "@favard/kernels";
import { type Csr, fieldOf, hasPattern } from "@favard/kernels/internal-data";
import type { AmgPreconditioner } from "@favard/preconditioners";
import { shareOf } from "@favard/preconditioners/internal";
import { type Built, type Candidate, planOf } from "../choose/plans";
import { type Inheritance, Problem } from "../choose/problem";
import { areAlike } from "../inspect/shared-rows";
import { Stage } from "../inspect/stage";
import { adjointOperator, copyVector, zeros } from "../inspect/vectors";
import type { SolveOptions } from "../options";
import type { AutomaticResult } from "../result";
import { isPlainRun, Repeater } from "./repeater";
import { buildRunner, type Runner } from "./runner";
import { type Request, SquareSearch } from "./square-search";

/** One right-hand side, with its checked guess and options. */
export type Job = Omit<Request, "opening" | "runnerOf"> & {
  readonly field: Field;
  /** A plan with all its work done, to try first. */
  readonly loan?: Candidate;
};

/** The solves with one operator, of any shape. */
export interface Solver {
  /** Present while complete factors answer without a search. */
  readonly repeater?: Repeater;
  solve(job: Job): AutomaticResult;
  /** Answers for all of `B` at once, to be checked one by one, if the plan that worked can give them. */
  guess(B: DenseMatrix): DenseMatrix | undefined;
  /** The plan that worked, turned round for `Aᴴ`, if it can be. It lasts until the next call. */
  lend?(): Candidate | undefined;
  /** The solver for another matrix of the same shape. This one is not used again. */
  update(A: Operator, entries: Csr): Solver;
  /** The same for a distributed matrix. Together. */
  updateShared?(A: Operator): Solver;
  /** Frees the factors and levels now. */
  close(): void;
}

/** A preconditioner is kept through updates until it has cost this many more steps than a new one would have. */
const SET_UP_STEPS = 10;
/** Up to this many entries, taking prescribed values out at each step costs more than LU does. */
const SMALL = 100_000;

/** The solves with one square operator, which keep the plan that worked. */
export class SquareSolver implements Solver {
  repeater: Repeater | undefined;
  private stage = new Stage();
  private problem: Problem | undefined;
  private runner: Runner | undefined;
  private winner: Candidate | undefined;
  private inherited: Inheritance = {};
  /** Whether `runner` and `winner` were made for an earlier matrix, and whether that was worked on as given. */
  private isStale = false;
  private wasPlain = true;
  /** The last answer of an iteration. */
  private lastX: Vector | undefined;
  /** The work of the last solve, and that of all of them. */
  private lastWork = 0;
  private totalWork = 0;
  /** The steps for each digit when the preconditioner was new, and the steps that it has cost beyond those. */
  private pace:
    | { readonly built: Built | undefined; readonly steps: number; excess: number }
    | undefined;

  constructor(
    private A: Operator,
    private entries: Csr | undefined,
    private readonly options: SolveOptions,
    private readonly keepsLayout: boolean,
  ) {}

  solve(job: Job): AutomaticResult {
    const { stage } = this;
    const mayRepeat = !job.x0 && isPlainRun(job.options);
    const repeated =
      mayRepeat && this.repeater?.solve(job.b, zeros(job.b.length, job.field), job.options);
    if (repeated) return repeated;
    this.dropRepeater();
    try {
      const isNew = this.problem === undefined;
      this.problem ??= new Problem(
        this.A,
        this.entries,
        job.field,
        this.options,
        stage,
        this.inherited,
      );
      const { problem, lastX } = this;
      const search = new SquareSearch(problem, stage, {
        ...job,
        guess: lastX && job.columns === 1 && fieldOf(lastX) === job.field ? lastX : undefined,
        opening: job.loan && problem.system?.isPlain ? job.loan : this.opening(problem),
        runnerOf: (candidate) => this.runnerOf(problem, candidate),
      });
      if (isNew) search.journal.matvecs += problem.probes;
      const result = search.run();
      if (search.winner && search.winner !== job.loan) this.learn(problem, search, result);
      return result;
    } finally {
      stage.clear();
    }
  }

  guess(B: DenseMatrix): DenseMatrix | undefined {
    return this.repeater?.refresh() ? this.repeater.F.solve(B) : undefined;
  }

  lend(): Candidate | undefined {
    const { runner, winner, repeater } = this;
    const isCurrent = repeater
      ? repeater.refresh()
      : !this.isStale && this.problem?.system?.isPlain;
    if (!isCurrent || !runner?.built || runner.candidate !== winner) return undefined;
    const { built } = runner;
    const { nnz, replacedPivots, solveAdjoint: solve } = built as Factorization;
    const adjoint = Object.assign(adjointOperator(built), { nnz, replacedPivots, solve });
    return {
      method: winner.method,
      recipe: { ...winner.recipe, build: () => adjoint, discard: undefined },
    };
  }

  update(A: Operator, entries: Csr): Solver {
    const { problem, runner, repeater } = this;
    const isAlike = entries.field === this.entries?.field && hasPattern(entries, this.entries);
    if (repeater && isAlike) repeater.take(entries);
    else this.dropRepeater();
    if (problem) {
      const isAmg = runner?.candidate.recipe.name === "amg";
      const isSmall = entries.colIndices.length <= SMALL && this.winner?.recipe.isExact === true;
      this.wasPlain = problem.system?.scaling === undefined;
      this.inherited = {
        factorings: problem.factorings,
        multigrid: isAmg && this.wasPlain ? (runner.built as AmgPreconditioner) : undefined,
        keepsForm: isSmall,
      };
    }
    if (!isAlike) this.inherited = { keepsForm: this.inherited.keepsForm };
    if (entries.field !== this.entries?.field) {
      this.dropRunner();
      this.winner = undefined;
    }
    [this.A, this.entries, this.problem, this.stage, this.isStale] = [
      A,
      entries,
      undefined,
      new Stage(),
      true,
    ];
    return this;
  }

  updateShared(A: Operator): Solver {
    const { runner, problem } = this;
    const [before, after] = [shareOf(this.A), shareOf(A)];
    const next = new SquareSolver(A, undefined, this.options, this.keepsLayout);
    const isAmg = runner?.candidate.recipe.name === "amg" && !problem?.form?.scaling;
    if (before && after && areAlike(before, after))
      next.inherited = isAmg ? { multigrid: runner.built as AmgPreconditioner } : this.inherited;
    next.lastX = this.lastX;
    this.close();
    return next;
  }

  close(): void {
    this.dropRunner();
    for (const { analysis } of this.problem?.factorings?.plans ?? []) analysis.discard();
  }

  /** Keeps what a search that converged has shown. */
  private learn(problem: Problem, search: SquareSearch, result: AutomaticResult): void {
    const { runner, entries } = this;
    this.winner = search.winner;
    this.lastWork = search.work;
    this.totalWork += search.work;
    if (!this.keepsLayout || !runner) return;
    const { method, recipe } = runner.candidate;
    this.lastX = recipe.isExact ? undefined : copyVector(result.x);
    const isBare = problem.system?.isPlain && !problem.intoRange && !problem.outOfNullSpace;
    if (entries && isBare && !method.solver && !recipe.isLeastSquares && !result.cause)
      this.repeater = new Repeater(runner.built as Factorization, entries, result.plan);
    const digits = Math.max(1, Math.log10(result.history[0] / result.residualNorm) || 1);
    const { iterations } = result.attempts[result.attempts.length - 1];
    if (this.pace?.built !== runner.built || !this.pace)
      this.pace = { built: runner.built, steps: iterations / digits, excess: 0 };
    else this.pace.excess = Math.max(0, this.pace.excess + iterations - this.pace.steps * digits);
  }

  /** The plan that last worked, or the factorisation if that would by now have paid for itself. */
  private opening(problem: Problem): Candidate | undefined {
    const { factorings } = problem;
    const isUpdated = this.isStale;
    if (this.isStale) this.winner = this.carryOver(problem);
    this.isStale = false;
    const { winner, totalWork } = this;
    if (!winner || winner.recipe.isExact || !factorings) return winner;
    const eachSolve = (): number => factorings.solveWork + (isUpdated ? factorings.numericWork : 0);
    const pays = (): boolean =>
      factorings.workFor(1) < totalWork &&
      (isUpdated ? 1 : 2) * eachSolve() < factorings.doubt * this.lastWork;
    while (pays() && !factorings.plan) factorings.learn(false);
    const direct = pays()
      ? factorings.candidates().find(({ method }) => !method.solver)
      : undefined;
    return direct && problem.memoryOf(direct) <= problem.maxMemory ? direct : winner;
  }

  /** The plan that worked before an update, with its factors refilled, or its preconditioner if that still pays. */
  private carryOver(problem: Problem): Candidate | undefined {
    const { winner, runner, pace } = this;
    const { system } = problem;
    const built = runner?.candidate === winner ? runner?.built : undefined;
    if (!winner || !system) return undefined;
    const { method, recipe } = winner;
    if (recipe.isExact && !recipe.isLeastSquares) {
      if (!built || recipe.name !== problem.factorings?.kind) return undefined;
      this.runner = undefined;
      const build = (): Built => (built as Factorization).update(system.traits.matrix);
      return { method, recipe: { ...recipe, build } };
    }
    const { call } = planOf(winner);
    const fresh = problem.candidates.find((each) => planOf(each).call === call);
    const isKept =
      fresh &&
      this.wasPlain &&
      !system.scaling &&
      pace?.built === built &&
      Number(pace?.excess) < SET_UP_STEPS;
    if (!isKept || !built || !runner || recipe.name === "jacobi") return fresh;
    this.runner = undefined;
    return {
      method,
      recipe: { ...fresh.recipe, build: () => built, discard: recipe.discard ?? runner.discard },
    };
  }

  private dropRepeater(): void {
    this.repeater?.discard();
    this.repeater = undefined;
  }

  private dropRunner(): void {
    this.dropRepeater();
    this.runner?.discard();
    this.runner = undefined;
  }

  private runnerOf(problem: Problem, candidate: Candidate): ReturnType<Request["runnerOf"]> {
    if (this.runner?.candidate === candidate) return { runner: this.runner, isNew: false };
    // The old preconditioner goes first, so that two never share the budget.
    this.dropRunner();
    this.runner = buildRunner(problem, candidate, this.keepsLayout);
    return { runner: this.runner, isNew: true };
  }
}
