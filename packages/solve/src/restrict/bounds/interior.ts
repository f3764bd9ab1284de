// A path through the inside of the box, which finds the bounds that hold in a number of steps that
// hardly grows with the size of the problem.
import type { AutomaticResult } from "../../result";
import { typicalOf } from "../sizes";
import { type ActiveSet, clamped, indicesWhere } from "./box";
import type { Objective } from "./objective";

/** A step goes this share of the way to the nearest bound. */
const REACH = 0.995;
/** The path ends once the mean of gap times force has fallen by this factor, or after so many steps. */
const DEPTH = 1e-24;
const MAX_STEPS = 100;
/** This share of its diagonal holds each unknown back, so that a singular matrix still gives a step. */
const DRAG = 1e-13;

interface Direction {
  readonly result: AutomaticResult;
  readonly gaps: Float64Array;
  readonly forces: Float64Array;
  /** The longest step that leaves the gaps and the forces positive. */
  readonly room: number;
}

/**
 * The predictor–corrector method. Each finite bound has a gap to its unknown, and a force on it.
 *
 * @see Mehrotra, "On the implementation of a primal-dual interior point method" (1992)
 */
export class InteriorPath {
  x: Float64Array;
  multipliers: Float64Array | undefined;
  /** The bounds whose gaps shrank faster than their forces in the last step, and that step's share of a full one. */
  active: ActiveSet;
  stride = 0;
  /** The unknown of each bound, and −1 for a lower or 1 for an upper one. */
  private readonly unknowns: Int32Array;
  private readonly sides: Int8Array;
  private readonly gaps: Float64Array;
  private readonly forces: Float64Array;
  private readonly least: number;
  private steps = 0;

  constructor(
    private readonly objective: Objective,
    guess: Float64Array,
  ) {
    const { box, weights } = objective;
    const { lower, upper } = box;
    const n = guess.length;
    const [below, above] = [lower, upper].map((side) =>
      indicesWhere(n, (i) => Number.isFinite(side[i]) && lower[i] < upper[i]),
    );
    this.unknowns = new Int32Array(below.length + above.length);
    this.unknowns.set(below);
    this.unknowns.set(above, below.length);
    this.sides = new Int8Array(this.unknowns.length).fill(1).fill(-1, 0, below.length);
    this.active = Int8Array.from(lower, (value, i) => (value === upper[i] ? -1 : 0));

    const near = clamped(box, guess);
    const slope = objective.slopeAt(near).values;
    const force = slope.reduce(
      (sum, value, i) => sum + (this.active[i] ? 0 : Math.abs(value) / weights[i] / n),
      0,
    );
    const distances = near.map(
      (value, i) => weights[i] * Math.min(value - lower[i], upper[i] - value, Math.abs(value)),
    );
    const margin =
      Math.max(distances.some((value) => value > 0) ? typicalOf(distances) : 0, force) || 1;
    this.x = near.map((value, i) => {
      const inset = Math.min(margin / weights[i], (upper[i] - lower[i]) / 4);
      return Math.min(Math.max(value, lower[i] + inset), upper[i] - inset);
    });
    this.gaps = new Float64Array(this.unknowns).map((i, k) =>
      Math.max(
        this.sides[k] < 0 ? this.x[i] - lower[i] : upper[i] - this.x[i],
        Number.EPSILON * Math.abs(this.x[i]),
      ),
    );
    const product = margin * (force || margin);
    this.forces = this.gaps.map((gap) => product / gap);
    this.least = DEPTH * product;
  }

  /** Takes a step, unless the path has ended. */
  advance(): boolean {
    const { unknowns, gaps, forces } = this;
    const mean = this.meanProduct();
    if (!(mean > this.least) || this.steps++ === MAX_STEPS) return false;
    const stiffness = this.objective.weights.map((weight) => DRAG * weight * weight);
    for (let k = 0; k < gaps.length; k++) stiffness[unknowns[k]] += forces[k] / gaps[k];
    if (!stiffness.every(Number.isFinite)) return false;
    const solve = this.objective.stepsFrom(this.x, stiffness);
    const affine = this.direction(solve, new Float64Array(gaps.length));
    const centring = Math.min(1, this.meanProduct(affine, Math.min(1, affine.room)) / mean) ** 3;
    const targets = affine.gaps.map((change, k) => centring * mean - change * affine.forces[k]);
    if (this.objective.ending || !targets.every((target, k) => Number.isFinite(target / gaps[k])))
      return false;
    const step = this.direction(solve, targets);
    if (this.objective.ending || !(step.room > 0)) return false;
    this.take(step, Math.min(1, REACH * step.room));
    return true;
  }

  private meanProduct(along?: Direction, length = 0): number {
    const { gaps, forces } = this;
    const { gaps: dGaps, forces: dForces } = along ?? { gaps, forces };
    let sum = 0;
    for (let k = 0; k < gaps.length; k++)
      sum += (gaps[k] + length * dGaps[k]) * (forces[k] + length * dForces[k]);
    return sum / gaps.length;
  }

  /** Newton's direction towards the point where each gap times its force is its target. */
  private direction(
    solve: (push: Float64Array) => AutomaticResult,
    targets: Float64Array,
  ): Direction {
    const { unknowns, sides, gaps, forces } = this;
    const push = new Float64Array(this.x.length);
    for (let k = 0; k < gaps.length; k++) push[unknowns[k]] -= (sides[k] * targets[k]) / gaps[k];
    const result = solve(push);
    const dx = result.x as Float64Array;
    const [dGaps, dForces] = [new Float64Array(gaps.length), new Float64Array(gaps.length)];
    let steepest = 0;
    for (let k = 0; k < gaps.length; k++) {
      dGaps[k] = -sides[k] * dx[unknowns[k]];
      dForces[k] = (targets[k] - forces[k] * dGaps[k]) / gaps[k] - forces[k];
      steepest = Math.max(steepest, -dGaps[k] / gaps[k], -dForces[k] / forces[k]);
    }
    return { result, gaps: dGaps, forces: dForces, room: 1 / steepest };
  }

  private take(step: Direction, length: number): void {
    const { unknowns, sides, gaps, forces, multipliers } = this;
    const { lower, upper } = this.objective.box;
    const dx = step.result.x as Float64Array;
    this.x = this.x.map((value, i) => value + length * dx[i]);
    this.multipliers = (step.result.multipliers as Float64Array | undefined)?.map(
      (value, i) => length * value + (1 - length) * (multipliers?.[i] ?? 0),
    );
    this.active = this.active.map((_, i) => (lower[i] === upper[i] ? -1 : 0));
    for (let k = 0; k < gaps.length; k++) {
      const [i, isClosing] = [unknowns[k], step.gaps[k] / gaps[k] < step.forces[k] / forces[k]];
      const isNearer = sides[k] * (this.x[i] - lower[i] - (upper[i] - this.x[i])) >= 0;
      if (isClosing && isNearer) this.active[i] = sides[k];
      gaps[k] += length * step.gaps[k];
      forces[k] += length * step.forces[k];
    }
    this.stride = length;
  }
}
