import type { Field } from "@favard/kernels";
import type { LeastSquaresReport, SolveResult, Status } from "@favard/krylov";

/** A method and a preconditioner. */
export interface Plan {
  /** Its name in `@favard/krylov`. */
  readonly method: string;
  /** Its name in `@favard/preconditioners`; `"none"`; or `"given"` for the caller's own. */
  readonly preconditioner: string;
  /** The call that runs this plan. With the same `x0` and tolerances, it takes the same steps. */
  readonly call: string;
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

/** The outcome of `solve`. Its counts and history run through all the attempts. It has a `criterion` if `A` is not square. */
export interface AutomaticResult<F extends Field = Field>
  extends SolveResult<F>,
    Partial<LeastSquaresReport> {
  /** The plan that gave `x`. */
  plan: Plan;
  /** Everything that was tried, in order. */
  attempts: Attempt[];
  /** Why the system was not solved; absent if it was. */
  message?: string;
}
