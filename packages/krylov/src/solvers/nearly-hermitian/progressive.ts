import { abs, div, mul, sub } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { VectorList } from "../../basis/orthogonalization/vector-list";
import type { Condition } from "../../basis/projection/projected-problem";
import { lengthOf } from "../../basis/small-matrices";
import { isNegligible, isOrthogonal } from "../../driver/breakdown";
import {
  asymmetry,
  probe,
  type StructureOptions,
  structureChecks,
} from "../../driver/claimed-structure";
import type { Cycle, Failure, Run } from "../../driver/method";
import type { SolverOptions } from "../../driver/options";
import { PROGRESS } from "../../driver/solution";
import { defineSolver, type Solver } from "../../driver/solver";
import type { System } from "../../driver/system";
import {
  checkFactors,
  factorChecks,
  hasComplexFactor,
  type LoadedFactors,
  type LowRankFactors,
  loadFactors,
  lowRankDeparture,
  lowRankForm,
} from "./factors";
import { FastProcess, type FastStep } from "./fast-process";
import { OrthogonalityWatch } from "./orthogonality-watch";
import { ProgressiveResidual } from "./progressive-residual";

/** The options of `progressiveGmres` and `progressiveFom`, where `A − Aᴴ = F Gᴴ`. */
export interface ProgressiveOptions extends SolverOptions, LowRankFactors, StructureOptions {}

/** What `progressiveGmres` and `progressiveFom` add to their result. */
export interface ProgressiveReport {
  /** An estimate of the most that a basis vector overlapped the earlier ones: 0 at best, 1 at worst. */
  orthogonalityLoss: number;
  /** How often the method began afresh because that loss had spoilt its recurrence. */
  restarts: number;
}

/** This many restarts without progress, taken together, are stagnation. */
const FRUITLESS_RESTARTS = 10;

/** Throws unless `A − Aᴴ = F Gᴴ` and the preconditioner is Hermitian. It overwrites four `spares`. */
function probeNearlyHermitian(
  { space, multiply, precondition, isPreconditioned }: System,
  factors: LoadedFactors,
  options: StructureOptions,
  spares: readonly Vec[],
): void {
  probe("F, G", "factors with A − Aᴴ = F Gᴴ", options, () => {
    const { gap, size } = asymmetry(space, multiply, 1, spares);
    const [u, v] = spares;
    return lowRankDeparture(space, abs(sub(gap, lowRankForm(space, factors, u, v))), size);
  });
  if (!isPreconditioned) return;
  probe("preconditioner", "a Hermitian operator", options, () => {
    const { gap, size } = asymmetry(space, precondition, 1, spares);
    return abs(gap) / size;
  });
}

/** The vectors `yₖ` with `A yₖ = vₖ + (a multiple of v₁)`, which follow the recurrence of the basis. */
class Preimages {
  private readonly Y: VectorList;
  private readonly projectedF: Vec[];

  constructor(
    private readonly system: System,
    rank: number,
  ) {
    this.Y = new VectorList(system.space, 3);
    this.projectedF = system.space.vectors(rank);
  }

  start(): void {
    for (const vector of [this.Y.at(0), ...this.projectedF]) this.system.space.zero(vector);
  }

  /** `yₖ₊₁` after step `k`, counted from 0, which multiplied `z`; times `h` if that is zero. */
  next(k: number, z: Vec, { g, band, h, left }: FastStep): Vec {
    const { Y, projectedF } = this;
    const { space } = this.system;
    for (const [i, entry] of left?.f.entries() ?? []) space.axpy(entry, Y.at(k - 2), projectedF[i]);
    const weights = [-1, ...band, ...g].map((weight) => div(weight, -(h || 1)));
    space.combine(weights, [z, ...Y.slice(k - 1, k + 1), ...projectedF], Y.at(k + 1));
    return Y.at(k + 1);
  }
}

