// Methods on the incomplete Arnoldi process, which orthogonalises against a few vectors only.
import type { Scalar } from "@favard/kernels";
import { checkPositiveInteger } from "@favard/kernels/internal-checks";
import { abs, div, mul, neg, sub } from "@favard/kernels/internal-data";
import { ArnoldiProcess, rightPreconditioned } from "../../basis/processes/arnoldi";
import { Directions } from "../../basis/projection/directions";
import { quasiMinimal } from "../../basis/projection/quasi-minimal";
import { lengthOf } from "../../basis/small-matrices";
import { isNegligible } from "../../driver/breakdown";
import { checkDepth, type SolverOptions } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import type { System } from "../../driver/system";
import { arnoldiCycle, type RestartOptions } from "./restarted";

/** The options of a truncated method. */
export interface WindowOptions extends SolverOptions {
  /** The earlier vectors against which each new one is made orthogonal. Default 10. */
  readonly window?: number;
}

/** The default of `window`. */
export const WINDOW = 10;

function slidingProcess(system: System, window = WINDOW): ArnoldiProcess {
  const spare = system.space.vector();
  return new ArnoldiProcess(
    system.space,
    rightPreconditioned(system, () => spare),
    { capacity: window + 1, window },
  );
}

/**
 * Solves `A x = b` by quasi-GMRES: GMRES on an incomplete basis, all of which is stored. Its
 * estimate can understate the residual by the root of the steps taken.
 *
 * @see Saad, "Iterative Methods for Sparse Linear Systems", chapter 6
 */
export const qgmres: Solver<WindowOptions & RestartOptions> = /* @__PURE__ */ defineSolver<
  WindowOptions & RestartOptions
>({
  options: { restart: checkDepth, window: checkPositiveInteger },
  prepare: (system, { restart, window = WINDOW }) =>
    arnoldiCycle(system, "minimal", { restart, window }),
});

/**
 * Solves `A x = b` by direct quasi-GMRES, which has the iterates of `qgmres` in about `2 window`
 * vectors and never restarts. The preconditioner may change from step to step.
 *
 * @see Saad and Wu, "DQGMRES: a direct quasi-minimal residual algorithm based on incomplete
 * orthogonalization" (1996)
 */
export const dqgmres: Solver<WindowOptions> = /* @__PURE__ */ defineSolver<WindowOptions>({
  options: { window: checkPositiveInteger },
  prepare: (system, { window }) => quasiMinimal(system.space, slidingProcess(system, window)),
});

/**
 * Solves `A x = b` by the direct incomplete orthogonalisation method, which has the iterates of
 * `iom` in about `2 window` vectors. It factors `H = L U` as it goes, with no pivoting.
 *
 * @see Saad, "Iterative Methods for Sparse Linear Systems", chapter 6
 */
export const diom: Solver<WindowOptions> = /* @__PURE__ */ defineSolver<WindowOptions>({
  options: { window: checkPositiveInteger },
  prepare(system, { window }) {
    const { space } = system;
    const arnoldi = slidingProcess(system, window);
    const directions = new Directions(space, arnoldi.band - 1);
    return ({ x, r, step }) => {
      // The last subdiagonal entries of L.
      const multipliers: Scalar[] = [];
      for (let zeta: Scalar = arnoldi.start(r); ; ) {
        const { z, column } = arnoldi.step();
        const u = column.slice(0, -1);
        for (let i = 1; i < u.length; i++) u[i] = sub(u[i], mul(multipliers[i - 1], u[i - 1]));
        const pivot = u[u.length - 1];
        if (isNegligible(pivot, lengthOf(column))) return "breakdown";
        space.axpy(zeta, directions.next(z, u), x);
        const multiplier = div(column[u.length], pivot);
        if (multipliers.push(multiplier) >= arnoldi.band) multipliers.shift();
        zeta = neg(mul(multiplier, zeta));
        if (!step(abs(zeta))) return;
      }
    };
  },
});
