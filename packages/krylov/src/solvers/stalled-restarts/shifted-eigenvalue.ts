import { eigen } from "@favard/eigen";
import { checkNumber } from "@favard/kernels/internal-checks";
import { div, re } from "@favard/kernels/internal-data";
import { smallness } from "../../basis/projection/ritz-values";
import { rank } from "../../basis/projection/selection";
import { entriesOf } from "../../basis/small-matrices";
import { isNegligible } from "../../driver/breakdown";
import { checkDepth } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import type { RestartOptions } from "../gmres/restarted";
import { afterPlainCycle, auxiliaryCycle, type RankOneReport } from "./auxiliary";

/** The options of `gmresShiftedEigenvalue`. */
export interface ShiftedEigenvalueOptions extends RestartOptions {
  /** Where the smallest eigenvalue would go if `A` were normal. Default: the mean Ritz value. */
  readonly target?: number;
}

/**
 * Solves a real, nearly normal `A x = b` on which a small eigenvalue stalls restarted GMRES. After
 * one plain cycle it goes on with `A − b yᵀ`, where `y` is a multiple of the smallest Ritz vector.
 * It is a heuristic, and the true residual may rise on the way.
 *
 * @example
 * const { x, y } = gmresShiftedEigenvalue(A, b, { restart: 20 });
 * @see Duintjer Tebbens, "Modern methods for solving linear systems" (2004), DEFSHERMORN
 */
export const gmresShiftedEigenvalue: Solver<ShiftedEigenvalueOptions, RankOneReport> =
  /* @__PURE__ */ defineSolver<ShiftedEigenvalueOptions, RankOneReport>({
    options: { restart: checkDepth, target: checkNumber },
    prepare: (system, { restart, target }) =>
      auxiliaryCycle(system, { restart }, (gmres) =>
        afterPlainCycle(gmres, (H) => {
          const { values, vectors } = eigen(H);
          const ritzValues = values.toArray();
          const [smallest] = rank(ritzValues, smallness);
          const c = entriesOf(vectors.column(smallest));
          // The update cannot move an eigenvalue whose vector b does not reach.
          if (isNegligible(c[0], 2 ** 26)) return undefined;
          const mean = ritzValues.reduce((sum, value) => sum + value.re / H.rows, 0);
          const distance = ritzValues[smallest].re - (target ?? mean);
          // Dividing by c₁ also fixes the phase of the Ritz vector.
          gmres.setWeights(c.map((entry) => distance * re(div(entry, c[0]))));
          const { space, g, e, b } = gmres;
          return { keepsSolution: true, denominator: 1 + space.realDot(g, e) / space.norm(b) };
        }),
      ),
  });
