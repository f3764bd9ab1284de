import type { Scalar } from "@favard/kernels";
import { checkBoolean, type OptionChecks } from "@favard/kernels/internal-checks";
import { div, mul, neg, sub } from "@favard/kernels/internal-data";
import { checkKappa, chooseOmega } from "../../basis/processes/omega";
import {
  complexIfShadowIs,
  type ShadowOptions,
  ShadowSpace,
  shadowChecks,
} from "../../basis/processes/shadow-space";
import { lengthOf } from "../../basis/small-matrices";
import { isOrthogonal } from "../../driver/breakdown";
import type { SolverOptions } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import { type SmoothingOptions, smoothed } from "./smoothing";

/** The options of `idrs`. */
export interface IdrsOptions extends SolverOptions, ShadowOptions, SmoothingOptions {
  /** Keeps `ω` from being small: 0 minimises the residual, 0.7 is the usual safeguard. Default 0. */
  readonly kappa?: number;
}

/** Checks for `IdrsOptions`. */
export function idrsChecks(): OptionChecks<Omit<IdrsOptions, keyof SolverOptions>> {
  return { ...shadowChecks(), kappa: checkKappa, smoothing: checkBoolean };
}

/**
 * Eliminates entries `start` to `end − 1` of `f` with those columns of the lower triangular `M`,
 * and returns the multipliers.
 */
function eliminate(M: Scalar[][], f: Scalar[], start: number, end: number): Scalar[] {
  const multipliers: Scalar[] = [];
  for (let j = start; j < end; j++) {
    const multiplier = div(f[j], M[j][j]);
    for (let i = j + 1; i < f.length; i++) f[i] = sub(f[i], mul(multiplier, M[j][i]));
    multipliers.push(multiplier);
  }
  return multipliers;
}

/**
 * Solves `A x = b` by induced dimension reduction, IDR(s), in its biorthogonal form, for any
 * nonsingular `A`, preconditioned on the right.
 *
 * A step costs one product with `A`; storage is about `3 s` vectors.
 *
 * @example
 * const { x, converged } = idrs(A, b, { s: 8 });
 * @see van Gijzen and Sonneveld, "An elegant IDR(s) variant that efficiently exploits
 * bi-orthogonality properties" (2008)
 */
export const idrs: Solver<IdrsOptions> = /* @__PURE__ */ defineSolver<IdrsOptions>({
  options: /* @__PURE__ */ idrsChecks(),
  complex: complexIfShadowIs,
  prepare({ space, multiply, precondition }, options) {
    const { kappa = 0 } = options;
    const shadow = new ShadowSpace(space, options);
    const P = shadow.vectors;
    const s = P.length;
    const [G, U, [v, spare]] = [space.vectors(s), space.vectors(s), space.vectors(2)];
    return smoothed(space, options, ({ x, r, cycle, step }) => {
      shadow.draw(cycle);
      // The columns of Pᴴ G, which is kept lower triangular.
      const M: Scalar[][] = [];
      let omega: Scalar = 1;
      for (let isFirst = true, norm = 0; ; isFirst = false) {
        const f = space.dots(P, r);
        for (let k = 0; k < s; k++) {
          const c = isFirst ? [] : eliminate(M, [...f], k, s);
          space.combine([1, ...c.map(neg)], [r, ...G.slice(k)], v);
          space.combine([omega, ...c], [precondition(v, spare), ...U.slice(k)], U[k]);
          multiply(U[k], G[k]);
          // Make G[k] orthogonal to the first k shadow vectors.
          M[k] = space.dots(P, G[k]);
          const size = lengthOf(M[k]);
          const alpha = eliminate(M, M[k], 0, k).map(neg);
          if (isOrthogonal(M[k][k], size)) return "breakdown";
          space.accumulate(alpha, G, G[k]);
          space.accumulate(alpha, U, U[k]);
          // Make r orthogonal to the first k + 1.
          const [beta] = eliminate(M, f, k, k + 1);
          space.axpy(beta, U[k], x);
          space.axpy(neg(beta), G[k], r);
          norm = space.norm(r);
          if (!step(norm)) return;
        }
        // Step into the next, smaller space.
        const z = precondition(r, spare);
        multiply(z, v);
        omega = chooseOmega(space, r, norm, v, kappa);
        if (omega === 0) return "breakdown";
        space.axpy(omega, z, x);
        space.axpy(neg(omega), v, r);
        if (!step(space.norm(r))) return;
      }
    });
  },
});
