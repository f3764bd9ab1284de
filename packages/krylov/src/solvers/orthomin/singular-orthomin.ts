import { checkInteger } from "@favard/kernels/internal-checks";
import { abs, conj, div, mul } from "@favard/kernels/internal-data";
import { VectorList } from "../../basis/orthogonalization/vector-list";
import { isNegligible } from "../../driver/breakdown";
import { powerOfTwoNear } from "../../driver/scaling";
import { defineSolver, type Solver } from "../../driver/solver";
import { WINDOW, type WindowOptions } from "../gmres/truncated";

/** The method has stalled if a window of steps removes less than this share of `‖r‖²`. */
const STALLED = 2 ** -26;

/**
 * Solves `A x = b` by Abe and Zhang's form of `orthomin`, whose residual stays true on a singular
 * system with no solution. There the status is `"stagnated"` or a limit, and `x` a least-squares
 * solution, if `A` and `Aᴴ` share their null space and the Hermitian part is definite on the range.
 *
 * @see Abe and Zhang, "A variant algorithm of the Orthomin(m) method for solving linear systems" (2008)
 */
export const singularOrthomin: Solver<WindowOptions> = /* @__PURE__ */ defineSolver<WindowOptions>({
  options: { window: checkInteger },
  prepare({ space, multiply, precondition }, { window = WINDOW }) {
    // The last steps of the residual and of x; the former are orthogonal, with squared norms nu.
    const [Y, Z] = [
      new VectorList(space, Math.max(window, 1)),
      new VectorList(space, Math.max(window, 1)),
    ];
    const [Az, spare] = space.vectors(2);
    return ({ x, r, norm, step }) => {
      const nu: number[] = [];
      for (let k = 0, unit = 1, residual = norm; ; k++) {
        const z = precondition(r, spare);
        multiply(z, Az);
        // Scaling the image keeps its square in range.
        if (k === 0) unit = 1 / powerOfTwoNear(space.norm(Az));
        space.scale(unit, Az);
        const [oldY, oldZ] = [Y.slice(k - window, k), Z.slice(k - window, k)];
        const [overlap, square, ...h] = space.dots([r, Az, ...oldY], Az);
        const rest = h.reduce<number>(
          (sum, entry, j) => sum - abs(entry) ** 2 / nu[j],
          abs(square),
        );
        if (isNegligible(overlap, residual * Math.sqrt(abs(square))) || rest <= 0)
          return "stagnated";
        const zeta = div(conj(overlap), rest);
        const weights = [zeta, ...h.map((entry, j) => mul(zeta, div(entry, -nu[j])))];
        if (nu.push(abs(mul(zeta, overlap))) > window) nu.shift();
        space.combine([mul(unit, zeta), ...weights.slice(1)], [z, ...oldZ], Z.at(k));
        space.combine(weights, [Az, ...oldY], Y.at(k));
        space.axpy(1, Z.at(k), x);
        space.axpy(-1, Y.at(k), r);
        residual = space.norm(r);
        if (!step(residual)) return;
        // At the least residual, further steps only gather rounding errors in x.
        const recentGain = nu.reduce((sum, gain) => sum + gain, 0);
        if (k >= window && window > 0 && recentGain < STALLED * residual * residual)
          return "stagnated";
      }
    };
  },
});
