import { checkNonNegative, checkOperator } from "@favard/kernels/internal-checks";
import { type SolverOptions, solverChecks } from "../../driver/options";
import { RectangularSystem } from "../../driver/rectangular-system";
import { checkSolverOptions } from "../../driver/set-up";
import { type Solver, solverOn } from "../../driver/solver";
import {
  LeastSquaresDriver,
  type LeastSquaresMethod,
  type LeastSquaresReport,
} from "./least-squares-driver";

/** The options of `lsqr` and `lsmr`. A preconditioner acts on `x`, and needs its adjoint. */
export interface LeastSquaresSolverOptions extends SolverOptions {
  /** Minimises `‖b − A x‖₂² + damping² ‖x‖₂²`, whose root is then what `history` holds. Default 0. */
  readonly damping?: number;
}

/** A method for `min ‖b − A x‖₂`, with `A` of any shape and rank. */
export type LeastSquaresSolver = Solver<LeastSquaresSolverOptions, LeastSquaresReport>;

/** The public solver for `method`. */
export function defineLeastSquaresSolver(method: LeastSquaresMethod): LeastSquaresSolver {
  return solverOn<LeastSquaresSolverOptions, LeastSquaresReport>(
    (A, options) => {
      checkOperator("A", A);
      checkSolverOptions(A, options, { ...solverChecks(), damping: checkNonNegative });
    },
    (A, { preconditioner, damping = 0 }, field, arena) =>
      new LeastSquaresDriver(
        new RectangularSystem(A, preconditioner, field, arena),
        method,
        damping,
      ),
  );
}
