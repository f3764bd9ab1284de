import { ArgumentRangeError, type Vector } from "@favard/kernels";
import { dataIn, type Vec, wrap } from "@favard/kernels/internal";
import type { Cycle, Failure } from "./method";
import { Monitor } from "./monitor";
import type { StoppingOptions } from "./options";
import type { SolveResult, Status } from "./result";
import type { System } from "./system";

/** A recurrence that has fallen this far below its start says nothing about the true residual. */
const EXHAUSTED = 2 ** -60;
/** Fruitless cycles in a row that end a solve. */
const PATIENCE = 3;
/** A cycle that ended early is fruitless unless it beats the best residual by this factor. */
const PROGRESS = 0.9;
/** A full cycle is fruitless if it changes the residual norm by less than this fraction. */
const UNCHANGED = 1e-12;

/** How a cycle ended: as it says, on reaching its target, at a limit or restart, or in overflow. */
type Ending = Failure | "reached" | "returned" | "non-finite";

/** A power of two near `value`. Scaling by it is exact. */
export function powerOfTwoNear(value: number): number {
  return 2 ** Math.max(-1022, Math.min(1022, Math.round(Math.log2(value))));
}

/** Runs the cycles of a method. It owns scaling, stopping and the true residual. */
export class Driver {
  private readonly b: Vec;
  private readonly x: Vec;
  private readonly r: Vec;
  private readonly correction: Vec;
  private readonly best: Vec;

  constructor(
    private readonly system: System,
    private readonly cycle: Cycle,
  ) {
    [this.b, this.x, this.r, this.correction, this.best] = system.space.vectors(5);
  }

  /** Solves for the checked vectors `b` and `x0`. */
  solve(
    b: Vector,
    x0: Vector | undefined,
    options: StoppingOptions,
    startTime: number,
  ): SolveResult {
    const { system } = this;
    const { space } = system;
    system.matvecs = 0;
    space.view(this.b).set(dataIn(b, space.field));
    space.copy(this.b, this.r);
    const rhsNorm = space.norm(this.r);
    if (rhsNorm === Infinity) throw new ArgumentRangeError("b", "a finite 2-norm", "an overflow");
    const hasGuess = space.sum(x0 ? 1 : 0) > 0 && rhsNorm > 0;
    if (hasGuess && x0) space.view(this.x).set(dataIn(x0, space.field));
    else space.zero(this.x);

    const monitor = new Monitor(system, options, rhsNorm, startTime);
    monitor.record(hasGuess ? this.residualOf(this.x) : rhsNorm);
    const { status, x, residualNorm } = this.iterate(monitor);
    return {
      x: wrap(space.view(x).slice(), space.field),
      converged: status === "converged",
      status,
      iterations: monitor.iterations,
      matvecs: system.matvecs,
      residualNorm,
      relativeResidual: monitor.relative(residualNorm),
      history: monitor.history,
    };
  }

  private iterate(monitor: Monitor): { status: Status; x: Vec; residualNorm: number } {
    const { x, correction, best } = this;
    const { space } = this.system;
    let norm = monitor.history[0];
    let bestNorm = Infinity;
    let target = monitor.tolerance;
    let fruitless = 0;
    const last = (status: Status): ReturnType<Driver["iterate"]> => ({
      status,
      x,
      residualNorm: norm,
    });
    const failed = (status: Status): ReturnType<Driver["iterate"]> =>
      bestNorm < norm ? { status, x: best, residualNorm: bestNorm } : last(status);

    if (!Number.isFinite(norm)) return last("non-finite");
    for (let cycle = 0; norm > monitor.tolerance; cycle++) {
      if (monitor.limit) return last(monitor.limit);
      const steps = monitor.iterations;
      const scale = powerOfTwoNear(norm);
      const ending = this.runCycle(monitor, cycle, scale, target);
      if (ending === "non-finite") return failed(ending);
      space.axpby(1, x, scale, correction);
      // An entry that no row reads could overflow without showing in the residual.
      const size = space.norm(correction);
      const next = this.residualOf(correction);
      if (!Number.isFinite(next + size)) return failed("non-finite");
      if (monitor.iterations > steps) monitor.correct(next);

      const isFruitless =
        ending === "returned"
          ? Math.abs(next - norm) <= UNCHANGED * norm
          : next > PROGRESS * Math.min(norm, bestNorm);
      fruitless = isFruitless ? fruitless + 1 : 0;
      if (next > norm && norm < bestNorm) {
        space.copy(x, best);
        bestNorm = norm;
      }
      space.copy(correction, x);
      norm = next;
      if (norm <= monitor.tolerance) break;
      if (ending === "indefinite") return last(ending);
      if (ending === "stagnated") return failed(ending);
      if (fruitless >= PATIENCE) return failed(ending === "breakdown" ? ending : "stagnated");
      // The estimate was too hopeful, so ask more of the next one.
      if (ending === "reached") target /= 2;
    }
    return last("converged");
  }

  /** Runs the method on the residual over `scale`, which keeps its squares in range. */
  private runCycle(monitor: Monitor, cycle: number, scale: number, target: number): Ending {
    const { correction: x, r } = this;
    const { space } = this.system;
    space.zero(x);
    space.scale(1 / scale, r);
    const norm = space.norm(r);
    const suffices = (estimate: number): boolean => estimate <= Math.max(target / scale, EXHAUSTED);
    let ending: Ending = "returned";
    function step(estimate: number): boolean {
      if (!Number.isFinite(estimate * scale)) {
        ending = "non-finite";
        return false;
      }
      monitor.record(estimate * scale);
      if (suffices(estimate)) ending = "reached";
      return ending === "returned" && !monitor.limit;
    }
    return this.cycle({ x, r, norm, cycle, step, suffices }) ?? ending;
  }

  /** Leaves `b − A x` in `r`, and returns its norm. */
  private residualOf(x: Vec): number {
    const { multiply, space } = this.system;
    multiply(x, this.r);
    space.axpby(1, this.b, -1, this.r);
    return space.norm(this.r);
  }
}
