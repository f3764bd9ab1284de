import { ComplexVector, type Scalar, type Vector } from "@favard/kernels";
import { dataIn, neg, wrap } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import type { Failure, GroupTask } from "./method";
import { relative, toleranceOf } from "./monitor";
import type { StoppingOptions } from "./options";
import type { SolveResult, Status } from "./result";
import { load, powerOfTwoNear } from "./scaling";
import type { System } from "./system";

/** A recurrence that has fallen this far below its start says nothing about the true residual. */
export const EXHAUSTED = 2 ** -60;
/** Fruitless cycles in a row that end a solve. */
export const PATIENCE = 3;
/** A cycle that ended early is fruitless unless it beats the best residual by this factor. */
export const PROGRESS = 0.9;
/** A full cycle is fruitless if it changes the residual norm by less than this fraction. */
const UNCHANGED = 1e-12;

/** How a cycle ended: as it says, on reaching its target, at a limit or restart, or in overflow. */
type Ending = Failure | "reached" | "returned" | "non-finite";

/** One system, checked. Its matrix is `factor A − shift I`. */
export interface Problem {
  readonly b: Vector;
  readonly x0?: Vector;
  readonly shift?: Scalar;
  readonly factor?: Scalar;
  /** Set if it has `Aᴴ` in place of `A`. */
  readonly isAdjoint?: boolean;
}

/** The solution of one system in progress. It owns scaling, the true residual and the verdict. */
export class Solution {
  /** Set once the solve has ended. */
  status: Status | undefined;
  ending: Ending = "returned";
  rhsNorm = 0;
  history: number[] = [];
  private readonly b: Vec;
  private readonly x: Vec;
  private readonly r: Vec;
  private readonly correction: Vec;
  private readonly best: Vec;
  private shift: Scalar = 0;
  private factor: Scalar = 1;
  private isAdjoint = false;
  private norm = 0;
  private bestNorm = Infinity;
  private tolerance = 0;
  /** What a method's estimate must reach. */
  private target = 0;
  private fruitless = 0;
  private scale = 1;
  private hasStepped = false;

  constructor(private readonly system: System) {
    [this.b, this.x, this.r, this.correction, this.best] = system.space.vectors(5);
  }

  /** Begins a solve. */
  start(
    { b, x0, shift = 0, factor = 1, isAdjoint = false }: Problem,
    options: StoppingOptions,
  ): void {
    const { space } = this.system;
    this.shift = shift;
    this.factor = factor;
    this.isAdjoint = isAdjoint;
    this.rhsNorm = this.norm = load("b", space, b, this.b);
    const hasGuess = space.sum(x0 ? 1 : 0) > 0 && this.rhsNorm > 0;
    if (hasGuess && x0) space.view(this.x).set(dataIn(x0, space.field));
    else space.zero(this.x);
    if (hasGuess) this.norm = this.residualOf(this.x);
    else space.copy(this.b, this.r);
    this.tolerance = this.target = toleranceOf(options, this.rhsNorm);
    this.history = [this.norm];
    this.bestNorm = Infinity;
    this.fruitless = 0;
    this.status = this.norm <= this.tolerance ? "converged" : undefined;
    if (!Number.isFinite(this.norm)) this.status = "non-finite";
  }

  /** The task of the next cycle. Scaling the residual keeps the method's squares in range. */
  open(): GroupTask {
    const { correction: x, r, shift } = this;
    const { space } = this.system;
    this.ending = "returned";
    this.hasStepped = false;
    this.scale = powerOfTwoNear(this.norm);
    space.zero(x);
    space.scale(1 / this.scale, r);
    const fail = (failure: Failure): void => {
      if (this.ending !== "non-finite") this.ending = failure;
    };
    return {
      x,
      r,
      shift,
      isAdjoint: this.isAdjoint,
      norm: space.norm(r),
      scale: this.scale,
      suffices: (estimate) => this.suffices(estimate),
      copySolution: (target) => space.scale(1 / this.scale, this.x, target),
      fail,
    };
  }

  /** Records the method's estimate after a step, and returns it unscaled. */
  record(estimate: number): number {
    const norm = estimate * this.scale;
    if (!Number.isFinite(norm)) {
      this.ending = "non-finite";
      return norm;
    }
    this.history.push(norm);
    this.hasStepped = true;
    this.ending = this.suffices(estimate) ? "reached" : "returned";
    return norm;
  }

