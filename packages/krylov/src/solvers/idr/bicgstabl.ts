import type { Scalar } from "@favard/kernels";
import { checkBoolean, checkPositiveInteger } from "@favard/kernels/internal-checks";
import { div, mul, neg } from "@favard/kernels/internal-data";
import { chooseShadow } from "../../basis/processes/shadow";
import { isOrthogonal, isShadowLost } from "../../driver/breakdown";
import type { SolverOptions } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import { onTransformedSystem } from "../../driver/transformed";
import { type SmoothingOptions, smoothed } from "./smoothing";
import { stabilize } from "./stabilize";

/** The options of `bicgstabl`. */
export interface BicgstablOptions extends SolverOptions, SmoothingOptions {
  /** The degree of the stabilising polynomials. Above 4 the residual drifts more. Default 2. */
  readonly l?: number;
}

/**
 * Solves `A x = b` by BiCGSTAB(L), for any nonsingular `A`. Polynomials of degree `l` cope with
 * eigenvalues far off the real axis, where `bicgstab` stalls. A step costs two products with `A`.
 *
 * @see Sleijpen and Fokkema, "BiCGstab(l) for linear equations involving unsymmetric matrices with
 * complex spectrum" (1993)
 */
export const bicgstabl: Solver<BicgstablOptions> = /* @__PURE__ */ defineSolver<BicgstablOptions>({
  options: { l: checkPositiveInteger, smoothing: checkBoolean },
  prepare: (system, options) =>
    onTransformedSystem(system, (apply) => {
      const { space } = system;
      const { l = 2 } = options;
      const [shadow, u, powers] = [space.vector(), space.vectors(l + 1), space.vectors(l)];
      return smoothed(space, options, (run) => {
        const r = [run.r, ...powers];
        const shadowNorm = chooseShadow(space, run, shadow);
        space.zero(u[0]);
        let [rho, alpha]: Scalar[] = [1, 0];
        for (let k = 0; ; k++) {
          const j = k % l;
          const [rhoNext, rNorm] = space.dotAndNorm(shadow, r[j]);
          if (isShadowLost(rhoNext, shadowNorm * rNorm, run.cycle, k)) return "breakdown";
          const beta = mul(alpha, div(rhoNext, rho));
          rho = rhoNext;
          for (let i = 0; i <= j; i++) space.axpby(1, r[i], neg(beta), u[i]);
          apply(u[j], u[j + 1]);
          const [gamma, uNorm] = space.dotAndNorm(shadow, u[j + 1]);
          if (isOrthogonal(gamma, shadowNorm * uNorm)) return "breakdown";
          alpha = div(rho, gamma);
          space.axpy(alpha, u[0], run.x);
          for (let i = j; i >= 0; i--) space.axpy(neg(alpha), u[i + 1], r[i]);
          const norm = space.norm(r[0]);
          if (run.suffices(norm)) return void run.step(norm);
          apply(r[j], r[j + 1]);
          const omega = j === l - 1 ? stabilize(space, run.x, r, [u]) : -1;
          if (!run.step(j === l - 1 ? space.norm(r[0]) : norm)) return;
          if (omega === undefined) return "breakdown";
          rho = mul(neg(omega), rho);
        }
      });
    }),
});
