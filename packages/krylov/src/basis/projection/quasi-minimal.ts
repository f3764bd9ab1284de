import { abs, mul } from "@favard/kernels/internal-data";
import type { VectorSpace } from "@favard/kernels/internal-spaces";
import type { Cycle } from "../../driver/method";
import type { Process } from "../process";
import { Directions } from "./directions";
import { HessenbergQr } from "./hessenberg-qr";

/**
 * Minimises the coefficients of the residual in the basis of `process`, moving `x` at each step so
 * that the basis need not be kept. MINRES, QMR, DQGMRES and QMRIDR are this on different processes.
 *
 * @param stretch - A bound on the norm of the basis so far. Without one, the residual itself is
 * updated, for one more pass over a vector.
 */
export function quasiMinimal(space: VectorSpace, process: Process, stretch?: () => number): Cycle {
  const directions = new Directions(space, process.band);
  return ({ x, r, cycle, step }) => {
    const beta = process.start(r, cycle);
    if (typeof beta === "string") return beta;
    const qr = new HessenbergQr(beta, process.band);
    for (;;) {
      const next = process.step();
      if (typeof next === "string") return next;
      const update = qr.append(next.column);
      if (!update) return "breakdown";
      space.axpy(update.tau, directions.next(next.z, update.column), x);
      const { c, s } = update.rotation;
      if (!stretch) space.axpby(mul(c, qr.residual), process.v, abs(s) ** 2, r);
      if (!step(stretch ? stretch() * abs(qr.residual) : space.norm(r))) return;
    }
  };
}
