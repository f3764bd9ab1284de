import { abs, div, mul, sub, type Vec } from "@favard/kernels/internal";
import { VectorList } from "../basis/vector-list";
import { isNegligible, isOrthogonal } from "../driver/breakdown";
import type { Cycle, Failure, Run } from "../driver/method";
import type { SolverOptions } from "../driver/options";
import { PROGRESS } from "../driver/solution";
import { defineSolver, type Solver } from "../driver/solver";
import type { System } from "../driver/system";
import type { Condition } from "../projection/projected-problem";
import { lengthOf } from "../projection/small";
import { probe, randomProbe, type StructureOptions, structureChecks } from "../structure/probe";
import {
  checkFactors,
  factorChecks,
  hasComplexFactor,
  type LoadedFactors,
  type LowRankFactors,
  loadFactors,
  lowRankForm,
} from "./factors";
import { FastProcess, type FastStep } from "./fast-process";
import { ProgressiveResidual } from "./progressive-residual";

/** The options of `progressiveGmres` and `progressiveFom`, where `A − Aᴴ = F Gᴴ`. */
export interface ProgressiveOptions extends SolverOptions, LowRankFactors, StructureOptions {}

/** What `progressiveGmres` and `progressiveFom` add to their result. */
export interface ProgressiveReport {
  /** The largest inner product of the first basis vector with a later one: 0 at best, 1 at worst. */
  orthogonalityLoss: number;
  /** How often the method began afresh because it had lost orthogonality and stalled. */
  restarts: number;
}

/** A basis whose vectors overlap this much no longer minimises the residual. */
const LOST = 2 ** -7;
/** With such a basis, this many steps without progress are a stall. */
const STALL = 10;

/** About `‖A − Aᴴ − F Gᴴ‖ / ‖A‖` in the Frobenius norm, with no adjoint. */
function factorDefect(
  { space, multiply }: System,
  factors: LoadedFactors,
  [u, v, Au, Av]: readonly Vec[],
): number {
  multiply(randomProbe(space, u), Au);
  multiply(randomProbe(space, v, 1), Av);
  const skew = sub(space.dot(u, Av), space.dot(Au, v));
  return abs(sub(skew, lowRankForm(space, factors, u, v))) / (space.norm(Au) + space.norm(Av));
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
  const first = space.vector();
  const report: ProgressiveReport = { orthogonalityLoss: 0, restarts: 0 };

  function iterate({ x, r, norm, step }: Run): Failure | undefined {
    let beta = process.start(r);
    if (beta <= 0) return "indefinite";
    space.copy(process.Z.at(0), first);
    preimages.start();
    const residual = new ProgressiveResidual(0);
    let [loss, mark, markedAt] = [0, norm, 0];
    for (let k = 0; ; k++) {
      const next = process.step();
      const { g, band, h, left } = next;
      if (h < 0) return "indefinite";
      if (left) residual.absorb(left.f);
      const { sine, weight, pivot } = residual.advance(0, g, band, h);
      if (isNegligible(pivot, 16 * lengthOf(band))) return "breakdown";
      const [v, y] = [process.V.at(k + 1), preimages.next(k, process.Z.at(k), next)];
      const move = mul(-beta * ((h || 1) / pivot), weight);
      beta *= sine;
      space.axpby(move, y, sine * sine, x);
      // Once orthogonality has gone, β is no longer the norm of the residual. This vector still is.
      space.axpby(mul(beta, weight), v, sine * sine, r);
      const least = space.norm(r);
      if (!isOrthogonal(h, pivot)) loss = Math.max(loss, abs(space.dot(first, v)));
      report.orthogonalityLoss = Math.max(report.orthogonalityLoss, loss);
      const isGalerkin = condition === "galerkin" && !isOrthogonal(weight, 1);
      if (!step(isGalerkin ? (beta / abs(weight)) * space.norm(v) : least)) {
        if (isGalerkin) space.scale(div(move, abs(weight) ** 2), y, x);
        return;
      }
      if (least < PROGRESS * mark) [mark, markedAt] = [least, k];
      // With no low-rank term this is MINRES, which loses orthogonality and converges all the same.
      if (g.length === 0 || loss < LOST || k - markedAt < STALL) continue;
      if (mark === norm) return "stagnated";
      report.restarts++;
      return;
    }
  }

  const run: Cycle = (task) => {
    if (task.cycle === 0) {
      probe("F, G", "factors with A − Aᴴ = F Gᴴ", options, () =>
        factorDefect(system, factors, process.V.slice(0, 4)),
      );
    }
    return iterate(task);
  };
  function takeReport(): ProgressiveReport {
    const taken = { ...report };
    Object.assign(report, { orthogonalityLoss: 0, restarts: 0 });
    return taken;
  }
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
 * Rounding can make it stall where GMRES would not. It then restarts, and ends as `"stagnated"` if
 * that does not help; `gmres` is the remedy.
 *
 * @throws ArgumentRangeError if the factors are wrong.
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
 * @throws ArgumentRangeError if the factors are wrong.
 */
export const progressiveFom: Solver<ProgressiveOptions, ProgressiveReport> =
  /* @__PURE__ */ defineProgressive("galerkin");
