import { checkInteger } from "@favard/kernels/internal-checks";
import { normalize } from "../../basis/orthogonalization/gram-schmidt";
import { VectorList } from "../../basis/orthogonalization/vector-list";
import { ArnoldiProcess, type Expand, rightPreconditioned } from "../../basis/processes/arnoldi";
import { ProjectedProblem } from "../../basis/projection/projected-problem";
import { combineColumns } from "../../basis/small-matrices";
import { checkDepth } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import { cycleLength, formSolution, growBasis, type RestartOptions } from "./restarted";

/** The options of `lgmres`. */
export interface LgmresOptions extends RestartOptions {
  /** The corrections of earlier cycles that are added after each `restart` steps. Default 3. */
  readonly augment?: number;
}

/**
 * Solves `A x = b` by restarted GMRES whose space also holds the corrections of its last cycles.
 * That stops the residuals from alternating between two directions, which slows plain restarts.
 *
 * @see Baker, Jessup and Manteuffel, "A technique for accelerating the convergence of restarted
 * GMRES" (2005)
 */
export const lgmres: Solver<LgmresOptions> = /* @__PURE__ */ defineSolver<LgmresOptions>({
  options: { restart: checkDepth, augment: checkInteger },
  prepare(system, { restart, augment = 3 }) {
    const { space } = system;
    const m = cycleLength(system, restart);
    const [E, AE] = [new VectorList(space, augment), new VectorList(space, augment)];
    const spare = space.vector();
    let kept = 0;
    const krylov = rightPreconditioned(system, () => spare);
    const expand: Expand = (v, w, j) => {
      if (j < m) return krylov(v, w, j);
      space.copy(AE.at(kept - 1 - (j - m)), w);
      return E.at(kept - 1 - (j - m));
    };
    const arnoldi = new ArnoldiProcess(space, expand, {
      capacity: m + augment + 1,
      orthogonalization: "selective",
    });
    return ({ x, r, cycle, step }) => {
      if (cycle === 0) kept = 0;
      const projected = new ProjectedProblem(arnoldi.start(r));
      const { H, failure } = growBasis(arnoldi, projected, m + Math.min(kept, augment), step);
      const y = projected.solve();
      formSolution(system, y.slice(0, m), arnoldi.V.slice(0, m), spare, x);
      space.accumulate(y.slice(m), E.slice(kept - augment, kept).reverse(), x);
      if (augment > 0 && y.length > 0) {
        space.combine(combineColumns(H, y), arnoldi.V.slice(0, y.length + 1), AE.at(kept));
        const size = normalize(space, AE.at(kept));
        if (size > 0) space.scale(1 / size, x, E.at(kept++));
        else kept = 0;
      }
      // An old correction that adds nothing is no breakdown.
      return H.length < m ? failure : undefined;
    };
  },
});
