import type { Factorization } from "@favard/direct";
import type { DenseMatrix, Field, Operator } from "@favard/kernels";
import type { Csr } from "@favard/kernels/internal-data";
import type { AmgPreconditioner } from "@favard/preconditioners";
import { type Candidate, planOf } from "../choose/plans";
import { type Inheritance, Problem } from "../choose/problem";
import { Stage } from "../inspect/stage";
import type { SolveOptions } from "../options";
import type { AutomaticResult } from "../result";
import { buildRunner, type Runner } from "./runner";
import { type Request, SquareSearch } from "./square-search";

/** One right-hand side, with its checked guess and options. */
export type Job = Omit<Request, "opening" | "runnerOf"> & { readonly field: Field };

/** The solves with one operator, of any shape. */
export interface Solver {
  solve(job: Job): AutomaticResult;
  /** Answers for all of `B` at once, to be checked one by one, if the plan that worked can give them. */
  guess(B: DenseMatrix): DenseMatrix | undefined;
  /** The solver for new values on the same pattern. This one is not used again. */
  update(A: Operator, entries: Csr): Solver;
  /** Frees the factors and levels now. */
  close(): void;
}

/** The solves with one square operator, which keep the plan that worked. */
export class SquareSolver implements Solver {
  private readonly stage: Stage;
  private problem: Problem | undefined;
  private runner: Runner | undefined;
  private winner: Candidate | undefined;
  /** The work of the last solve, and that of all of them. */
  private lastWork = 0;
  private totalWork = 0;

  constructor(
    private readonly A: Operator,
    private readonly entries: Csr | undefined,
    private readonly options: SolveOptions,
    private readonly keepsLayout: boolean,
    private inherited: Inheritance & { call?: string } = {},
  ) {
    this.stage = new Stage();
  }

  solve(job: Job): AutomaticResult {
    const { stage } = this;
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
      const { problem } = this;
      const runnerOf: Request["runnerOf"] = (candidate) => this.runnerOf(problem, candidate);
      const search = new SquareSearch(problem, stage, {
        ...job,
        opening: this.opening(problem),
        runnerOf,
      });
      if (isNew) search.journal.matvecs += problem.probes;
      const result = search.run();
      this.lastWork = search.work;
      this.totalWork += search.work;
      this.winner = search.winner ?? this.winner;
      return result;
    } finally {
      stage.clear();
    }
  }

  guess(B: DenseMatrix): DenseMatrix | undefined {
    const { runner, problem } = this;
    const isDirect = runner && runner.candidate === this.winner && !runner.candidate.method.solver;
    return isDirect && problem?.system?.isPlain && !problem.intoRange && !problem.outOfNullSpace
      ? (runner.built as Factorization).solve(B)
      : undefined;
  }

  update(A: Operator, entries: Csr): Solver {
    const { problem, runner, winner } = this;
    const multigrid =
      runner?.candidate.recipe.name === "amg"
        ? (runner.built as AmgPreconditioner)
        : this.inherited.multigrid;
    const inherited = problem
      ? { factorings: problem.factorings, call: winner && planOf(winner).call }
      : this.inherited;
    this.dropRunner();
    const isSameField = entries.field === this.entries?.field;
    return new SquareSolver(
      A,
      entries,
      this.options,
      this.keepsLayout,
      isSameField ? { ...inherited, multigrid } : {},
    );
  }

  close(): void {
    this.dropRunner();
    for (const { analysis } of this.problem?.factorings?.plans ?? []) analysis.discard();
  }

  /** The plan that last worked, or the factorisation if that would by now have paid for itself. */
  private opening(problem: Problem): Candidate | undefined {
    const { winner, totalWork } = this;
    const { factorings } = problem;
    const { call } = this.inherited;
    this.inherited = {};
    if (call)
      return [...(factorings?.candidates() ?? []), ...problem.candidates].find(
        (each) => planOf(each).call === call,
      );
    if (!winner || winner.recipe.isExact || !factorings) return winner;
    const pays = (): boolean =>
      factorings.workFor(1) < totalWork && 2 * factorings.solveWork < this.lastWork;
    while (pays() && !factorings.plan) factorings.learn(false);
    const direct = pays()
      ? factorings.candidates().find(({ method }) => !method.solver)
      : undefined;
    return direct && problem.memoryOf(direct) <= problem.maxMemory ? direct : winner;
  }

  private dropRunner(): void {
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
