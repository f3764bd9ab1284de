import type { DenseMatrix, Field, VectorOf } from "@favard/kernels";
import type { LeastSquaresReport, SolveResult, Status } from "@favard/krylov";

/** A method and a preconditioner. */
export interface Plan {
  /** `"direct"` if it stands on a complete factorisation, which `preconditioner` then names. */
  readonly kind: "direct" | "iterative";
  /**
   * Its name in `@favard/krylov`. A solve with complete factors, repeated on the residual if need be,
   * is `"stationaryIteration"`. QR of a matrix that is not square is `"direct"`.
   */
  readonly method: string;
  /** Its name in `@favard/preconditioners`; `"none"`; or `"given"` for the caller's own. */
  readonly preconditioner: string;
  /** The options of the two, as plain data. Hints that are matrices, such as `coordinates`, are left out. */
  readonly options: Readonly<
    Record<"method" | "preconditioner", Readonly<Record<string, unknown>>>
  >;
  /**
   * The call that runs this plan. It takes the same steps, unless `solve` first took prescribed
   * values out of the system or rescaled it, or refined the answer afterwards.
   */
  readonly call: string;
}

/** The plan of a method whose options are all in `options`, or are its defaults. */
export function plainPlan(
  kind: Plan["kind"],
  method: string,
  preconditioner: string,
  call: string,
  options = {},
): Plan {
  return { kind, method, preconditioner, options: { method: options, preconditioner: {} }, call };
}

/** A plan that `solve` considered, and what came of it. */
export interface Attempt extends Plan {
  /**
   * The solver's status; or `"abandoned"` if it was too slow to be worth finishing, `"failed"` if
   * the preconditioner could not be built, and `"over-budget"` if it would not fit in `maxMemory`.
   */
  readonly outcome: Status | "abandoned" | "failed" | "over-budget";
  /** The same in words, with the cause. */
  readonly reason: string;
  readonly iterations: number;
  /** Milliseconds, with the set-up. */
  readonly time: number;
}

/**
 * What a result's `message` says, as a code. Later releases may add codes.
 *
 * - `"rounding"`: double precision allows no smaller residual.
 * - `"inconsistent"`: part of `b` lies outside the range of `A`, or the constraints cannot be met.
 * - `"singular"`: `A` is singular to working precision.
 * - `"memory"`: the plans that fit in `maxMemory` failed.
 * - `"no-plan"`: every plan failed.
 * - A status: that alone ended the work, as a limit does.
 */
export type Cause =
  "rounding" | "inconsistent" | "singular" | "memory" | "no-plan" | Exclude<Status, "converged">;

/** The outcome of `solve`. Its counts and history run through all the attempts. It has a `criterion` if `A` is not square. */
export interface AutomaticResult<F extends Field = Field>
  extends SolveResult<F>,
    Partial<LeastSquaresReport> {
  /** The plan that gave `x`. */
  plan: Plan;
  /** Everything that was tried, in order. */
  attempts: Attempt[];
  /** Why the system was not solved. If it was, this is present only when rounding limited the accuracy. */
  message?: string;
  /** The same as a code. It is present whenever `message` is. */
  cause?: Cause;
  /**
   * The share by which `A` and `b` would have to change for `x` to be exact, once the equations are
   * scaled to like size. For an operator without entries it is the relative residual.
   */
  backwardError: number;
  /** An estimate of `‖x − exact‖ / ‖x‖`. It is given where it is cheap, as after a factorisation. */
  errorEstimate?: number;
  /**
   * With `constraints`, one for each row: `A x + Cᴴ multipliers = b` at the unknowns that are not fixed. For least
   * squares, `Cᴴ multipliers = Aᴴ (b − A x)`. A row that follows from others gets 0.
   */
  multipliers?: VectorOf<F>;
  /** If the `constraints` contradict each other, some rows that do. */
  conflictingRows?: number[];
  /**
   * With `bounds`, one for each unknown: `A x + boundMultipliers = b`, or for least squares they are `Aᵀ (b − A x)`.
   * It is the force on the bound: negative at a lower one, positive at an upper one, and else 0.
   */
  boundMultipliers?: Float64Array;
}

/** The outcome for several right-hand sides. Counts are totals, and the other figures are the worst column's. */
export interface ColumnsResult<F extends Field = Field>
  extends Omit<AutomaticResult<F>, "x" | "multipliers" | "boundMultipliers"> {
  /** A column for each column of `B`. */
  x: DenseMatrix<F>;
  /** These too have a column for each. */
  multipliers?: DenseMatrix<F>;
  boundMultipliers?: DenseMatrix<"real">;
}

/** Each status in words. */
export const MEANINGS: Readonly<Record<Status, string>> = {
  converged: "the true residual meets the tolerance",
  "max-iterations": "the step limit was reached",
  stagnated: "restarts no longer reduce the true residual",
  breakdown: "the method broke down",
  indefinite: "the matrix or the preconditioner is not positive definite",
  "non-finite": "the iteration overflowed, or an operator gave NaN",
  stopped: "the solve was asked to stop",
  "time-limit": "the time limit was reached",
};
