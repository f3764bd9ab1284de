import { neg } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { orthonormalizeAgainst } from "../../basis/orthogonalization/gram-schmidt";
import { type BlockSolver, defineBlockSolver } from "./block-solver";

/**
 * Solves `A X = B` by block conjugate gradients, for Hermitian positive definite `A` and
 * preconditioner. A step costs a product for each right-hand side, and the steps are fewer than
 * those of `cg`. Dependent right-hand sides do no harm: the block shrinks.
 *
 * @example
 * const { solutions } = blockCg(A, [b1, b2, b3], { preconditioner: ic0(A) });
 * @see O'Leary, "The block conjugate gradient algorithm and related methods" (1980); Ji and Li, "A
 * breakdown-free block conjugate gradient method" (2017)
 */
export const blockCg: BlockSolver = /* @__PURE__ */ defineBlockSolver({
  options: {},
  prepare({ space, multiply, precondition }, _, count) {
    const [banks, images, spare] = [
      [space.vectors(count), space.vectors(count)],
      space.vectors(count),
      space.vector(),
    ];
    return ({ tasks, step }) => {
      // The directions, with Pᴴ A P = I, and their images.
      let [P, Q]: Vec[][] = [[], []];
      do {
        const fresh = banks.reverse()[0];
        let size = 0;
        for (const { r } of tasks) {
          const z = precondition(r, spare);
          space.combine([1, ...space.dots(Q, z).map(neg)], [z, ...P], fresh[size]);
          if (orthonormalizeAgainst(space, fresh.slice(0, size), fresh[size]).length > size) size++;
        }
        if (size === 0) return "breakdown";
        [P, Q] = [fresh.slice(0, size), images.slice(0, size)];
        for (let j = 0; j < size; j++) {
          multiply(P[j], Q[j]);
          const overlaps = space.dots(P.slice(0, j), Q[j]).map(neg);
          space.accumulate(overlaps, P, P[j]);
          space.accumulate(overlaps, Q, Q[j]);
          const curvature = space.realDot(P[j], Q[j]);
          if (curvature <= 0) return "indefinite";
          space.scale(1 / Math.sqrt(curvature), P[j]);
          space.scale(1 / Math.sqrt(curvature), Q[j]);
        }
        for (const [k, alpha] of space
          .gram(
            P,
            tasks.map(({ r }) => r),
          )
          .entries()) {
          space.accumulate(alpha, P, tasks[k].x);
          space.accumulate(alpha.map(neg), Q, tasks[k].r);
        }
      } while (step(tasks.map(({ r }) => space.norm(r))));
      return;
    };
  },
});
