import { abs, mul } from "@favard/kernels/internal";
import { LanczosRecurrence } from "../basis/lanczos-recurrence";
import { defineSolver, type Solver } from "../driver/solver";
import { Directions } from "../projection/directions";
import { HessenbergQr } from "../projection/hessenberg-qr";

/**
 * Solves `A x = b` by the minimal residual method, for Hermitian `A`, definite or not. The
 * preconditioner must be Hermitian positive definite.
 *
 * A step costs one product with `A` and two inner products.
 *
 * @example
 * const { x } = minres(SparseMatrix.fromDense([[0, 1], [1, 0]]), [1, 2]); // x ≈ [2, 1]
 * @see Paige and Saunders, "Solution of sparse indefinite systems of linear equations" (1975)
 */
export const minres: Solver = /* @__PURE__ */ defineSolver({
  options: {},
  prepare(system) {
    const { space, isPreconditioned } = system;
    const lanczos = new LanczosRecurrence(system);
    const directions = new Directions(space, 2);
    return ({ x, r, step }) => {
      lanczos.start(r);
      if (lanczos.beta <= 0) return "indefinite";
      const qr = new HessenbergQr(lanczos.beta, 2);
      for (;;) {
        const { z } = lanczos;
        const next = qr.append(lanczos.step());
        if (lanczos.beta < 0) return "indefinite";
        if (!next) return "breakdown";
        space.axpy(next.tau, directions.next(z, next.column), x);
        // The rotations give the norm that the preconditioner defines, which may be far off.
        const { c, s } = next.rotation;
        if (isPreconditioned) space.axpby(mul(c, qr.residual), lanczos.v, abs(s) ** 2, r);
        if (!step(isPreconditioned ? space.norm(r) : abs(qr.residual))) return;
      }
    };
  },
});
