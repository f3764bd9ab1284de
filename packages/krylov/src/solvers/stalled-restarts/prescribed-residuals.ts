import { ArgumentRangeError } from "@favard/kernels";
import { checkLength, checkNumber } from "@favard/kernels/internal-checks";
import { lengthOf } from "../../basis/small-matrices";
import { isNegligible } from "../../driver/breakdown";
import { checkDepth } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import type { RestartOptions } from "../gmres/restarted";
import { auxiliaryCycle, type RankOneReport } from "./auxiliary";
import { checkResiduals, checkSigns } from "./residual-curve";
import type { Weights } from "./updated-gmres";

/** The options of `gmresPrescribedResiduals`. */
export interface PrescribedResidualsOptions extends RestartOptions {
  /**
   * The auxiliary residual norms after steps 1, 2, …, as shares of the first. A steep curve ruins
   * the auxiliary matrix. Default: 0.9, 0.8, 0.7, 0.6.
   */
  readonly residuals?: ArrayLike<number>;
  /** Each step has two solutions, picked by 1 or −1. Default: 1 throughout. */
  readonly signs?: ArrayLike<number>;
  /** Spends one more step on bringing `γ` to this value, or as near to it as a step can. */
  readonly correctDenominator?: number;
}

const GENTLE_CURVE = [0.9, 0.8, 0.7, 0.6];

/**
 * Solves a real `A x = b` on which restarted GMRES stalls, by running it on `A − b yᵀ` for the `y`
 * that forces the first few residual norms down. A step costs two vector operations more than in
 * `gmres`. It is a heuristic, and the true residual may rise on the way.
 *
 * @example
 * const { x, denominators } = gmresPrescribedResiduals(A, b, { restart: 25 });
 * @see Duintjer Tebbens, "Modern methods for solving linear systems" (2004), SHERMOR
 */
export const gmresPrescribedResiduals: Solver<PrescribedResidualsOptions, RankOneReport> =
  /* @__PURE__ */ defineSolver<PrescribedResidualsOptions, RankOneReport>({
    options: {
      restart: checkDepth,
      residuals: checkResiduals,
      signs: checkSigns,
      correctDenominator: (name, value) =>
        checkNumber(name, value, "a nonzero number", (gamma) => Math.abs(gamma) > 0),
    },
    check(_, { restart = 30, residuals, signs, correctDenominator }) {
      if (signs)
        checkLength("signs", signs.length, (residuals ?? GENTLE_CURVE).length, "the residuals");
      const steps = (residuals?.length ?? 0) + Number(correctDenominator !== undefined);
      if (steps > restart)
        throw new ArgumentRangeError(
          "restart",
          `at least the ${steps} prescribed steps`,
          `${restart}`,
        );
    },
    prepare: (system, { restart, residuals, signs, correctDenominator }) =>
      auxiliaryCycle(system, { restart }, (gmres) => {
        const corrections = Number(correctDenominator !== undefined);
        const f = Array.from(residuals ?? GENTLE_CURVE.slice(0, gmres.restart - corrections));
        const weights: Weights = {
          count: f.length + corrections,
          choose(w, j, rotations) {
            const column = gmres.columnOf(w, j);
            // In an invariant space this step solves the system as it is.
            if (isNegligible(column[j + 1], 2 ** 10 * lengthOf(column))) return 0;
            const cotangent =
              j < f.length
                ? (signs?.[j] ?? 1) * rotations.cotangentForResidual(f[j])
                : rotations.cotangentForDenominator(column, correctDenominator ?? 1);
            return rotations.weightFor(column, cotangent);
          },
        };
        return {
          usesGuess: false,
          update: ({ cycle }) =>
            cycle === 0 ? { keepsSolution: false, denominator: 1, weights } : undefined,
        };
      }),
  });
