import type { Scalar } from "@favard/kernels";
import type { Vec } from "@favard/kernels/internal-spaces";
import type { Failure } from "../driver/method";

/** One more column of `A Z = V H`. */
export interface ProcessStep {
  /** The vector that `A` multiplied, valid until the next step. */
  readonly z: Vec;
  /** The column of `H`, from its first nonzero entry down to the subdiagonal. */
  readonly column: Scalar[];
}

/** A recurrence that builds `A Z = V H` with `H` Hessenberg. Solvers differ in which they use. */
export interface Process {
  /** The most entries that a column has above its subdiagonal one. */
  readonly band: number;
  /** The newest column of `V`. */
  readonly v: Vec;
  /** Starts afresh, and returns the `β` for which `r = β v`. */
  start(r: Vec, cycle: number): number | Failure;
  step(): ProcessStep | Failure;
}