function progressiveCycle(
  system: System,
  condition: Condition,
  options: LowRankFactors & StructureOptions,
): Cycle {
  const { space } = system;
  const factors = loadFactors(space, options);
  const process = new FastProcess(system, { ...factors, band: 2, poles: [] });
  const preimages = new Preimages(system, factors.F.length);
  const watch = new OrthogonalityWatch(space);
  let report: ProgressiveReport = { orthogonalityLoss: 0, restarts: 0 };
  /** The factor by which the residual has fallen over the last `fruitless` restarts. */
  let [fall, fruitless] = [1, 0];

  function restartAfter(ratio: number): Failure | undefined {
    [fall, fruitless] = fall * ratio < PROGRESS ? [1, 0] : [fall * ratio, fruitless + 1];
    if (fruitless === FRUITLESS_RESTARTS) return "stagnated";
    report.restarts++;
    return undefined;
  }

  function iterate({ x, r, norm, step }: Run): Failure | undefined {
    let beta = process.start(r);
    if (beta <= 0) return "indefinite";
    watch.start();
    preimages.start();
    const residual = new ProgressiveResidual(0);
    for (let k = 0; ; k++) {
      const next = process.step();
      const { g, band, h, left } = next;
      if (h < 0) return "indefinite";
      if (left) residual.absorb(left.f);
      const { sine, weight, pivot } = residual.advance(0, g, band, h);
      if (isNegligible(pivot, 16 * lengthOf(band))) return "breakdown";
      const [z, v] = [process.Z.at(k), process.V.at(k + 1)];
      watch.observe(k, z, v, next);
      report.orthogonalityLoss = Math.max(report.orthogonalityLoss, watch.loss);
      const y = preimages.next(k, z, next);
      const move = mul(-beta * ((h || 1) / pivot), weight);
      beta *= sine;
      space.axpby(move, y, sine * sine, x);
      // Once orthogonality has gone, β is no longer the norm of the residual. This vector still is.
      space.axpby(mul(beta, weight), v, sine * sine, r);
      const least = space.norm(r);
      const isGalerkin = condition === "galerkin" && !isOrthogonal(weight, 1);
      if (!step(isGalerkin ? (beta / abs(weight)) * space.norm(v) : least)) {
        if (isGalerkin) space.scale(div(move, abs(weight) ** 2), y, x);
        return;
      }
      if (watch.isSpoilt) return restartAfter(least / norm);
    }
  }

  /** Ends the record of one solve, and begins that of the next. */
  function takeReport(): ProgressiveReport {
    const taken = report;
    [report, fall, fruitless] = [{ orthogonalityLoss: 0, restarts: 0 }, 1, 0];
    return taken;
  }
  const run: Cycle = (task) => {
    if (task.cycle === 0) {
      takeReport();
      probeNearlyHermitian(system, factors, options, process.V.slice(0, 4));
    }
    return iterate(task);
  };
  return Object.assign(run, { report: takeReport });
}

function defineProgressive(condition: Condition): Solver<ProgressiveOptions, ProgressiveReport> {
  return defineSolver<ProgressiveOptions, ProgressiveReport>({
    options: { ...factorChecks(), ...structureChecks() },
    check: checkFactors,
    complex: (options) => (hasComplexFactor(options) ? "workspace" : undefined),
    prepare: (system, options) => progressiveCycle(system, condition, options),
  });
}

/**
 * Solves `A x = b` where `A − Aᴴ = F Gᴴ` has low rank, with the iterates of unrestarted GMRES in fixed
 * memory. A preconditioner must be Hermitian positive definite.
 *
 * Rounding can make it stall where GMRES would not. It restarts before that, and ends as `"stagnated"`
 * if restarts do not help; `gmres` is the remedy.
 *
 * @throws ArgumentRangeError if the factors are wrong, or the preconditioner is not Hermitian.
 * @example
 * const { x, orthogonalityLoss } = progressiveGmres(A, b, skewHermitianFactors(A));
 * @see Beckermann and Reichel, "The Arnoldi process and GMRES for nearly symmetric matrices" (2008)
 */
export const progressiveGmres: Solver<ProgressiveOptions, ProgressiveReport> =
  /* @__PURE__ */ defineProgressive("minimal");

/**
 * The Galerkin partner of `progressiveGmres`: the iterates of unrestarted FOM, in fixed memory. A
 * step at which none exists has the iterate of least residual.
 *
 * @throws ArgumentRangeError if the factors are wrong, or the preconditioner is not Hermitian.
 */
export const progressiveFom: Solver<ProgressiveOptions, ProgressiveReport> =
  /* @__PURE__ */ defineProgressive("galerkin");
