import { abs } from "@favard/kernels/internal-data";
import { Directions } from "../../basis/projection/directions";
import { HessenbergQr } from "../../basis/projection/hessenberg-qr";
import { defineLeastSquaresSolver, type LeastSquaresSolver } from "./least-squares-solver";

/**
 * Minimises `‖b − A x‖₂` by LSQR, for `A` of any shape and rank. With no guess and no preconditioner
 * it finds the shortest such `x`. A step costs a product with `A` and one with `Aᴴ`.
 *
 * @example
 * lsqr(SparseMatrix.fromDense([[1], [1]]), [1, 3]); // x ≈ [2], criterion "normal-equations"
 * @see Paige and Saunders, "LSQR: an algorithm for sparse linear equations and sparse least
 * squares" (1982)
 */
export const lsqr: LeastSquaresSolver = /* @__PURE__ */ defineLeastSquaresSolver(
  ({ space }, process) => {
    const directions = new Directions(space, 1);
    return ({ x, step }) => {
      const qr = new HessenbergQr(1, 1);
      for (;;) {
        const z = process.stepLeft();
        const update = qr.append([process.alpha, process.beta]);
        if (!update) return;
        space.axpy(update.tau, directions.next(z, update.column), x);
        process.stepRight();
        const residual = abs(qr.residual);
        if (!step(residual, residual * process.alpha * update.rotation.c)) return;
      }
    };
  },
);
