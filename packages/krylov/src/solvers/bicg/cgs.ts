import { div, mul, neg } from "@favard/kernels/internal-data";
import { chooseShadow } from "../../basis/processes/shadow";
import { isOrthogonal, isShadowLost } from "../../driver/breakdown";
import { defineSolver, type Solver } from "../../driver/solver";

/**
 * Solves `A x = b` by conjugate gradients squared, for any nonsingular `A`. A step costs two
 * products with `A`. The residual is erratic, and its peaks limit the accuracy of a cycle.
 *
 * @see Sonneveld, "CGS, a fast Lanczos-type solver for nonsymmetric linear systems" (1989)
 */
export const cgs: Solver = /* @__PURE__ */ defineSolver({
  options: {},
  prepare({ space, multiply, precondition }) {
    const [shadow, u, p, q, v, spare] = space.vectors(6);
    return (run) => {
      const { x, r } = run;
      const shadowNorm = chooseShadow(space, run, shadow);
      space.copy(r, u);
      space.copy(r, p);
      for (let k = 1, rho = space.dot(shadow, r); ; k++) {
        multiply(precondition(p, spare), v);
        const [sigma, vNorm] = space.dotAndNorm(shadow, v);
        if (isOrthogonal(sigma, shadowNorm * vNorm)) return "breakdown";
        const alpha = div(rho, sigma);
        space.combine([1, neg(alpha)], [u, v], q);
        space.axpy(1, q, u);
        const z = precondition(u, spare);
        space.axpy(alpha, z, x);
        multiply(z, v);
        space.axpy(neg(alpha), v, r);
        const [rhoNext, norm] = space.dotAndNorm(shadow, r);
        if (!run.step(norm)) return;
        if (isShadowLost(rhoNext, shadowNorm * norm, run.cycle, k)) return "breakdown";
        const beta = div(rhoNext, rho);
        space.combine([1, beta], [r, q], u);
        space.combine([1, beta, mul(beta, beta)], [u, q, p], p);
        rho = rhoNext;
      }
    };
  },
});
