import { abs, div, neg } from "@favard/kernels/internal-data";
import { defineSolver, type Solver } from "../../driver/solver";

/**
 * Solves `A x = b` by conjugate orthogonal conjugate gradients, for complex symmetric `A = Aᵀ` and
 * preconditioner, as in damped wave problems. It is `bicg` at half the cost.
 *
 * @see van der Vorst and Melissen, "A Petrov–Galerkin type method for solving Ax = b, where A is
 * symmetric complex" (1990)
 */
export const cocg: Solver = /* @__PURE__ */ defineSolver({
  options: {},
  prepare({ space, multiply, precondition }) {
    const [p, q] = space.vectors(2);
    return ({ x, r, step }) => {
      space.copy(precondition(r, q), p);
      for (let rho = space.bilinearDot(r, p); ; ) {
        multiply(p, q);
        const sigma = space.bilinearDot(p, q);
        // With no conjugation, a nonzero vector can be orthogonal to itself.
        if (abs(rho) === 0 || abs(sigma) === 0) return "breakdown";
        const alpha = div(rho, sigma);
        space.axpy(alpha, p, x);
        space.axpy(neg(alpha), q, r);
        if (!step(space.norm(r))) return;
        const z = precondition(r, q);
        const rhoNext = space.bilinearDot(r, z);
        space.axpby(1, z, div(rhoNext, rho), p);
        rho = rhoNext;
      }
    };
  },
});
