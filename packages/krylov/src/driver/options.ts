import { ArgumentTypeError, type Operator, type VectorInput } from "@favard/kernels";
import {
  checkFunction,
  checkInteger,
  checkNonNegative,
  checkNumber,
  checkOperator,
  describe,
  type OptionChecks,
} from "@favard/kernels/internal-checks";

/** What `onIteration` is told after each step. */
export interface Progress {
  /** Steps so far, from 1. */
  readonly iteration: number;
  /** Products with `A` or its adjoint so far. */
  readonly matvecs: number;
  /** The method's estimate of `‖b − A x‖₂`. */
  readonly residualNorm: number;
  /** That estimate over `‖b‖₂`. */
  readonly relativeResidual: number;
}

/** When a solve ends. */
export interface StoppingOptions {
  /** Converged means `‖b − A x‖₂ ≤ max(rtol ‖b‖₂, atol)`. Default 1e-8. */
  readonly rtol?: number;
  /** Default 0. */
  readonly atol?: number;
  /** The most steps in all, across restarts. Default: ten times the order, and at least 1,000. */
  readonly maxIterations?: number;
  /** Milliseconds after which no further step starts. Default: no limit. */
  readonly timeLimit?: number;
  /** Called once after each step. Returning `"stop"` ends the solve. */
  readonly onIteration?: (progress: Progress) => unknown;
}

/** The options that may differ between two solves with one prepared solver. */
export interface RunOptions extends StoppingOptions {
  /** The first guess. Default: zero. */
  readonly x0?: VectorInput;
}

/** The options that every solver takes. */
export interface SolverOptions extends RunOptions {
  /** An operator that approximates `A⁻¹`. It never changes what the tolerance means. */
  readonly preconditioner?: Operator;
}

/** Checks for `StoppingOptions`. */
export function stoppingChecks(): OptionChecks<StoppingOptions> {
  return {
    rtol: checkNonNegative,
    atol: checkNonNegative,
    maxIterations: (name, value) => value === Infinity || checkInteger(name, value),
    timeLimit: (name, value) => checkNumber(name, value, "milliseconds, at least 0", (t) => t >= 0),
    onIteration: checkFunction,
  };
}

/** Checks for `RunOptions`. The guess is checked later, when its length is known. */
export function runChecks(): OptionChecks<RunOptions> {
  return { ...stoppingChecks(), x0: () => {} };
}

function checkPreconditioner(name: string, value: unknown): void {
  if (typeof value === "string" || typeof value === "function")
    throw new ArgumentTypeError(
      name,
      "an operator that is built, such as ilu0(A)",
      describe(value),
    );
  checkOperator(name, value);
}

/** Checks for `SolverOptions`. */
export function solverChecks(): OptionChecks<SolverOptions> {
  return { ...runChecks(), preconditioner: checkPreconditioner };
}

/** Throws unless `value` is a number of steps to keep: at least 1, or `Infinity` for all. */
export function checkDepth(name: string, value: unknown): void {
  if (value !== Infinity) checkInteger(name, value, 1);
}

/** Throws unless `value` can seed a random sequence. */
export function checkSeed(name: string, value: unknown): void {
  checkInteger(name, value, 0, 2 ** 32 - 1);
}
