import type { Scalar } from "@favard/kernels";
import { neg, sub } from "@favard/kernels/internal-data";
import { chooseOmega } from "../basis/processes/omega";
import { complexIfShadowIs, ShadowSpace } from "../basis/processes/shadow-space";
import { solveSmall } from "../basis/small-matrices";
import { defineSolver, type Solver } from "../driver/solver";
import { onTransformedSystem } from "../driver/transformed";
import { type IdrsOptions, idrsChecks } from "../solvers/idr/idrs";
import { smoothed } from "../solvers/idr/smoothing";

/**
 * Solves `A x = b` by the first form of IDR(s), on differences of residuals. It has the residuals
 * of `idrs` after every `s + 1` steps, but loses accuracy as `s` grows.
 *
 * @see Sonneveld and van Gijzen, "IDR(s): a family of simple and fast algorithms for solving large
 * nonsymmetric systems of linear equations" (2008)
 */
export const originalIdrs: Solver<IdrsOptions> = /* @__PURE__ */ defineSolver<IdrsOptions>({
  options: /* @__PURE__ */ idrsChecks(),
  complex: complexIfShadowIs,
  prepare: (system, options) =>
    onTransformedSystem(system, (apply) => {
      const { space } = system;
      const shadow = new ShadowSpace(space, options);
      const P = shadow.vectors;
      const s = P.length;
      // The last s steps of x, and their images, by which the residual fell.
      const [U, G, [v, t]] = [space.vectors(s), space.vectors(s), space.vectors(2)];
      return smoothed(space, options, ({ x, r, cycle, step }) => {
        shadow.draw(cycle);
        const M: Scalar[][] = [];
        let f = space.dots(P, r);
        let omega: Scalar = 1;
        for (let n = 0; ; n++) {
          const c = n < s ? [] : solveSmall(M, f);
          if (!c) return "breakdown";
          space.combine([1, ...c.map(neg)], [r, ...G], v);
          const entersSpace = n < s || (n + 1) % (s + 1) === 0;
          if (entersSpace) {
            const vNorm = space.norm(v);
            apply(v, t);
            omega = chooseOmega(space, v, vNorm, t, options.kappa ?? 0);
            if (omega === 0) return "breakdown";
          }
          const k = n % s;
          space.combine([omega, ...c], [v, ...U], U[k]);
          if (entersSpace) space.combine([omega, ...c], [t, ...G], G[k]);
          else apply(U[k], G[k]);
          M[k] = space.dots(P, G[k]);
          f = f.map((entry, i) => sub(entry, M[k][i]));
          space.axpy(1, U[k], x);
          space.axpy(-1, G[k], r);
          if (!step(space.norm(r))) return;
        }
      });
    }),
});
