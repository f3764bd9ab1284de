// Methods on an orthonormal basis W of A K rather than of the Krylov space K. With Z = (r, W) the
// projected matrix of A Z = W R is triangular, and needs no rotations.
import type { Scalar } from "@favard/kernels";
import { abs, conj, div, hypot, neg, sub } from "@favard/kernels/internal-data";
import { ArnoldiProcess, rightPreconditioned } from "../../basis/processes/arnoldi";
import type { Condition } from "../../basis/projection/projected-problem";
import { backSubstitute, lengthOf } from "../../basis/small-matrices";
import { isNegligible } from "../../driver/breakdown";
import type { Cycle } from "../../driver/method";
import { checkDepth } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import type { System } from "../../driver/system";
import { cycleLength, formSolution, type RestartOptions } from "./restarted";

function simplerCycle(system: System, condition: Condition, restart: number | undefined): Cycle {
  const { space } = system;
  const m = cycleLength(system, restart);
  const [first, spare] = space.vectors(2);
  const expand = rightPreconditioned(system, () => spare);
  const arnoldi = new ArnoldiProcess(space, expand, { capacity: m });
  return ({ x, r, norm, step }) => {
    const R: Scalar[][] = [];
    const xi: Scalar[] = [];
    let iterate = { size: 0, last: 0 as Scalar, residual: norm };
    let isSingular = false;
    space.copy(r, first);
    expand(first, x, 0);
    for (let k = 0, least = norm; k < m; k++) {
      const column = k === 0 ? [arnoldi.start(x)] : arnoldi.step().column;
      isSingular = isNegligible(column[k], lengthOf(column));
      if (isSingular) break;
      R.push(column);
      xi.push(space.dot(arnoldi.v, r));
      space.axpy(neg(xi[k]), arnoldi.v, r);
      const before = least;
      least = space.norm(r);
      // FOM goes further along the newest vector, until the residual is orthogonal to the last.
      if (condition === "minimal" || !isNegligible(xi[k], before)) {
        const last = condition === "minimal" ? xi[k] : div(before * before, conj(xi[k]));
        iterate = { size: k + 1, last, residual: hypot(least, abs(sub(last, xi[k]))) };
      }
      if (!step(iterate.residual)) break;
    }
    const { size, last } = iterate;
    const y = backSubstitute(R.slice(0, size), [...xi.slice(0, size - 1), last]);
    formSolution(system, y, [first, ...arnoldi.V.slice(0, size - 1)], spare, x);
    return isSingular ? "breakdown" : undefined;
  };
}

/**
 * Solves `A x = b` by simpler GMRES, which has the iterates of `gmres`. Its basis grows ill
 * conditioned as the residual falls, so a tight tolerance may cost a restart.
 *
 * @see Walker and Zhou, "A simpler GMRES" (1994)
 */
export const simplerGmres: Solver<RestartOptions> = /* @__PURE__ */ defineSolver<RestartOptions>({
  options: { restart: checkDepth },
  prepare: (system, { restart }) => simplerCycle(system, "minimal", restart),
});

/**
 * Solves `A x = b` with the iterates of `fom`, on the basis of `simplerGmres`.
 *
 * @see Duintjer Tebbens, "Modern methods for solving linear systems" (2004)
 */
export const simplerFom: Solver<RestartOptions> = /* @__PURE__ */ defineSolver<RestartOptions>({
  options: { restart: checkDepth },
  prepare: (system, { restart }) => simplerCycle(system, "galerkin", restart),
});
