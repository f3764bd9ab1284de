import { abs, checkBoolean, type Vec } from "@favard/kernels/internal";
import { type BlockOptions, type BlockSolver, defineBlockSolver } from "../block/block-solver";
import { isNegligible } from "../driver/breakdown";
import { lengthOf } from "../projection/small";
import { asymmetry, probe, type StructureOptions, structureChecks } from "../structure/probe";
import { blockProducts } from "./products";

/** The options of `globalCraig`. */
export interface GlobalCraigOptions extends BlockOptions, StructureOptions {
  /** Says that `Aᴴ = −A`, so that no adjoint is needed or laid out. Default `false`. */
  readonly skewHermitian?: boolean;
}

/**
 * Solves `A X = B` for any nonsingular `A` by Craig's method in the Frobenius inner product, in fixed
 * memory. It minimises the error and not the residual, at a rate set by the square of the condition
 * number. A step costs a block product with `A` and one with `Aᴴ`.
 *
 * @throws ArgumentRangeError if `skewHermitian` is set and `A` is not.
 * @example
 * const { solutions } = globalCraig(A, [b1, b2, b3], { skewHermitian: true });
 * @see Gu and Qian, "Skew-symmetric methods for nonsymmetric linear systems with multiple right-hand
 * sides" (2009), Algorithms 2 and 4
 */
export const globalCraig: BlockSolver<GlobalCraigOptions> =
  /* @__PURE__ */ defineBlockSolver<GlobalCraigOptions>({
    options: { .../* @__PURE__ */ structureChecks(), skewHermitian: checkBoolean },
    prepare(system, options, count) {
      const { space } = system;
      const { forward, backward, sign } = blockProducts(system, count, options.skewHermitian);
      const [V, W] = [space.vectors(count), space.vectors(count)];
      const spares = options.skewHermitian ? space.vectors(4) : [];
      /** `Y ← a W + b Y`, and the norm of each column. */
      const update = (a: number, b: number, Y: readonly Vec[]): number[] =>
        Y.map((y, j) => {
          space.axpby(a, W[j], b, y);
          return space.norm(y);
        });
      return ({ tasks, cycle, step }) => {
        if (cycle === 0 && options.skewHermitian) {
          probe("A", "a skew-Hermitian operator", options, () => {
            const { gap, size } = asymmetry(space, system.multiply, -1, spares);
            return abs(gap) / size;
          });
        }
        // Golub and Kahan's bidiagonalisation, with blocks for vectors.
        const U = tasks.map(({ r }) => r);
        const open = V.slice(0, U.length);
        for (const v of open) space.zero(v);
        let beta = lengthOf(tasks.map(({ norm }) => norm));
        for (let [alpha, zeta, size] = [1, -1, 0]; ; ) {
          for (const u of U) space.scale(1 / beta, u);
          backward(U, W);
          alpha = lengthOf(update(sign, -beta, open));
          if (isNegligible(alpha, 16 * size)) return "breakdown";
          for (const v of open) space.scale(1 / alpha, v);
          zeta *= -beta / alpha;
          const Z = forward(open, W);
          for (const [j, { x }] of tasks.entries()) space.axpy(zeta, Z[j], x);
          const norms = update(1, -alpha, U);
          beta = lengthOf(norms);
          size = Math.max(size, alpha, beta);
          if (!step(norms.map((norm) => Math.abs(zeta) * norm))) return;
        }
      };
    },
  });
