import type { Operator } from "@favard/kernels";
import { withArena } from "@favard/kernels/internal-heap";
import type { GroupMethod } from "./method";
import { type SolverOptions, stoppingChecks } from "./options";
import { together } from "./processes";
import type { GroupResult } from "./result";
import { buildDriver, checkSolverOptions, checkSquareOperator, fieldOfProblems } from "./set-up";
import type { Problem } from "./solution";

/**
 * Solves several systems with one `method`. Its options are checked first, with the stopping ones,
 * and `problemsOf` then checks and lists the systems.
 */
export function solveGroup<Own extends Omit<SolverOptions, "x0">>(
  method: GroupMethod<Own>,
  A: Operator,
  options: Own,
  problemsOf: () => Problem[],
): GroupResult {
  return together(A, () => {
    const startTime = performance.now();
    checkSquareOperator(A);
    checkSolverOptions(A, options, { ...stoppingChecks(), ...method.options });
    const problems = problemsOf();
    const field = fieldOfProblems(A, problems, options.preconditioner);
    return withArena((arena) =>
      buildDriver(method, A, options, field, problems.length, arena).solve(
        problems,
        options,
        startTime,
      ),
    );
  });
}
