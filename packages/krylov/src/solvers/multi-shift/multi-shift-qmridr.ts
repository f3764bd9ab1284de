import { abs } from "@favard/kernels/internal-data";
import { IdrProcess, type IdrProcessOptions } from "../../basis/processes/idr";
import { checkKappa } from "../../basis/processes/omega";
import { complexIfShadowIs, shadowChecks } from "../../basis/processes/shadow-space";
import { Directions } from "../../basis/projection/directions";
import { HessenbergQr } from "../../basis/projection/hessenberg-qr";
import { defineMultiShiftSolver, type MultiShiftSolver, shiftColumn } from "./shifted-systems";

function checks(): ReturnType<typeof shadowChecks> & { kappa: typeof checkKappa } {
  return { ...shadowChecks(), kappa: checkKappa };
}

/**
 * Solves `(A − σ I) x = b` for each of `shifts` by QMRIDR(s), on one IDR basis. A step costs one
 * product with `A` in all, and each shift stores about `s + 6` vectors.
 *
 * @example
 * const { solutions } = multiShiftQmridr(A, b, { shifts: [0, 200, 400], s: 8 });
 * @see van Gijzen, Sleijpen and Zemke, "Flexible and multi-shift induced dimension reduction
 * algorithms for solving large sparse linear systems" (2015)
 */
export const multiShiftQmridr: MultiShiftSolver<IdrProcessOptions> =
  /* @__PURE__ */ defineMultiShiftSolver<IdrProcessOptions>({
    options: /* @__PURE__ */ checks(),
    complex: complexIfShadowIs,
    prepare(system, options, systemCount) {
      const { space } = system;
      const idr = new IdrProcess(system, options);
      const directions = Array.from({ length: systemCount }, () => new Directions(space, idr.band));
      return ({ tasks, cycle, step }) => {
        const beta = idr.start(tasks[0].r, cycle);
        const factors = tasks.map((): HessenbergQr | undefined => new HessenbergQr(beta, idr.band));
        for (;;) {
          const next = idr.step();
          if (typeof next === "string") return next;
          const estimates = tasks.map(({ x, shift, suffices, fail }, k) => {
            const qr = factors[k];
            if (!qr) return undefined;
            const update = qr.append(shiftColumn(next.column, idr.u, shift));
            const bound = idr.stretch * abs(qr.residual);
            if (!update || suffices(bound)) factors[k] = undefined;
            if (!update) return void fail("breakdown");
            space.axpy(update.tau, directions[k].next(next.z, update.column), x);
            return bound;
          });
          if (!step(estimates)) return;
        }
      };
    },
  });
