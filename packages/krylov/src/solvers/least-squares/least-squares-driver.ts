import type { Field } from "@favard/kernels";
import { dataIn, hypot, wrap } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { normalize } from "../../basis/orthogonalization/gram-schmidt";
import { GolubKahanProcess } from "../../basis/processes/golub-kahan";
import { Monitor, relative, toleranceOf } from "../../driver/monitor";
import type { StoppingOptions } from "../../driver/options";
import type { RectangularSystem } from "../../driver/rectangular-system";
import type { SolveResult, Status } from "../../driver/result";
import { load } from "../../driver/scaling";
import { EXHAUSTED, PATIENCE, PROGRESS, type Problem } from "../../driver/solution";

/** What a least-squares solver adds to its result. */
export interface LeastSquaresReport {
  /**
   * Which recomputed test accepted `x`, if one did: the `"residual"` meets the tolerance, or the
   * `"normal-equations"` hold, in that `normalResidualNorm` is at most `rtol` times both `‖Aᴴ b‖₂`
   * and `‖A‖ ‖r‖₂`, or is mere rounding error.
   */
  criterion: "residual" | "normal-equations" | undefined;
  /** `‖Aᴴ (b − A x) − damping² x‖₂`, recomputed. */
  normalResidualNorm: number;
}

/** One cycle of a least-squares method, on a process that starts from a unit residual. */
export interface LeastSquaresRun {
  /** Zero at the start; the method leaves its answer here. */
  readonly x: Vec;
  /** Records a step, with estimates of `‖r‖₂` and `‖M⁻ᴴ Aᴴ r‖₂`; says whether to take another. */
  step(residual: number, normalResidual: number): boolean;
}

/** Allocates the vectors of a least-squares method, and returns its cycle. */
export type LeastSquaresMethod = (
  system: RectangularSystem,
  process: GolubKahanProcess,
) => (run: LeastSquaresRun) => void;

/** A residual norm that grows by less than this share has not grown. */
const ROUNDING = 2 ** -48;

/** The recomputed state of an iterate. `size` counts the damping, and `slope` is `‖Āᴴ r̄‖ / size`. */
interface Measures {
  readonly norm: number;
  readonly size: number;
  readonly slope: number;
}

/** Runs the cycles of a least-squares method, and judges each by recomputed residuals. */
export class LeastSquaresDriver {
  private readonly process: GolubKahanProcess;
  private readonly cycle: ReturnType<LeastSquaresMethod>;
  private readonly b: Vec;
  private readonly x: Vec;
  private readonly candidate: Vec;

  constructor(
    private readonly system: RectangularSystem,
    method: LeastSquaresMethod,
    private readonly damping: number,
  ) {
    this.process = new GolubKahanProcess(system, damping);
    this.cycle = method(system, this.process);
    this.b = system.range.vector();
    [this.x, this.candidate] = system.space.vectors(2);
  }

  /** Solves one checked problem. */
  solve(
    { b, x0 }: Problem,
    options: StoppingOptions,
    startTime: number,
  ): SolveResult<Field> & LeastSquaresReport {
    const { system, process, x, candidate } = this;
    const { space, range } = system;
    const { rtol = 1e-8 } = options;
    system.matvecs = 0;
    const rhsNorm = load("b", range, b, this.b);
    const tolerance = toleranceOf(options, rhsNorm);
    const typicalGain = this.gainOnRandomVector();
    space.zero(x);
    let now = this.measure(undefined);
    const firstSlope = now.slope;
    const matrixNorm = Math.max(typicalGain, firstSlope);
    if (space.sum(x0 ? 1 : 0) > 0 && rhsNorm > 0) {
      if (x0) space.view(x).set(dataIn(x0, space.field));
      now = this.measure(x);
    }
    const slopeTolerance = (size: number): number =>
      Math.max(
        rtol * Math.min(firstSlope * (rhsNorm / size), matrixNorm),
        4 * Number.EPSILON * matrixNorm * (rhsNorm / size),
      );
    function criterionOf({ size, slope }: Omit<Measures, "norm">): LeastSquaresReport["criterion"] {
      if (size <= tolerance) return "residual";
      return slope <= slopeTolerance(size) && slope < Infinity ? "normal-equations" : undefined;
    }

    const monitor = new Monitor(system, options, startTime);
    const history = [now.size];
    let failure: Status | undefined = Number.isFinite(now.slope) ? undefined : "non-finite";
    for (
      let caution = 1, fruitless = 0;
      !criterionOf(now) && !failure && !monitor.limit;
      caution *= 2
    ) {
      const { size, slope } = now;
      // The preconditioner changes the size of Aᴴ r; suppose that it keeps doing so by this factor.
      const calibration = slope / process.alpha;
      const steps = monitor.iterations;
      space.zero(candidate);
      this.cycle({
        x: candidate,
        step(residual, normalResidual) {
          if (!Number.isFinite(residual + normalResidual)) return false;
          history.push(size * residual);
          monitor.step(size * residual, relative(size * residual, rhsNorm));
          const hope = {
            size: caution * size * residual,
            slope: (calibration * normalResidual) / residual,
          };
          return (
            !criterionOf(hope) && normalResidual * calibration > EXHAUSTED * slope && !monitor.limit
          );
        },
      });
      space.axpby(1, x, size, candidate);
      const next = Number.isFinite(space.norm(candidate)) ? this.measure(candidate) : undefined;
      if (!next || !Number.isFinite(next.slope)) {
        failure = "non-finite";
        break;
      }
      if (monitor.iterations > steps) history[history.length - 1] = next.size;
      if (next.size > (1 + ROUNDING) * history[0] && !criterionOf(next)) {
        failure = monitor.limit ?? "stagnated";
        break;
      }
      fruitless =
        next.size > PROGRESS * size && next.slope * (next.size / size) > PROGRESS * slope
          ? fruitless + 1
          : 0;
      if (fruitless >= PATIENCE) failure = "stagnated";
      space.copy(candidate, x);
      now = next;
    }

    const criterion = criterionOf(now);
    return {
      x: wrap(space.view(x).slice(), space.field),
      converged: criterion !== undefined,
      status: criterion ? "converged" : (failure ?? monitor.limit ?? "stagnated"),
      iterations: monitor.iterations,
      matvecs: system.matvecs,
      residualNorm: now.norm,
      relativeResidual: relative(now.norm, rhsNorm),
      history,
      criterion,
      normalResidualNorm: now.slope * now.size,
    };
  }

  /** About the root mean square of the singular values, and never above the largest. */
  private gainOnRandomVector(): number {
    const { space, range, multiply } = this.system;
    space.randomize(this.candidate, 0);
    normalize(space, this.candidate);
    multiply(this.candidate, this.process.u);
    return hypot(range.norm(this.process.u), this.damping);
  }

  /** Measures `x`, or zero, and starts the process from its residual. */
  private measure(x: Vec | undefined): Measures {
    const { process, b } = this;
    const { space, range, multiply } = this.system;
    if (x) multiply(x, process.u);
    range.combine(x ? [1, -1] : [1], [b, process.u], process.u);
    const norm = range.norm(process.u);
    if (this.damping > 0) space.combine(x ? [-this.damping] : [], [x ?? b], process.uTail);
    process.normalizeLeft();
    return { norm, size: process.beta, slope: process.start() };
  }
}
