import type { Field } from "@favard/kernels";
import type { OptionChecks, Vec } from "@favard/kernels/internal";
import type { System } from "./system";

/**
 * One pass of a method over `A x = r`, where `r` is the true residual of the solve so far, scaled
 * to a norm near 1. The driver adds `x` to the solution, recomputes the residual, and starts
 * another cycle if that is needed. So a method restarts by returning.
 */
export interface Run {
  /** Zero at the start; the method leaves its answer here. */
  readonly x: Vec;
  /** The right-hand side, which the method may overwrite. */
  readonly r: Vec;
  /** `‖r‖₂` at the start; never zero. */
  readonly norm: number;
  /** Cycles before this one in the same solve. */
  readonly cycle: number;
  /** Records a step, with an estimate of `‖r − A x‖₂`, and says whether to take another. */
  step(estimate: number): boolean;
  /** Whether `estimate` is small enough to end the cycle. It records nothing. */
  suffices(estimate: number): boolean;
}

/** Why a method cannot go on. After a breakdown the driver tries a few more cycles. */
export type Failure = "breakdown" | "indefinite" | "stagnated";

/** Iterates until `run.step` says to stop, a restart is due, or the method fails. */
// biome-ignore lint/suspicious/noConfusingVoidType: a cycle that cannot fail returns nothing.
export type Cycle = (run: Run) => Failure | void;

/** A recurrence, with the options `Own`. The driver does everything else. */
export interface Method<Own> {
  readonly options: OptionChecks<Own>;
  /** `"complex"` if these options make the problem complex, whatever its matrix. */
  field?(options: Own): Field | undefined;
  /** Allocates the method's vectors, which then serve any number of cycles and solves. */
  prepare(system: System, options: Own): Cycle;
}
