import type { CommonField, Field, FieldOf, Operator, VectorInput } from "@favard/kernels";
import { checkOptions } from "@favard/kernels/internal-checks";
import { type Arena, Resident, withArena } from "@favard/kernels/internal-heap";
import type { Cycle, GroupMethod, GroupRun, Method } from "./method";
import {
  type RunOptions,
  runChecks,
  type SolverOptions,
  type StoppingOptions,
  solverChecks,
} from "./options";
import { together } from "./processes";
import type { SolveResult } from "./result";
import {
  buildDriver,
  checkSolverOptions,
  checkSquareOperator,
  fieldOfProblems,
  problemOf,
} from "./set-up";
import type { Problem } from "./solution";

/** A solver that keeps its layout and vectors between right-hand sides. */
export interface PreparedSolver<F extends Field = Field, Extra = unknown> {
  /** Solves `A x = b`. These options override those given to `prepare`. */
  solve<V extends VectorInput>(
    b: V,
    options?: RunOptions,
  ): SolveResult<CommonField<F, FieldOf<V>>> & Extra;
}

/**
 * A method for `A x = b`. It leaves its arguments unchanged, and `x` is complex if any of them is.
 * A wrong call throws `ArgumentTypeError` or `ArgumentRangeError`; a problem that does not fit
 * throws `MemoryError`.
 */
export interface Solver<Options extends SolverOptions = SolverOptions, Extra = unknown> {
  <V extends VectorInput, F extends Field = FieldOf<V>>(
    A: Operator<F>,
    b: V,
    options?: Options,
  ): SolveResult<CommonField<F, FieldOf<V>>> & Extra;
  /**
   * A solver for many right-hand sides with this `A`, which must not change meanwhile. There is
   * nothing to free afterwards.
   *
   * @example
   * const solver = cg.prepare(A, { preconditioner: ic0(A) });
   * const solutions = loads.map((b) => solver.solve(b).x);
   */
  prepare<F extends Field>(A: Operator<F>, options?: Options): PreparedSolver<F, Extra>;
}

/** A method laid out for one matrix. */
interface Engine {
  solve(problem: Problem, options: StoppingOptions, startTime: number): SolveResult;
}

/** The public solver, plain and prepared, that checks with `check` and runs what `build` lays out. */
export function solverOn<Options extends SolverOptions, Extra>(
  check: (A: Operator, options: Options) => void,
  build: (A: Operator, options: Options, field: Field, arena: Arena) => Engine,
): Solver<Options, Extra> {
  function solveWith(
    A: Operator,
    b: VectorInput,
    options: Options,
    withEngine: (field: Field, work: (engine: Engine) => SolveResult) => SolveResult,
  ): SolveResult {
    const startTime = performance.now();
    const problem = problemOf(A, b, options.x0);
    const field = fieldOfProblems(A, [problem], options.preconditioner);
    return withEngine(field, (engine) => engine.solve(problem, options, startTime));
  }

  function solve(A: Operator, b: VectorInput, options = {} as Options): SolveResult {
    return together(A, () => {
      check(A, options);
      return solveWith(A, b, options, (field, work) =>
        withArena((arena) => work(build(A, options, field, arena))),
      );
    });
  }

  function prepare(A: Operator, given = {} as Options): PreparedSolver {
    together(A, () => check(A, given));
    const options = { ...given };
    const engines: Partial<Record<Field, Resident<Engine>>> = {};
    function solveNext(b: VectorInput, overrides: RunOptions = {}): SolveResult {
      checkOptions(overrides, runChecks());
      const set = Object.entries(overrides).filter(([, value]) => value !== undefined);
      return solveWith(A, b, { ...options, ...Object.fromEntries(set) }, (field, work) => {
        engines[field] ??= new Resident((arena) => build(A, options, field, arena));
        return engines[field].use(work);
      });
    }
    return {
      solve: (b, overrides) => together(A, () => solveNext(b, overrides)),
    } as PreparedSolver;
  }

  return Object.assign(solve, { prepare }) as Solver<Options, Extra>;
}

/** `cycle` as a cycle for a group of one system. */
function forGroupOfOne(cycle: Cycle): Cycle<GroupRun> {
  const run: Cycle<GroupRun> = ({ tasks: [task], cycle: count, step }) =>
    cycle({ ...task, cycle: count, step: (estimate) => step([estimate]) });
  return Object.assign(run, { report: cycle.report, isErratic: cycle.isErratic });
}

/** The public solver for `method`, whose cycles report `Extra`. */
export function defineSolver<Options extends SolverOptions = SolverOptions, Extra = unknown>(
  method: Method<Omit<Options, keyof SolverOptions>>,
): Solver<Options, Extra> {
  const grouped: GroupMethod<Options> = {
    ...method,
    prepare: (system, options) => forGroupOfOne(method.prepare(system, options)),
  };

  return solverOn<Options, Extra>(
    (A, options) => {
      checkSquareOperator(A);
      checkSolverOptions(A, options, { ...solverChecks(), ...method.options });
      method.check?.(A, options);
    },
    (A, options, field, arena) => {
      const driver = buildDriver(grouped, A, options, field, 1, arena);
      return {
        solve: (problem, stopping, startTime) =>
          driver.solve([{ ...problem, ...method.matrix?.(options) }], stopping, startTime)
            .solutions[0],
      };
    },
  );
}
