import { abs, div, hypot, mul } from "@favard/kernels/internal-data";
import { Directions } from "../../basis/projection/directions";
import { HessenbergQr } from "../../basis/projection/hessenberg-qr";
import { defineLeastSquaresSolver, type LeastSquaresSolver } from "./least-squares-solver";

/**
 * Minimises `‖b − A x‖₂` by LSMR, for `A` of any shape and rank. It is `lsqr` with `‖Aᴴ r‖₂` falling
 * at every step, so it can stop sooner on a system with no exact solution.
 *
 * @see Fong and Saunders, "LSMR: an iterative algorithm for sparse least-squares problems" (2011)
 */
export const lsmr: LeastSquaresSolver = /* @__PURE__ */ defineLeastSquaresSolver(
  ({ space }, process) => {
    const [inner, outer] = [new Directions(space, 1), new Directions(space, 1)];
    return ({ x, step }) => {
      // B = Q R, and then Aᴴ r is minimised through the factorisation of Rᵀ with one more row.
      const [first, second] = [new HessenbergQr(1, 1), new HessenbergQr(1, 1)];
      // The second is in this unit, or its directions would have the size of ‖A‖⁻².
      const unit = process.alpha;
      // The residual is that of LSQR plus a part of this size, orthogonal to it.
      for (let gap = 0; ; ) {
        const z = process.stepLeft();
        const one = first.append([process.alpha, process.beta]);
        if (!one) return;
        const p = inner.next(z, one.column);
        process.stepRight();
        const two = second.append([
          div(one.column[one.column.length - 1], unit),
          mul(one.rotation.s, process.alpha / unit),
        ]);
        if (!two) return;
        space.axpy(two.tau, outer.next(p, two.column), x);
        gap = abs(two.rotation.s) ** 2 * hypot(gap, abs(one.tau));
        if (!step(hypot(abs(first.residual), gap), unit * abs(second.residual))) return;
      }
    };
  },
);
