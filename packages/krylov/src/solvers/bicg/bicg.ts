import { conj, div, neg } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { chooseShadow } from "../../basis/processes/shadow";
import { isOrthogonal } from "../../driver/breakdown";
import type { Failure } from "../../driver/method";
import { defineSolver, type Solver } from "../../driver/solver";
import type { System } from "../../driver/system";
import { type DualOptions, type DualSolver, defineDualSolver, type Side } from "./dual-solver";

/** The recurrence. If the shadow residual is that of a system with `Aᴴ`, its unknown moves too. */
function recurrence(
  system: System,
): (
  primal: Side,
  shadow: { r: Vec; x?: Vec },
  step: (norm: number, shadowNorm: number) => boolean,
) => Failure | undefined {
  const { space, multiply, precondition } = system;
  const { multiplyAdjoint, preconditionAdjoint } = system.layOutAdjoints();
  const [p, pShadow, q] = space.vectors(3);
  return ({ x, r }, { x: y, r: rShadow }, step) => {
    space.copy(precondition(r, q), p);
    space.copy(preconditionAdjoint(rShadow, q), pShadow);
    for (let rho = space.dot(rShadow, p); ; ) {
      const shadowSize = space.norm(pShadow);
      multiply(p, q);
      const [sigma, qNorm] = space.dotAndNorm(pShadow, q);
      if (isOrthogonal(sigma, shadowSize * qNorm)) return "breakdown";
      const alpha = div(rho, sigma);
      space.axpy(alpha, p, x);
      space.axpy(neg(alpha), q, r);
      const norm = space.norm(r);
      // With no second system, the last step needs no product with the adjoint.
      if (y === undefined && !step(norm, 0)) return;
      multiplyAdjoint(pShadow, q);
      if (y !== undefined) space.axpy(conj(alpha), pShadow, y);
      space.axpy(neg(conj(alpha)), q, rShadow);
      const shadowNorm = space.norm(rShadow);
      if (y !== undefined && !step(norm, shadowNorm)) return;
      const z = precondition(r, q);
      const [rhoNext, zNorm] = space.dotAndNorm(rShadow, z);
      if (isOrthogonal(rhoNext, shadowNorm * zNorm)) return "breakdown";
      const beta = div(rhoNext, rho);
      space.axpby(1, z, beta, p);
      space.axpby(1, preconditionAdjoint(rShadow, q), conj(beta), pShadow);
      rho = rhoNext;
    }
  };
}

/**
 * Solves `A x = b` by biconjugate gradients, for any nonsingular `A`. A step costs a product with
 * `A` and one with `Aᴴ`; a preconditioner needs its adjoint too.
 *
 * @see Fletcher, "Conjugate gradient methods for indefinite systems" (1976)
 */
export const bicg: Solver = /* @__PURE__ */ defineSolver({
  options: {},
  prepare(system) {
    const [iterate, r] = [recurrence(system), system.space.vector()];
    return (run) => {
      chooseShadow(system.space, run, r);
      return iterate(run, { r }, run.step);
    };
  },
});

/**
 * Solves both `A x = b` and `Aᴴ y = c` in one run of `bicg`, for one more vector update a step. If
 * the two break down together, as when `cᴴ b = 0`, they are solved in turn.
 *
 * @example
 * const [{ x }, { x: y }] = bicgDual(A, b, c).solutions;
 */
export const bicgDual: DualSolver = /* @__PURE__ */ defineDualSolver<DualOptions>({}, recurrence);
