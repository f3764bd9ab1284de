import { checkPositiveInteger } from "@favard/kernels/internal-checks";
import { add, div } from "@favard/kernels/internal-data";
import { VectorList } from "../../basis/orthogonalization/vector-list";
import { lengthOf } from "../../basis/small-matrices";
import { isNegligible } from "../../driver/breakdown";
import { checkDepth } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import { cycleLength } from "../gmres/restarted";
import type { TruncationOptions } from "./gcr";

/**
 * Solves `A x = b` by Orthores, whose basis is the residuals themselves, kept orthogonal. It has
 * the iterates of `fom`, and breaks down where one of those does not exist.
 *
 * @see Young and Jea, "Generalized conjugate-gradient acceleration of nonsymmetrizable iterative
 * methods" (1980)
 */
export const orthores: Solver<TruncationOptions> = /* @__PURE__ */ defineSolver<TruncationOptions>({
  options: { restart: checkDepth, window: checkPositiveInteger },
  prepare(system, { restart, window = Infinity }) {
    const { space, multiply, precondition } = system;
    const m = cycleLength(system, restart);
    const kept = Math.min(window, m);
    const [R, X] = [new VectorList(space, kept + 1), new VectorList(space, kept + 1)];
    const [Az, spare] = space.vectors(2);
    return ({ x, r, norm, step }) => {
      space.copy(r, R.at(0));
      space.zero(X.at(0));
      const squares = [norm * norm];
      let k = 0;
      let isSingular = false;
      for (let isWanted = true; isWanted && k < m; k++) {
        const z = precondition(R.at(k), spare);
        multiply(z, Az);
        const [oldR, oldX] = [R.slice(k + 1 - kept, k + 1), X.slice(k + 1 - kept, k + 1)];
        const sigma = space.dots(oldR, Az).map((product, i) => div(product, squares[i]));
        // Weights that sum to 1 make a combination of residuals a residual.
        const total = sigma.reduce(add);
        isSingular = isNegligible(total, lengthOf(sigma));
        if (isSingular) break;
        const weights = sigma.map((weight) => div(weight, total));
        space.combine([div(1, total), ...weights], [z, ...oldX], X.at(k + 1));
        space.combine([div(-1, total), ...weights], [Az, ...oldR], R.at(k + 1));
        const residual = space.norm(R.at(k + 1));
        if (squares.push(residual * residual) > kept) squares.shift();
        isWanted = step(residual);
      }
      space.copy(X.at(k), x);
      return isSingular ? "breakdown" : undefined;
    };
  },
});
