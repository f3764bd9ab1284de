import type { Operator, Scalar } from "@favard/kernels";
import type { Check, OptionChecks } from "@favard/kernels/internal-checks";
import type { Vec } from "@favard/kernels/internal-spaces";
import type { System } from "./system";

/** Why a method cannot go on. After a breakdown the driver tries a few more cycles. */
export type Failure = "breakdown" | "indefinite" | "stagnated";

/**
 * The system `A x = r` of one cycle, where `r` is the true residual of the solve so far, scaled to
 * a norm near 1. The driver adds `x` to the solution, recomputes the residual, and starts another
 * cycle if that is needed. So a method restarts by returning.
 */
export interface Task {
  /** Zero at the start; the method leaves its answer here. */
  readonly x: Vec;
  /** The right-hand side, which the method may overwrite. */
  readonly r: Vec;
  /** `‖r‖₂` at the start; never zero. */
  readonly norm: number;
  /** The power of two by which the residual was divided. */
  readonly scale: number;
  /** Whether `estimate` is small enough to end the cycle. It records nothing. */
  suffices(estimate: number): boolean;
  /** Writes the solution so far, to which `x` will be added, into `target`, in the scale of `x`. */
  copySolution(target: Vec): void;
}

/** One cycle of a method for one system. */
export interface Run extends Task {
  /** Cycles before this one in the same solve. */
  readonly cycle: number;
  /** Records a step, with an estimate of `‖r − A x‖₂`, and says whether to take another. */
  step(estimate: number): boolean;
}

/** One of several systems that are solved together. Its matrix is `A − shift I`. */
export interface GroupTask extends Task {
  readonly shift: Scalar;
  /** Whether it has `Aᴴ` in place of `A`. */
  readonly isAdjoint: boolean;
  /** Ends the cycle for this system alone. */
  fail(failure: Failure): void;
}

/** One cycle of a method for several systems. */
export interface GroupRun {
  readonly tasks: readonly GroupTask[];
  /** Cycles before this one in the same solve. */
  readonly cycle: number;
  /** Records a step, with an estimate for each task that took part; says whether to take another. */
  step(estimates: readonly (number | undefined)[]): boolean;
}

/** Iterates until `run.step` says to stop, a restart is due, or the method fails. */
export interface Cycle<R = Run> {
  // biome-ignore lint/suspicious/noConfusingVoidType: a cycle that cannot fail returns nothing.
  (run: R): Failure | void;
  /** What the method adds to the result of a solve. */
  report?(): object;
  /** Set if whole cycles may lose ground. A solve that meets a limit then returns its best iterate. */
  readonly isErratic?: boolean;
  /** Whether the systems of a group must now take turns. */
  needsTurns?(): boolean;
}

/** A recurrence, with the options `Own`. The driver does everything else. */
export interface Method<Own> {
  readonly options: OptionChecks<Own>;
  /** Throws if the options, each sound in itself, are incomplete or do not fit `A`. */
  check?(A: Operator, options: Own): void;
  /** Set if the matrix of the system is `factor A − shift I`. `multiply` stays that with `A`. */
  matrix?(options: Own): { readonly factor: Scalar; readonly shift: Scalar };
  /** What these options make complex on real data: the solution, or only the method's vectors. */
  complex?(options: Own): "solution" | "workspace" | undefined;
  /** Allocates the method's vectors, which then serve any number of cycles and solves. */
  prepare(system: System, options: Own): Cycle;
}

/** A recurrence for several systems at once. */
export interface GroupMethod<Own> extends Pick<Method<Own>, "complex"> {
  /** Checks for all that it takes but the stopping options. */
  readonly options: Readonly<Record<string, Check>>;
  prepare(system: System, options: Own, systemCount: number): Cycle<GroupRun>;
}
