import type { Scalar } from "@favard/kernels";
import { div, hypot, neg } from "@favard/kernels/internal-data";
import { chooseShadow } from "../../basis/processes/shadow";
import { isOrthogonal, isShadowLost } from "../../driver/breakdown";
import { defineSolver, type Solver } from "../../driver/solver";

/**
 * Solves `A x = b` by the transpose-free quasi-minimal residual method, for any nonsingular `A`. It
 * smooths the half steps of `cgs`; a step is one of those, and costs one product with `A`.
 *
 * @see Freund, "A transpose-free quasi-minimal residual algorithm for non-Hermitian linear
 * systems" (1993)
 */
export const tfqmr: Solver = /* @__PURE__ */ defineSolver({
  options: {},
  prepare({ space, multiply, precondition }) {
    const [shadow, w, u, Au, v, d, spare] = space.vectors(7);
    return (run) => {
      const { x, r } = run;
      const shadowNorm = chooseShadow(space, run, shadow);
      space.copy(r, w);
      space.copy(r, u);
      space.zero(v);
      // From x to the iterate of CGS, whose residual is w.
      space.zero(d);
      let rho = space.dot(shadow, r);
      let [alpha, beta]: Scalar[] = [0, 0];
      for (let k = 0, tau = run.norm, lag = 0; ; k++) {
        const isEven = k % 2 === 0;
        const z = precondition(u, spare);
        multiply(z, Au);
        if (isEven) {
          space.axpby(1, Au, beta, v);
          const [sigma, vNorm] = space.dotAndNorm(shadow, v);
          if (isOrthogonal(sigma, shadowNorm * vNorm)) return "breakdown";
          alpha = div(rho, sigma);
        }
        space.axpby(alpha, z, lag, d);
        space.axpy(neg(alpha), Au, w);
        const [rhoNext, wNorm] = space.dotAndNorm(shadow, w);
        const c = tau / hypot(tau, wNorm);
        lag = (wNorm / hypot(tau, wNorm)) ** 2;
        tau = c * wNorm;
        beta = div(rhoNext, rho);
        if (isEven) space.axpy(neg(alpha), v, u);
        else {
          space.axpby(1, w, beta, u);
          space.axpby(1, Au, beta, v);
          rho = rhoNext;
        }
        space.axpy(c * c, d, x);
        space.axpby(c * c, w, lag, r);
        if (!run.step(space.norm(r))) return;
        if (!isEven && isShadowLost(rho, shadowNorm * wNorm, run.cycle, (k + 1) / 2))
          return "breakdown";
      }
    };
  },
});
