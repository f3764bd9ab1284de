import { checkChoice, type OptionChecks } from "@favard/kernels/internal-checks";
import { IdrProcess, type IdrProcessOptions } from "../../basis/processes/idr";
import { checkKappa } from "../../basis/processes/omega";
import { complexIfShadowIs, shadowChecks } from "../../basis/processes/shadow-space";
import { quasiMinimal } from "../../basis/projection/quasi-minimal";
import type { SolverOptions } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";

/** The options of `qmridr`. */
export interface QmridrOptions extends SolverOptions, IdrProcessOptions {
  /**
   * What ends a cycle: a `"bound"` on the residual norm, which is free and the default, or the
   * `"residual"` itself, which costs a vector update a step and saves a few steps.
   */
  readonly estimate?: "bound" | "residual";
}

function qmridrChecks(): OptionChecks<Omit<QmridrOptions, keyof SolverOptions>> {
  return {
    ...shadowChecks(),
    kappa: checkKappa,
    estimate: (name, value) => checkChoice(name, value, ["bound", "residual"]),
  };
}

/**
 * Solves `A x = b` by QMRIDR(s), for any nonsingular `A`: GMRES for the first `s` steps, and then a
 * smooth descent in about `3 s` vectors. It is flexible: the preconditioner may change from step to
 * step, and a strongly varying one does best with `s` of 1 or near the number of steps.
 *
 * @see van Gijzen, Sleijpen and Zemke, "Flexible and multi-shift induced dimension reduction
 * algorithms for solving large sparse linear systems" (2015)
 */
export const qmridr: Solver<QmridrOptions> = /* @__PURE__ */ defineSolver<QmridrOptions>({
  options: /* @__PURE__ */ qmridrChecks(),
  complex: complexIfShadowIs,
  prepare(system, options) {
    const idr = new IdrProcess(system, options);
    return quasiMinimal(
      system.space,
      idr,
      options.estimate === "residual" ? undefined : () => idr.stretch,
    );
  },
});
