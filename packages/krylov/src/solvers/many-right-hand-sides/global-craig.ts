import { checkBoolean } from "@favard/kernels/internal-checks";
import { abs } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { lengthOf } from "../../basis/small-matrices";
import { isNegligible } from "../../driver/breakdown";
import {
  asymmetry,
  probe,
  type StructureOptions,
  structureChecks,
} from "../../driver/claimed-structure";
import type { Cycle, GroupMethod, GroupRun } from "../../driver/method";
import type { System } from "../../driver/system";
import { type BlockOptions, type BlockSolver, defineBlockSolver } from "./block-solver";
import { blockProducts } from "./craig-products";

/** The options of `globalCraig`. */
export interface GlobalCraigOptions extends BlockOptions, StructureOptions {
  /** Says that `Aᴴ = −A`, so that no adjoint is needed or laid out. Default `false`. */
  readonly skewHermitian?: boolean;
}

/** Golub and Kahan's bidiagonalisation, with blocks for vectors. */
function globalCycle(system: System, options: GlobalCraigOptions, count: number): Cycle<GroupRun> {
  const { space } = system;
  const { forward, backward, sign } = blockProducts(system, count, options.skewHermitian);
  const [bank, W] = [space.vectors(count), space.vectors(count)];
  const spares = options.skewHermitian ? space.vectors(4) : [];

  function skewDefect(): number {
    const { gap, size } = asymmetry(space, system.multiply, -1, spares);
    return abs(gap) / size;
  }

  /** `Y ← a W + b Y`, and the norm of each column. */
  function update(a: number, b: number, Y: readonly Vec[]): number[] {
    return Y.map((y, j) => {
      space.axpby(a, W[j], b, y);
      return space.norm(y);
    });
  }

  return ({ tasks, cycle, step }) => {
    if (cycle === 0 && options.skewHermitian)
      probe("A", "a skew-Hermitian operator", options, skewDefect);
    const [U, V] = [tasks.map(({ r }) => r), bank.slice(0, tasks.length)];
    for (const v of V) space.zero(v);
    let beta = lengthOf(tasks.map(({ norm }) => norm));
    for (let [zeta, size] = [-1, 0]; ; ) {
      for (const u of U) space.scale(1 / beta, u);
      backward(U, W);
      const alpha = lengthOf(update(sign, -beta, V));
      if (isNegligible(alpha, 16 * size)) return "breakdown";
      for (const v of V) space.scale(1 / alpha, v);
      zeta *= -beta / alpha;
      const Z = forward(V, W);
      for (const [j, { x }] of tasks.entries()) space.axpy(zeta, Z[j], x);
      const norms = update(1, -alpha, U);
      beta = lengthOf(norms);
      size = Math.max(size, alpha, beta);
      if (!step(norms.map((norm) => Math.abs(zeta) * norm))) return;
    }
  };
}

// A spread at the top level would keep the method in every bundle.
function globalMethod(): GroupMethod<GlobalCraigOptions> {
  return { options: { ...structureChecks(), skewHermitian: checkBoolean }, prepare: globalCycle };
}

/**
 * Solves `A X = B` for any nonsingular `A` by Craig's method in the Frobenius inner product, with the
 * columns scaled to like norms, in fixed memory. It minimises the error and not the residual, at a
 * rate set by the square of the condition number. A step costs a block product with `A` and one with
 * `Aᴴ`.
 *
 * @throws ArgumentRangeError if `skewHermitian` is set and `A` is not.
 * @example
 * const { solutions } = globalCraig(A, [b1, b2, b3], { skewHermitian: true });
 * @see Gu and Qian, "Skew-symmetric methods for nonsymmetric linear systems with multiple right-hand
 * sides" (2009), Algorithms 2 and 4
 */
export const globalCraig: BlockSolver<GlobalCraigOptions> = /* @__PURE__ */ defineBlockSolver(
  /* @__PURE__ */ globalMethod(),
);
