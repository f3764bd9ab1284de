// The search for the bounds that hold at the minimum.
import { type ActiveSet, clamped } from "./box";
import { InteriorPath } from "./interior";
import { judgePoint, type Point, provesInfeasible } from "./judge";
import type { Objective } from "./objective";

/** Exchanges go on while their pace would end them within this many more, which is about what the interior path costs. */
const HORIZON = 10;
/** The exchanges that may fall short of that pace, from a start that is thought to be near. */
const PATIENCE = 2;
/** The interior path hands over once a step changes no more than this share of the active set. */
const STEADY = 0.01;

function countDifferences(a: ActiveSet, b: ActiveSet): number {
  return a.reduce((count, side, i) => count + Number(side !== b[i]), 0);
}

/** How a search ended. Without a minimum, `point` is the best that it met. */
export interface Outcome {
  readonly point: Point;
  readonly verdict: "minimum" | "infeasible" | "failed";
}

/**
 * Block principal pivoting, which is also the primal–dual active-set method. Where that is slow, an
 * interior path finds it a better start. Single exchanges by the least index are the last resort, and end on
 * any definite matrix.
 *
 * @see Júdice and Pires, "A block principal pivoting algorithm for large-scale strictly monotone linear
 * complementarity problems" (1994)
 */
export class ActiveSetSearch {
  private best: Point;
  private last: Point;

  constructor(
    private readonly objective: Objective,
    first: ActiveSet,
    x0: Float64Array | undefined,
  ) {
    this.best = this.last = judgePoint(objective, objective.solveFace(first, x0), first);
  }

  run(isWarm: boolean): Outcome {
    const { objective } = this;
    if (this.exchangeBlocks(isWarm ? PATIENCE : 0)) return { point: this.last, verdict: "minimum" };
    const path = new InteriorPath(objective, this.best.x);
    let tried: ActiveSet | undefined;
    for (let before = path.active; !objective.ending && path.advance(); before = path.active) {
      const { active, multipliers } = path;
      if (multipliers && provesInfeasible(objective, multipliers))
        return { point: this.best, verdict: "infeasible" };
      const size = active.reduce((count, side) => count + Math.abs(side), 0);
      if (path.stride < 0.5) continue;
      if (
        countDifferences(active, before) <= STEADY * size &&
        !(tried && countDifferences(active, tried) === 0)
      ) {
        tried = active;
        this.visit(active, path.x);
        if (this.exchangeBlocks(PATIENCE)) return { point: this.last, verdict: "minimum" };
      }
      const point = this.pointOf(path);
      if (point.isClose && point.isBalanced) return { point, verdict: "minimum" };
    }
    return this.exchangeSingly()
      ? { point: this.last, verdict: "minimum" }
      : { point: this.best, verdict: "failed" };
  }

  /** Where the path stands. That becomes the answer where the minimum is not unique, and so no face gives it. */
  private pointOf({ x, active, multipliers }: InteriorPath): Point {
    const { objective } = this;
    const { lower, upper } = objective.box;
    const snapped = clamped(objective.box, x).map((value, i) =>
      active[i] === 0 ? value : active[i] < 0 ? lower[i] : upper[i],
    );
    return judgePoint(
      objective,
      objective.latest ?? this.last.result,
      active,
      snapped,
      multipliers,
    );
  }

  private visit(active: ActiveSet, x0: Float64Array): void {
    const { objective, best } = this;
    this.last = judgePoint(objective, objective.solveFace(active, x0), active);
    if (this.last.isSound && (!best.isSound || this.last.wrong.length < best.wrong.length))
      this.best = this.last;
  }

  /** Corrects a point that seems to be the minimum once more, if its solve was rough. False if it then is not. */
  private settle(): boolean {
    const rough = this.last;
    if (rough.isBalanced) return true;
    this.visit(rough.active, rough.x);
    if (!this.last.isSound) this.last = rough;
    return this.last.isClose && (this.last !== rough || !this.objective.ending);
  }

  /** Corrects every wrong unknown at once, for as long as that pays. True at the minimum. */
  private exchangeBlocks(patience: number): boolean {
    for (let fewest = Infinity, left = patience; this.last.isSound; ) {
      const { wrong, isExact, isClose } = this.last;
      const isQuick = wrong.length <= HORIZON * (fewest - wrong.length);
      if ((isExact || (isClose && !isQuick)) && this.settle()) return true;
      if (this.objective.ending || (!isQuick && left-- === 0)) break;
      fewest = Math.min(fewest, wrong.length);
      this.visit(this.last.next, this.last.x);
    }
    return false;
  }

  /** Murty's rule. In exact arithmetic no set comes twice, so one that does shows that rounding decides. */
  private exchangeSingly(): boolean {
    this.last = this.best;
    let marked = this.last.active;
    for (let step = 1; this.last.isSound && !this.objective.ending; step++) {
      if (this.last.isClose && this.settle()) return true;
      const { wrong, next, x } = this.last;
      const active = this.last.active.slice();
      active[wrong[0]] = next[wrong[0]];
      if (active.every((side, i) => side === marked[i])) break;
      if ((step & (step - 1)) === 0) marked = active;
      this.visit(active, x);
    }
    return false;
  }
}
