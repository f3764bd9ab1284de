// Solvers of A x = b and Aᴴ y = c at once. The second residual serves as the shadow of the first.
import type { CommonField, Field, FieldOf, Operator, VectorInput } from "@favard/kernels";
import type { OptionChecks } from "@favard/kernels/internal-checks";
import { withArena } from "@favard/kernels/internal-heap";
import type { Vec } from "@favard/kernels/internal-spaces";
import type { Cycle, Failure, GroupRun } from "../../driver/method";
import { type SolverOptions, solverChecks } from "../../driver/options";
import { together } from "../../driver/processes";
import type { GroupResult } from "../../driver/result";
import {
  buildDriver,
  checkSolverOptions,
  checkSquareOperator,
  fieldOfProblems,
  problemOf,
} from "../../driver/set-up";
import type { System } from "../../driver/system";

/** The options of a solver of both `A x = b` and `Aᴴ y = c`. The preconditioner needs its adjoint. */
export interface DualOptions extends SolverOptions {
  /** The first guess of `y`. Default: zero. */
  readonly y0?: VectorInput;
}

/** A method for `A x = b` and `Aᴴ y = c`. Its `solutions` are those two, each with its own tolerance. */
export type DualSolver<Options extends DualOptions = DualOptions> = <
  V extends VectorInput,
  W extends VectorInput,
  F extends Field = FieldOf<V>,
>(
  A: Operator<F>,
  b: V,
  c: W,
  options?: Options,
) => GroupResult<CommonField<F, CommonField<FieldOf<V>, FieldOf<W>>>>;

/** An unknown that starts at zero, and its residual. */
export interface Side {
  readonly x: Vec;
  readonly r: Vec;
}

/** Iterates on both systems, while `step`, told the norms of their residuals, says to go on. */
export type DualCycle = (
  primal: Side,
  dual: Side,
  step: (primalNorm: number, dualNorm: number) => boolean,
) => Failure | undefined;

/** Runs `cycle` on both systems. After a breakdown, or once one is solved, each has a random partner. */
function pairedCycle({ space }: System, cycle: DualCycle): Cycle<GroupRun> {
  const [x, r] = space.vectors(2);
  let hasFailed = false;
  const run: Cycle<GroupRun> = ({ tasks, cycle: count, step }) => {
    if (tasks.length === 2) {
      const failure = cycle(tasks[0], tasks[1], (first, second) => step([first, second]));
      hasFailed = failure !== undefined;
      return failure;
    }
    const [task] = tasks;
    space.zero(x);
    space.randomize(r, count + 1);
    return task.isAdjoint
      ? cycle({ x, r }, task, (_, second) => step([second]))
      : cycle(task, { x, r }, (first) => step([first]));
  };
  return Object.assign(run, { needsTurns: () => hasFailed });
}

/** The public solver for the recurrence that `prepare` allocates. */
export function defineDualSolver<Options extends DualOptions>(
  checks: OptionChecks<Omit<Options, keyof DualOptions>>,
  prepare: (system: System, options: Options) => DualCycle,
): DualSolver<Options> {
  function solve(
    A: Operator,
    b: VectorInput,
    c: VectorInput,
    options = {} as Options,
  ): GroupResult {
    const startTime = performance.now();
    checkSquareOperator(A);
    checkSolverOptions(A, options, { ...solverChecks(), y0: () => {}, ...checks });
    const problems = [
      problemOf(A, b, options.x0),
      { ...problemOf(A, c, options.y0, "c", "y0"), isAdjoint: true },
    ];
    const field = fieldOfProblems(A, problems, options.preconditioner);
    const method = {
      options: checks,
      prepare: (system: System) => pairedCycle(system, prepare(system, options)),
    };
    return withArena((arena) =>
      buildDriver(method, A, options, field, 2, arena).solve(problems, options, startTime),
    );
  }
  return ((A, b, c, options) => together(A, () => solve(A, b, c, options))) as DualSolver<Options>;
}
