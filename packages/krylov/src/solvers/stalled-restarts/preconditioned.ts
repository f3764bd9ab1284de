import { checkPositiveInteger } from "@favard/kernels/internal-checks";
import { re } from "@favard/kernels/internal-data";
import { normalize } from "../../basis/orthogonalization/gram-schmidt";
import { lengthOf } from "../../basis/small-matrices";
import { isNegligible } from "../../driver/breakdown";
import { checkDepth } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import type { MinimizingUpdateOptions } from "./stepwise";
import { UpdatedGmres, type Weights } from "./updated-gmres";

/**
 * Solves a real `A x = b` on which restarted GMRES stalls. Each cycle has a right preconditioner
 * `I − d yᵀ` of its own, where `d` is the solution so far and `y` minimises the first residual norms
 * one at a time; by default for a quarter of the cycle. The residual never rises. From a zero
 * guess, or with a preconditioner, the first cycle is plain.
 *
 * @example
 * const { x } = gmresRankOnePreconditioned(A, b, { restart: 25, minimizedSteps: 6 });
 * @see Duintjer Tebbens, "Modern methods for solving linear systems" (2004), PSHERMOR
 */
export const gmresRankOnePreconditioned: Solver<MinimizingUpdateOptions> =
  /* @__PURE__ */ defineSolver<MinimizingUpdateOptions>({
    options: { restart: checkDepth, minimizedSteps: checkPositiveInteger },
    prepare(system, { restart, minimizedSteps }) {
      const gmres = new UpdatedGmres(system, restart);
      const { space, b, u, rest } = gmres;
      // The part of u outside the basis, and its coordinates inside.
      const outside = space.vector();
      const inside: number[] = [];
      const weights: Weights = {
        count: minimizedSteps ?? Math.ceil(gmres.restart / 4),
        onSolution: 0,
        choose(w, j, rotations) {
          const v = gmres.basis(j + 1)[j];
          if (j === 0) space.copy(u, outside);
          inside[j] = space.realDot(v, outside);
          space.axpy(-inside[j], v, outside);
          const column = gmres.columnOf(w, j);
          const size = lengthOf(column);
          const [p, t] = [rotations.pivotOf(column) / size, rotations.pivotOf(inside)];
          const [wu, uu] = space.dots([rest, outside], outside).map(re);
          // The least sine, where the weight changes the pivot by −t and the rest by −u.
          const divisor = (t * wu) / size - p * uu;
          if (isNegligible(divisor, 2 ** 10 * Math.sqrt(uu))) return 0;
          return (size * (t * (column[j + 1] / size) ** 2 - (p * wu) / size)) / divisor;
        },
      };
      return (run) => {
        gmres.open(run, true);
        gmres.isUpdated = false;
        space.combine([1, -1], [b, run.r], u);
        const gain = normalize(space, u);
        const isPlain = isNegligible(gain, 2 ** 10 * run.norm);
        let share = 0;
        function step(residual: number, weight: number): boolean {
          if (!isPlain) share = -weight / gain;
          return run.step(residual);
        }
        const { projected, failure } = gmres.iterate(run.r, step, isPlain ? undefined : weights);
        gmres.close(run, projected.solve().map(re), share);
        return failure;
      };
    },
  });
