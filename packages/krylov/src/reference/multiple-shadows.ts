// Bi-CG whose residual is orthogonal to a block Krylov space of Aᴴ. That space is kept whole and
// orthonormal, without which both methods fail; so they suit small problems only.
import type { Scalar } from "@favard/kernels";
import { neg } from "@favard/kernels/internal-data";
import type { Apply, Vec } from "@favard/kernels/internal-spaces";
import { orthonormalizeAgainst } from "../basis/orthogonalization/gram-schmidt";
import { VectorList } from "../basis/orthogonalization/vector-list";
import {
  complexIfShadowIs,
  type ShadowOptions,
  ShadowSpace,
  shadowChecks,
} from "../basis/processes/shadow-space";
import { solveSmall } from "../basis/small-matrices";
import type { Cycle } from "../driver/method";
import type { SolverOptions } from "../driver/options";
import { defineSolver, type Solver } from "../driver/solver";
import type { System } from "../driver/system";
import { onTransformedSystem } from "../driver/transformed";
import { startDirections } from "../solvers/idr/gbicgstab";

/** The options of `bicgs` and `gbicg`. */
export interface MultipleShadowOptions extends SolverOptions, ShadowOptions {}

function shadowBlockCycle(
  system: System,
  options: ShadowOptions,
  usesNewest: boolean,
  apply: Apply,
): Cycle {
  const { space } = system;
  const { multiplyAdjoint, preconditionAdjoint } = system.layOutAdjoints();
  const shadow = new ShadowSpace(space, options);
  const s = shadow.vectors.length;
  const shadows = new VectorList(space, space.dimension + 2 * s);
  let [U, AU, nextU, nextAU] = [0, 1, 2, 3].map(() => space.vectors(s));
  const spare = space.vector();

  function applyAdjoint(p: Vec, w: Vec): void {
    multiplyAdjoint(p, spare);
    space.copy(preconditionAdjoint(spare, w), w);
  }

  return ({ x, r, cycle, step }) => {
    shadow.draw(cycle);
    let grade = startDirections(space, apply, r, U, AU);
    for (let j = 0; j < s; j++) space.copy(shadow.vectors[j], shadows.at(j));
    for (let start = 0; ; start += s) {
      const P = shadows.slice(start, start + grade);
      const alpha = solveSmall(space.gram(P, AU.slice(0, grade)), space.dots(P, r));
      if (!alpha) return "breakdown";
      space.accumulate(alpha, U, x);
      space.accumulate(alpha.map(neg), AU, r);
      if (!step(space.norm(r))) return;
      if (grade < s) return "breakdown";
      // Pᴴ A v is (Aᴴ P)ᴴ v, so the products that extend the shadow space also test v.
      for (const [j, p] of P.entries()) applyAdjoint(p, shadows.at(start + s + j));
      const images = shadows.slice(start + s, start + 2 * s);
      const old = space.gram(images, U);
      const fresh = [r, ...nextAU];
      const tests: Scalar[][] = [];
      for (let j = 0; j < s; j++) {
        tests.push(space.dots(images, fresh[j]));
        const newest = usesNewest ? j : 0;
        const beta = solveSmall([...tests.slice(0, newest), ...old.slice(newest)], tests[j]);
        if (!beta) return "breakdown";
        space.combine(
          [1, ...beta.map(neg)],
          [fresh[j], ...fresh.slice(0, newest), ...U.slice(newest)],
          nextU[j],
        );
        apply(nextU[j], nextAU[j]);
      }
      [U, AU, nextU, nextAU] = [nextU, nextAU, U, AU];
      // The last block may be short, when the shadow space has become the whole space.
      for (grade = 0; grade < s; grade++) {
        const k = start + s + grade;
        if (orthonormalizeAgainst(space, shadows.slice(0, k), shadows.at(k)).length === k) break;
      }
      if (grade === 0) return "breakdown";
    }
  };
}

/**
 * Solves `A x = b` by Bi-CG(s), biconjugate gradients with `s` shadow residuals. It ends within
 * `n / s` steps in exact arithmetic, and is unstable in floating point.
 *
 * @see Sleijpen, Sonneveld and van Gijzen, "Bi-CGSTAB as an induced dimension reduction method" (2010)
 */
export const bicgs: Solver<MultipleShadowOptions> =
  /* @__PURE__ */ defineSolver<MultipleShadowOptions>({
    options: /* @__PURE__ */ shadowChecks(),
    complex: complexIfShadowIs,
    prepare: (system, options) =>
      onTransformedSystem(system, (apply) => shadowBlockCycle(system, options, false, apply)),
  });

/**
 * Solves `A x = b` by GBi-CG(s): `bicgs` that builds each direction from the newest vectors, and is
 * more stable. `gbicgstab` is its practical form.
 *
 * @see Tanio and Sugihara, "GBi-CGSTAB(s, L): IDR(s) with higher-order stabilization
 * polynomials" (2010)
 */
export const gbicg: Solver<MultipleShadowOptions> =
  /* @__PURE__ */ defineSolver<MultipleShadowOptions>({
    options: /* @__PURE__ */ shadowChecks(),
    complex: complexIfShadowIs,
    prepare: (system, options) =>
      onTransformedSystem(system, (apply) => shadowBlockCycle(system, options, true, apply)),
  });
