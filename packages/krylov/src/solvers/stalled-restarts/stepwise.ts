import { checkPositiveInteger } from "@favard/kernels/internal-checks";
import { isNegligible } from "../../driver/breakdown";
import { checkDepth } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import type { RestartOptions } from "../gmres/restarted";
import { auxiliaryCycle, type RankOneReport } from "./auxiliary";

/** The options of a method that chooses its update to minimise residual norms. */
export interface MinimizingUpdateOptions extends RestartOptions {
  /** The steps of a cycle that the update is chosen for, up to `restart`. */
  readonly minimizedSteps?: number;
}

/**
 * Solves a real `A x = b` on which restarted GMRES stalls, by running it on `A − b yᵀ` for the `y`
 * that minimises the first residual norms one at a time; by default for half a cycle. It builds on
 * `x0`, and runs a plain cycle first if there is none or there is a preconditioner. It is a
 * heuristic, and the true residual may rise on the way.
 *
 * @example
 * const { x } = gmresStepwiseRankOne(A, b, { restart: 20, x0 });
 * @see Duintjer Tebbens, "Modern methods for solving linear systems" (2004), LOCAL
 */
export const gmresStepwiseRankOne: Solver<MinimizingUpdateOptions, RankOneReport> =
  /* @__PURE__ */ defineSolver<MinimizingUpdateOptions, RankOneReport>({
    options: { restart: checkDepth, minimizedSteps: checkPositiveInteger },
    prepare: (system, { restart, minimizedSteps }) =>
      auxiliaryCycle(system, { restart }, (gmres) => ({
        usesGuess: true,
        update({ r, norm }) {
          if (gmres.isUpdated) return undefined;
          const { space, u, e, b, rest } = gmres;
          // Each choice makes a vector orthogonal to b: the residual, and then each image.
          const along = space.realDot(u, r);
          space.combine([1, -along], [r, u], rest);
          if (isNegligible(space.norm(rest), 2 ** 10 * norm) || space.norm(e) === 0)
            return undefined;
          return {
            keepsSolution: true,
            denominator: 1 - along / space.norm(b),
            weights: {
              count: minimizedSteps ?? Math.ceil(gmres.restart / 2),
              choose: (w) => space.realDot(u, w),
              onSolution: -along,
            },
          };
        },
      })),
  });
