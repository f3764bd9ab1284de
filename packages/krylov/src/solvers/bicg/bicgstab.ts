import { abs, conj, div, mul, neg } from "@favard/kernels/internal-data";
import { checkKappa, omegaAt } from "../../basis/processes/omega";
import { chooseShadow } from "../../basis/processes/shadow";
import { isNegligible, isOrthogonal, isShadowLost } from "../../driver/breakdown";
import type { SolverOptions } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";

/** The options of `bicgstab`. */
export interface BicgstabOptions extends SolverOptions {
  /**
   * A safeguard against a tiny `ω`, from 0 to 1, as in `idrs`. Try 0.7 on an indefinite or complex
   * system. Default 0, which restarts only when `ω` is rounding error.
   */
  readonly kappa?: number;
}

/**
 * Solves `A x = b` by stabilised biconjugate gradients, for any nonsingular `A`, preconditioned on
 * the right. After a breakdown it restarts with a random shadow residual.
 *
 * A step costs two products with `A`; storage is a few vectors.
 *
 * @example
 * const { x, converged } = bicgstab(A, b, { preconditioner: ilu0(A) });
 * @see van der Vorst, "Bi-CGSTAB: a fast and smoothly converging variant of Bi-CG for the solution
 * of nonsymmetric linear systems" (1992)
 */
export const bicgstab: Solver<BicgstabOptions> = /* @__PURE__ */ defineSolver<BicgstabOptions>({
  options: { kappa: checkKappa },
  prepare({ space, multiply, precondition, isPreconditioned }, { kappa = 0 }) {
    const [shadow, p, v, t] = space.vectors(4);
    // Both directions are kept, so that x is updated once in a step. The identity needs no room.
    const [pSpare, rSpare] = isPreconditioned ? space.vectors(2) : [v, t];
    return (run) => {
      const { x, r } = run;
      const shadowNorm = chooseShadow(space, run, shadow);
      space.copy(r, p);
      for (let k = 1, rho = space.dot(shadow, r); ; k++) {
        const pHat = precondition(p, pSpare);
        multiply(pHat, v);
        const [sigma, vNorm] = space.dotAndNorm(shadow, v);
        if (isOrthogonal(sigma, shadowNorm * vNorm)) return "breakdown";
        const alpha = div(rho, sigma);
        space.axpy(neg(alpha), v, r);
        const halfway = space.norm(r);
        if (run.suffices(halfway)) {
          space.axpy(alpha, pHat, x);
          return void run.step(halfway);
        }

        const rHat = precondition(r, rSpare);
        multiply(rHat, t);
        const [overlap, tNorm] = space.dotAndNorm(r, t);
        const isTiny = abs(overlap) < kappa * halfway * tNorm;
        if (!isTiny && isNegligible(overlap, halfway * tNorm)) {
          space.axpy(alpha, pHat, x);
          return run.step(halfway) ? "breakdown" : undefined;
        }
        const omega = isTiny
          ? omegaAt(kappa, overlap, halfway, tNorm)
          : div(div(conj(overlap), tNorm), tNorm);
        space.accumulate([alpha, omega], [pHat, rHat], x);
        space.axpy(neg(omega), t, r);
        const [rhoNext, norm] = space.dotAndNorm(shadow, r);
        if (!run.step(norm)) return;
        if (isShadowLost(rhoNext, shadowNorm * norm, run.cycle, k)) return "breakdown";
        const beta = mul(div(rhoNext, rho), div(alpha, omega));
        space.combine([1, beta, neg(mul(beta, omega))], [r, p, v], p);
        rho = rhoNext;
      }
    };
  },
});
