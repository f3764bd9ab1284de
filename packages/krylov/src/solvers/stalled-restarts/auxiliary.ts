// Restarted GMRES on the auxiliary system (A − b yᵀ) x̂ = b, where x = x̂ / γ and γ = 1 + yᵀx̂.
// Its residual is γ times the true one, so each cycle can start from the latter, as if γ were 1.
import type { DenseMatrix } from "@favard/kernels";
import { re } from "@favard/kernels/internal-data";
import { squarePart } from "../../basis/projection/ritz-values";
import { isNegligible } from "../../driver/breakdown";
import type { Cycle, Failure, Run } from "../../driver/method";
import type { System } from "../../driver/system";
import type { RestartOptions } from "../gmres/restarted";
import { UpdatedGmres, type Weights } from "./updated-gmres";

/** What GMRES on `A − b yᵀ` adds to its result. */
export interface RankOneReport {
  /**
   * Zero if no update was made. With a preconditioner it updates `A M⁻¹`; where a guess only
   * shifts the system, `b` is the residual of that guess.
   */
  y: Float64Array;
  /** `γ = 1 + yᵀx̂` after each cycle. Sizes down to 1e-6, of either sign, are normal. */
  denominators: number[];
}

/** The start of the cycle in which the update takes effect. */
export interface Update {
  /** Whether `x̂` starts from the solution so far, and not from zero. */
  readonly keepsSolution: boolean;
  /** `1 + yᵀx̂` there. */
  readonly denominator: number;
  /** How to choose `g = ‖b‖ y`, unless it is set already. */
  readonly weights?: Weights;
  /** Told the auxiliary residual norm of each step of that cycle, as a share of the first. */
  observe?(residual: number, step: number): void;
}

/** How a method chooses `y`. */
export interface Strategy {
  /** Whether it builds on the guess, or takes the guess's residual for `b`. */
  readonly usesGuess: boolean;
  /**
   * Called before each cycle, and gives an update if one takes effect then. `H` has the columns of
   * the Hessenberg matrix of the cycle before, if there was one.
   */
  update(run: Run, H: readonly number[][]): Update | undefined;
  report?(): object;
}

/** The strategy that runs one plain cycle, and makes the update that `choose` gives for its square `H`. */
export function afterPlainCycle(
  gmres: UpdatedGmres,
  choose: (H: DenseMatrix) => Update | undefined,
): Strategy {
  return {
    usesGuess: false,
    update({ cycle }, columns) {
      // A shorter cycle had nearly converged.
      const H = cycle === 1 && columns.length === gmres.restart && squarePart(columns, "real");
      return H ? choose(H) : undefined;
    },
  };
}

const PLAIN: Update = { keepsSolution: true, denominator: 1 };

/** The cycle of GMRES on `A − b yᵀ`, for the `y` of the strategy that `prepare` gives. */
export function auxiliaryCycle(
  system: System,
  { restart }: Pick<RestartOptions, "restart">,
  prepare: (gmres: UpdatedGmres) => Strategy,
): Cycle {
  const gmres = new UpdatedGmres(system, restart);
  const { space, b, u, g } = gmres;
  const strategy = prepare(gmres);
  let [denominators, H, rhsNorm]: [number[], number[][], number] = [[], [], 0];

  function cycle(run: Run): Failure | undefined {
    gmres.open(run, strategy.usesGuess);
    const beta = space.norm(b);
    if (run.cycle === 0) {
      [denominators, H, rhsNorm] = [[], [], beta * run.scale];
      space.scale(1 / beta, b, u);
    }
    const update = strategy.update(run, H) ?? PLAIN;
    const [kept, start] = [Number(update.keepsSolution), update.denominator];
    if (update !== PLAIN) space.axpby(start - kept, b, kept, run.r);
    const first = space.norm(run.r);

    // A step at which γ vanishes has no iterate, and the last one that had stands.
    let [steps, last] = [0, { steps: 0, gamma: 1, estimate: run.norm }];
    function step(residual: number, weight: number): boolean {
      const gamma = start + weight / beta;
      update.observe?.(residual / first, steps);
      steps++;
      if (!isNegligible(gamma, 2 ** 10 * (1 + Math.abs(weight / beta))))
        last = { steps, gamma, estimate: residual / Math.abs(gamma) };
      return run.step(last.estimate);
    }
    const { projected, failure, H: columns } = gmres.iterate(run.r, step, update.weights);
    H = columns;
    if (last.steps === 0) return "breakdown";
    gmres.close(run, projected.solve(last.steps).map(re), kept - last.gamma, 1 / last.gamma);
    denominators.push((update === PLAIN ? (denominators.at(-1) ?? 1) : 1) * last.gamma);
    return failure;
  }

  function report(): RankOneReport {
    const y = space.view(g).map((entry) => (gmres.isUpdated ? entry / rhsNorm : 0));
    const own = { y, denominators, ...strategy.report?.() };
    // The next solve of a prepared solver may take no cycle at all.
    [denominators, gmres.isUpdated] = [[], false];
    return own;
  }
  return Object.assign(cycle, { report, isErratic: true });
}
