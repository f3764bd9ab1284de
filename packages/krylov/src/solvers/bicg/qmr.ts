import { checkInteger } from "@favard/kernels/internal-checks";
import { abs, mul, neg } from "@favard/kernels/internal-data";
import { TwoSidedProcess } from "../../basis/processes/two-sided-lanczos";
import { Directions } from "../../basis/projection/directions";
import { HessenbergQr } from "../../basis/projection/hessenberg-qr";
import { quasiMinimal } from "../../basis/projection/quasi-minimal";
import type { SolverOptions } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import type { System } from "../../driver/system";
import { type DualCycle, type DualOptions, type DualSolver, defineDualSolver } from "./dual-solver";

/** The options of `qmr`. */
export interface QmrOptions extends SolverOptions {
  /** The most steps to look ahead past a breakdown, each for six more vectors. Default 2. */
  readonly lookAhead?: number;
}

/**
 * Solves `A x = b` by the quasi-minimal residual method, for any nonsingular `A`. A step costs a
 * product with `A` and one with `Aᴴ`; a preconditioner needs its adjoint too. It restarts
 * when rounding has left its two bases orthogonal to each other.
 *
 * @see Freund and Nachtigal, "QMR: a quasi-minimal residual method for non-Hermitian linear
 * systems" (1991)
 */
export const qmr: Solver<QmrOptions> = /* @__PURE__ */ defineSolver<QmrOptions>({
  options: { lookAhead: checkInteger },
  prepare: (system, { lookAhead = 2 }) =>
    quasiMinimal(system.space, new TwoSidedProcess(system, lookAhead + 1)),
});

/** Each side of the process gives a Hessenberg matrix, and so a quasi-minimal residual iterate. */
function dualCycle(system: System, { lookAhead = 2 }: QmrOptions): DualCycle {
  const { space } = system;
  const process = new TwoSidedProcess(system, lookAhead + 1);
  const [P, Q, images] = [0, 1, 2].map(() => new Directions(space, process.band));
  const spare = space.vector();
  return (primal, dual, step) => {
    // The left vectors are those of M⁻ᴴ Aᴴ, so the second system is preconditioned from the left.
    const shadow = process.preconditionAdjoint(dual.r, spare);
    const leftQr = new HessenbergQr(space.norm(shadow), process.band);
    const rightQr = new HessenbergQr(process.start(primal.r, 0, shadow), process.band);
    for (;;) {
      const next = process.step();
      if (typeof next === "string") return next;
      const [right, left] = [rightQr.append(next.column), leftQr.append(next.left.column)];
      if (!right || !left) return "breakdown";
      space.axpy(left.tau, Q.next(next.left.z, left.column), dual.x);
      space.axpy(neg(left.tau), images.next(next.left.image, left.column), dual.r);
      space.axpy(right.tau, P.next(next.z, right.column), primal.x);
      const { c, s } = right.rotation;
      space.axpby(mul(c, rightQr.residual), process.v, abs(s) ** 2, primal.r);
      if (!step(space.norm(primal.r), space.norm(dual.r))) return;
    }
  };
}

/**
 * Solves both `A x = b` and `Aᴴ y = c` in one run of `qmr`, with no further products.
 *
 * @example
 * const [{ x }, { x: y }] = qmrDual(A, b, c).solutions;
 */
export const qmrDual: DualSolver<QmrOptions & DualOptions> = /* @__PURE__ */ defineDualSolver<
  QmrOptions & DualOptions
>({ lookAhead: checkInteger }, dualCycle);
