import { abs, re } from "@favard/kernels/internal-data";
import { LanczosProcess } from "../../basis/processes/lanczos";
import { HessenbergQr } from "../../basis/projection/hessenberg-qr";
import { isNegligible } from "../../driver/breakdown";
import { defineSolver, type Solver } from "../../driver/solver";

/**
 * Solves `A x = b` by SYMMLQ, for Hermitian `A`, definite or not, and a Hermitian positive definite
 * preconditioner. It ends on the iterate of `cg`, which it reaches stably where `cg` cannot.
 *
 * @see Paige and Saunders, "Solution of sparse indefinite systems of linear equations" (1975)
 */
export const symmlq: Solver = /* @__PURE__ */ defineSolver({
  options: {},
  prepare(system) {
    const { space, isPreconditioned } = system;
    const lanczos = new LanczosProcess(system);
    const wBar = space.vector();
    return ({ x, r, norm, step }) => {
      const beta = lanczos.start(r);
      if (typeof beta === "string") return beta;
      // T is symmetric, so its LQ factorisation is the transpose of this one.
      const qr = new HessenbergQr(beta, 2);
      space.copy(lanczos.z, wBar);
      for (let [older, last, rhs, estimate] = [0, 0, beta, norm]; ; rhs = 0) {
        const next = lanczos.step();
        if (typeof next === "string") return next;
        const update = qr.append(next.column);
        if (!update) return "breakdown";
        const [gamma, delta = 0, epsilon = 0] = update.column.map(re).reverse();
        const [c, s] = [update.rotation.c, re(update.rotation.s)];
        const zeta = (rhs - delta * last - epsilon * older) / gamma;
        space.accumulate([zeta * c, zeta * s], [wBar, lanczos.z], x);
        space.axpby(c, lanczos.z, -s, wBar);
        [older, last] = [last, zeta];
        const hasCgPoint = !isNegligible(c, 1);
        if (hasCgPoint)
          estimate = (abs(qr.residual) / c) * (isPreconditioned ? space.norm(lanczos.v) : 1);
        if (step(estimate)) continue;
        if (hasCgPoint) space.axpy((-zeta * s) / c, wBar, x);
        return;
      }
    };
  },
});
