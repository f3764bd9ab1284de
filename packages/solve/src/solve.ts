import type { CommonField, Field, FieldOf, Operator, VectorInput } from "@favard/kernels";
import {
  asFiniteVector,
  type Check,
  checkLength,
  checkNumber,
  checkOptions,
  commonField,
  fieldOf,
} from "@favard/kernels/internal";
import { lsqr, type RunOptions } from "@favard/krylov";
import type { Candidate } from "./candidates";
import { Obstacles } from "./diagnosis";
import { solveRectangular } from "./least-squares";
import { Problem } from "./problem";
import type { AutomaticResult } from "./result";
import { buildRunner, type Runner, Search } from "./search";

/** The options of `solve`. The limits on steps and time hold for all its attempts together. */
export interface SolveOptions extends RunOptions {
  /** Your own preconditioner, or `"none"`; then only the method is chosen. */
  readonly preconditioner?: Operator | "none";
  /** The bytes that a plan may take, by estimate, beside `A` and `b`. Default 2 GiB. */
  readonly maxMemory?: number;
}

/** `solve` for one matrix, which keeps the plan that worked. */
export interface PreparedSolve<F extends Field = Field> {
  /** Solves `A x = b`. These options override those given to `prepare`. */
  solve<V extends VectorInput>(
    b: V,
    options?: RunOptions,
  ): AutomaticResult<CommonField<F, FieldOf<V>>>;
}

/** The type of `solve`. */
export interface AutomaticSolver {
  <V extends VectorInput, F extends Field = FieldOf<V>>(
    A: Operator<F>,
    b: V,
    options?: SolveOptions,
  ): AutomaticResult<CommonField<F, FieldOf<V>>>;
  /**
   * A solver for many right-hand sides with this `A`, which must not change meanwhile. It keeps its
   * preconditioner, and turns to a factorisation once the iterations have cost as much as one.
   *
   * @example
   * const solver = solve.prepare(A);
   * const solutions = loads.map((b) => solver.solve(b).x);
   */
  prepare<F extends Field>(A: Operator<F>, options?: SolveOptions): PreparedSolve<F>;
}

/** The names of `RunOptions`. Their values are left to a solver's own checks. */
function runNames(): Record<string, Check> {
  const names = ["rtol", "atol", "maxIterations", "timeLimit", "onIteration", "x0"];
  return Object.fromEntries(names.map((name) => [name, () => {}]));
}

/** The solves with one operator. */
class Session {
  private readonly defaults: RunOptions;
  private readonly preconditioner: SolveOptions["preconditioner"];
  private readonly maxMemory: number;
  private problem: Problem | undefined;
  private obstacles: Obstacles | undefined;
  private runner: Runner | undefined;
  private winner: Candidate | undefined;
  /** The work of the last solve, and that of all of them. */
  private lastWork = 0;
  private totalWork = 0;

  constructor(
    private readonly A: Operator,
    options: SolveOptions,
    private readonly isPrepared: boolean,
  ) {
    checkOptions(options, {
      ...runNames(),
      preconditioner: () => {},
      maxMemory: (name, value) => checkNumber(name, value, "a positive number", (x) => x > 0),
    });
    const { preconditioner, maxMemory = 2 ** 31, ...defaults } = options;
    // Preparing checks the arguments, and lays nothing out.
    lsqr.prepare(A, {
      ...defaults,
      preconditioner: preconditioner === "none" ? undefined : preconditioner,
    });
    this.defaults = defaults;
    this.preconditioner = preconditioner;
    this.maxMemory = maxMemory;
  }

  solve(rhs: VectorInput, overrides: RunOptions = {}): AutomaticResult {
    const start = performance.now();
    const { A, preconditioner } = this;
    checkOptions(overrides, runNames());
    lsqr.prepare(A, overrides);
    const set = Object.entries(overrides).filter(([, value]) => value !== undefined);
    const options: RunOptions = { ...this.defaults, ...Object.fromEntries(set) };
    if (A.rows !== A.cols) return solveRectangular(A, rhs, options, preconditioner);
    const b = asFiniteVector("b", rhs);
    checkLength("b", b.length, A.rows, "the rows of A");
    const x0 = options.x0 === undefined ? undefined : asFiniteVector("x0", options.x0);
    if (x0) checkLength("x0", x0.length, A.cols, "the columns of A");

    const given = preconditioner === "none" ? undefined : preconditioner;
    const field = commonField(A.field, given?.field, fieldOf(b), x0 && fieldOf(x0));
    const isNew = this.problem === undefined;
    this.problem ??= new Problem(A, field, preconditioner, this.maxMemory);
    const { problem } = this;
    const deadline = start + (options.timeLimit ?? Infinity);
    const search = new Search(problem, b, options, deadline, isNew ? problem.probes : 0);
    this.obstacles ??= problem.matrix && new Obstacles(problem.matrix);
    const obstacle = this.obstacles?.find(b, search.tolerance);
    if (obstacle) return search.finish("breakdown", obstacle);

    const result = search.run(
      (candidate) => this.runnerOf(problem, candidate),
      this.opening(problem),
    );
    this.lastWork = search.work;
    this.totalWork += search.work;
    this.winner = search.winner ?? this.winner;
    return result;
  }

  /** The plan that last worked, or the factorisation if that would by now have paid for itself. */
  private opening(problem: Problem): Candidate | undefined {
    const { winner, totalWork } = this;
    if (!winner || winner.recipe.isExact || totalWork < 2 * problem.analysisWork) return winner;
    const direct = problem.direct();
    if (!direct || problem.memoryOf(direct) > problem.maxMemory) return winner;
    const solveWork = 2 * (problem.analysis?.nnz ?? Infinity);
    return direct.recipe.work < totalWork && 2 * solveWork < this.lastWork ? direct : winner;
  }

  private runnerOf(problem: Problem, candidate: Candidate): Runner {
    if (this.runner?.candidate === candidate) return this.runner;
    // The old preconditioner goes first, so that two never share the budget.
    this.runner = undefined;
    this.runner = buildRunner(problem, candidate, this.isPrepared);
    return this.runner;
  }
}

function solveOnce(A: Operator, b: VectorInput, options: SolveOptions = {}): AutomaticResult {
  return new Session(A, options, false).solve(b);
}

function prepare(A: Operator, options: SolveOptions = {}): PreparedSolve {
  const session = new Session(A, options, true);
  return { solve: (b, overrides) => session.solve(b, overrides) } as PreparedSolve;
}

/**
 * Solves `A x = b`, choosing the method and the preconditioner. It starts with the cheapest plan
 * that suits the matrix, gives up one that is too slow, and ends with a complete factorisation if
 * `maxMemory` allows. For an operator without entries it chooses the method. If `A` is not
 * square, it minimises `‖b − A x‖₂`, with the shortest `x` if `A` is wide.
 *
 * Failing to converge is a result, whose `message` names the cause.
 *
 * @throws MemoryError if not even the leanest plan fits in `maxMemory`.
 * @example
 * const { x, converged, plan } = solve(A, b);
 * plan.call; // "cg(A, b, { preconditioner: amg(A) })"
 */
export const solve = /* @__PURE__ */ Object.assign(solveOnce, { prepare }) as AutomaticSolver;
