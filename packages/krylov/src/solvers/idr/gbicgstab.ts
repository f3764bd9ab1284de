import type { Scalar } from "@favard/kernels";
import {
  checkBoolean,
  checkPositiveInteger,
  type OptionChecks,
} from "@favard/kernels/internal-checks";
import { mul, neg } from "@favard/kernels/internal-data";
import type { Apply, Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { normalize, orthonormalizeAgainst } from "../../basis/orthogonalization/gram-schmidt";
import {
  complexIfShadowIs,
  type ShadowOptions,
  ShadowSpace,
  shadowChecks,
} from "../../basis/processes/shadow-space";
import { solveSmall } from "../../basis/small-matrices";
import type { SolverOptions } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import { onTransformedSystem } from "../../driver/transformed";
import type { BicgstablOptions } from "./bicgstabl";
import { smoothed } from "./smoothing";
import { stabilize } from "./stabilize";

/** The options of `gbicgstab`. */
export interface GbicgstabOptions extends BicgstablOptions, ShadowOptions {}

function gbicgstabChecks(): OptionChecks<Omit<GbicgstabOptions, keyof SolverOptions>> {
  return { ...shadowChecks(), l: checkPositiveInteger, smoothing: checkBoolean };
}

/**
 * Fills `U` with an orthonormal basis of the Krylov space of `r`, and `AU` with its image.
 *
 * @returns The vectors filled, which are fewer if the space ends early.
 */
export function startDirections(
  space: VectorSpace,
  apply: Apply,
  r: Vec,
  U: readonly Vec[],
  AU: readonly Vec[],
): number {
  for (let j = 0; j < U.length; j++) {
    space.copy(j === 0 ? r : AU[j - 1], U[j]);
    if (j === 0) normalize(space, U[0]);
    else if (orthonormalizeAgainst(space, U.slice(0, j), U[j]).length === j) return j;
    apply(U[j], AU[j]);
  }
  return U.length;
}

/**
 * Replaces direction `j`, at each power up to `i`, by one whose next power is orthogonal to the last
 * shadow block. It uses the newest vectors that there are; `M` and `m` test those and the residual.
 */
function renewDirection(
  space: VectorSpace,
  U: readonly Vec[][],
  r: readonly Vec[],
  i: number,
  j: number,
  M: readonly Scalar[][],
  m: readonly Scalar[],
): boolean {
  const tests = [m, ...M.slice(0, j)];
  const beta = solveSmall([...tests.slice(0, j), ...M.slice(j)], tests[j]);
  if (!beta) return false;
  for (let k = 0; k <= i; k++) {
    const fresh = [r[k], ...U[k + 1].slice(0, j)];
    space.combine(
      [1, ...beta.map(neg)],
      [fresh[j], ...fresh.slice(0, j), ...U[k].slice(j)],
      U[k][j],
    );
  }
  return true;
}

/**
 * Solves `A x = b` by GBi-CGSTAB(s, L), for any nonsingular `A`. It joins the shadow space of
 * `idrs` to the polynomials of `bicgstabl`. A step costs `s + 1` products with `A`, and storage is
 * about `(s + 1)(l + 2)` vectors.
 *
 * @example
 * gbicgstab(A, b, { s: 4, l: 2, preconditioner: ilu0(A) });
 * @see Tanio and Sugihara, "GBi-CGSTAB(s, L): IDR(s) with higher-order stabilization
 * polynomials" (2010)
 */
export const gbicgstab: Solver<GbicgstabOptions> = /* @__PURE__ */ defineSolver<GbicgstabOptions>({
  options: /* @__PURE__ */ gbicgstabChecks(),
  complex: complexIfShadowIs,
  prepare: (system, options) =>
    onTransformedSystem(system, (apply) => {
      const { space } = system;
      const { l = 2 } = options;
      const shadow = new ShadowSpace(space, options);
      const s = shadow.vectors.length;
      // U[k] is Aᵏ U[0], and r[k] is Aᵏ r[0].
      const U = Array.from({ length: l + 1 }, () => space.vectors(s));
      const powers = space.vectors(l);
      const byDirection = shadow.vectors.map((_, j) => U.map((block) => block[j]));
      return smoothed(space, options, (run) => {
        const r = [run.r, ...powers];
        shadow.draw(run.cycle);
        const grade = startDirections(space, apply, r[0], U[0], U[1]);
        const P = shadow.vectors.slice(0, grade);
        let M = space.gram(P, U[1].slice(0, grade));
        for (let i = 0, isFirst = true; ; i = (i + 1) % l, isFirst = false) {
          const m = space.dots(P, r[i]);
          for (let j = 0; j < s && !isFirst; j++) {
            if (!renewDirection(space, U, r, i, j, M, m)) return "breakdown";
            apply(U[i][j], U[i + 1][j]);
            M[j] = space.dots(P, U[i + 1][j]);
          }
          const beta = solveSmall(M, m);
          if (!beta) return "breakdown";
          space.accumulate(beta, U[0], run.x);
          for (let k = i; k >= 0; k--) space.accumulate(beta.map(neg), U[k + 1], r[k]);
          const norm = space.norm(r[0]);
          if (run.suffices(norm) || grade < s) return run.step(norm) ? "breakdown" : undefined;
          apply(r[i], r[i + 1]);
          const omega = i === l - 1 ? stabilize(space, run.x, r, byDirection) : -1;
          if (!run.step(i === l - 1 ? space.norm(r[0]) : norm)) return;
          if (omega === undefined) return "breakdown";
          M = M.map((column) => column.map((entry) => mul(neg(omega), entry)));
        }
      });
    }),
});
