import type { Scalar } from "@favard/kernels";
import { conj, neg } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { orthonormalizeAgainst } from "../../basis/orthogonalization/gram-schmidt";
import {
  type Columns,
  combineColumns,
  forwardSubstitute,
  lengthOf,
} from "../../basis/small-matrices";
import { isNegligible } from "../../driver/breakdown";
import { randomProbe } from "../../driver/claimed-structure";
import { type BlockSolver, defineBlockSolver } from "./block-solver";
import { blockProducts } from "./craig-products";

/**
 * Factors the block `W = Q R` in place. A dependent column gives way to a random direction, so that
 * the block keeps its width, for as long as the dimension allows.
 */
function completedQr(space: VectorSpace, W: readonly Vec[], draws: { count: number }): Scalar[][] {
  return W.map((w, j) => {
    const Q = W.slice(0, Math.min(j, space.dimension));
    const column = orthonormalizeAgainst(space, Q, w);
    if (j >= space.dimension) return column.slice(0, Q.length);
    if (column.length > j) return column;
    orthonormalizeAgainst(space, Q, randomProbe(space, w, draws.count++));
    return [...column, 0];
  });
}

/** `Y ← Y − X Rᴴ` for an upper triangular `R`. */
function subtractAdjoint(
  space: VectorSpace,
  X: readonly Vec[],
  R: Columns,
  Y: readonly Vec[],
): void {
  for (const [i, y] of Y.entries()) {
    const row = R.slice(i).map((column) => neg(conj(column[i])));
    space.accumulate(row, X.slice(i), y);
  }
}

/**
 * Solves `A X = B` for any nonsingular `A` by the block form of Craig's method, in fixed memory. It
 * minimises the error of each column, in far fewer steps than `globalCraig`. A step costs a block
 * product with `A`, one with `Aᴴ`, and two QR factorisations of a block.
 *
 * @example
 * const { solutions } = blockCraig(A, [b1, b2, b3, b4]);
 * @see Gu and Qian, "Skew-symmetric methods for nonsymmetric linear systems with multiple right-hand
 * sides" (2009), Algorithm 6
 */
export const blockCraig: BlockSolver = /* @__PURE__ */ defineBlockSolver({
  options: {},
  prepare(system, _, count) {
    const { space } = system;
    const { forward, backward } = blockProducts(system, count);
    const banks = [space.vectors(count), space.vectors(count)];
    return ({ tasks, step }) => {
      const draws = { count: 0 };
      const residuals = tasks.map(({ r }) => r);
      // The residuals are U S throughout.
      let S = completedQr(space, residuals, draws);
      const width = Math.min(tasks.length, space.dimension);
      let [U, V, W] = [residuals, ...banks].map((bank) => bank.slice(0, width));
      let [B, size]: [Columns, number] = [[], 0];
      do {
        backward(U, W);
        subtractAdjoint(space, V, B, W);
        [V, W] = [W, V];
        const R = completedQr(space, V, draws);
        size = Math.max(size, ...R.map(lengthOf));
        if (R.some((column, j) => isNegligible(column[j], 16 * size))) return "breakdown";
        const Z = forward(V, W);
        const steps = S.map((column) => forwardSubstitute(R, column));
        for (const [j, { x }] of tasks.entries()) space.accumulate(steps[j], Z, x);
        subtractAdjoint(space, U, R, W);
        [U, W] = [W, U];
        B = completedQr(space, U, draws);
        S = steps.map((column) => combineColumns(B, column.map(neg)));
      } while (step(S.map(lengthOf)));
      return;
    };
  },
});