  /** Adds the correction of the cycle, and judges the solve by its true residual. */
  close(): void {
    const { x, correction, ending, norm } = this;
    const { space, hasRealSolution } = this.system;
    space.axpby(1, x, this.scale, correction);
    if (hasRealSolution && space.field === "complex") {
      const data = space.view(correction);
      for (let k = 1; k < data.length; k += 2) data[k] = 0;
    }
    // An entry that no row reads could overflow without showing in the residual.
    const isUsable = ending !== "non-finite" && Number.isFinite(space.norm(correction));
    const next = isUsable ? this.residualOf(correction) : NaN;
    if (!Number.isFinite(next)) {
      this.giveUp("non-finite");
      return;
    }
    if (this.hasStepped) this.history[this.history.length - 1] = next;

    const isFruitless =
      ending === "returned"
        ? Math.abs(next - norm) <= UNCHANGED * norm
        : next > PROGRESS * Math.min(norm, this.bestNorm);
    this.fruitless = isFruitless ? this.fruitless + 1 : 0;
    if (next > norm && norm < this.bestNorm) {
      space.copy(x, this.best);
      this.bestNorm = norm;
    }
    space.copy(correction, x);
    this.norm = next;
    // If the estimate was too hopeful, ask more of the next one.
    if (ending === "reached") this.target /= 2;
    if (next <= this.tolerance) this.status = "converged";
    else if (ending === "indefinite") this.status = ending;
    else if (ending === "stagnated") this.giveUp(ending);
    else if (this.fruitless >= PATIENCE) this.giveUp(ending === "breakdown" ? ending : "stagnated");
  }

  /** Ends on the iterate with the least residual, of those between cycles. */
  returnToBest(): void {
    if (this.bestNorm >= this.norm) return;
    this.system.space.copy(this.best, this.x);
    this.norm = this.bestNorm;
  }

  /**
   * If the residual is larger than at the start, ends on the best point of the line from the best
   * iterate to the last. That keeps the direction which a few steps of `cg`, say, have found.
   */
  retreatIfWorse(): void {
    if (!(this.norm > this.history[0])) return;
    const { x, r, best, correction: change } = this;
    const { space } = this.system;
    this.residualOf(x);
    space.copy(r, change);
    this.residualOf(best);
    space.axpy(-1, r, change);
    const length = space.norm(change);
    space.scale(1 / length, change);
    const t = -space.realDot(change, r) / length;
    space.axpby(1 - t, best, t, x);
    const norm = this.residualOf(x);
    this.norm = norm < this.bestNorm ? norm : Infinity;
    this.returnToBest();
    if (this.norm <= this.tolerance) this.status = "converged";
  }

  /** The result, with `status` unless the solve ended of itself. */
  result(limit: Status): SolveResult {
    const { space, hasRealSolution, matvecs } = this.system;
    const { status = limit, history, norm } = this;
    const data = space.view(this.x);
    const dropsImaginary = hasRealSolution && space.field === "complex";
    return {
      x: dropsImaginary ? new ComplexVector(data).real() : wrap(data.slice(), space.field),
      converged: status === "converged",
      status,
      iterations: history.length - 1,
      matvecs,
      residualNorm: norm,
      relativeResidual: relative(norm, this.rhsNorm),
      history,
    };
  }

  private suffices(estimate: number): boolean {
    return estimate <= Math.max(this.target / this.scale, EXHAUSTED);
  }

  private giveUp(status: Status): void {
    this.status = status;
    this.returnToBest();
  }

  /** Leaves the residual of `x` in `r`, and returns its norm. */
  private residualOf(x: Vec): number {
    const { b, r, shift } = this;
    const { system } = this;
    const { space } = system;
    (this.isAdjoint ? system.multiplyAdjoint : system.multiply)(x, r);
    const minus = neg(this.factor);
    // The terms in x cancel first. Added to either alone, b would lose its last digits.
    if (shift === 0) space.combine([minus, 1], [r, b], r);
    else space.combine([minus, shift, 1], [r, x, b], r);
    return space.norm(r);
  }
}
