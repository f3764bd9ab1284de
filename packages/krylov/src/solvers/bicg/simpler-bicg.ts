import { div, neg } from "@favard/kernels/internal-data";
import type { ProcessStep } from "../../basis/process";
import { TwoSidedProcess } from "../../basis/processes/two-sided-lanczos";
import { Directions } from "../../basis/projection/directions";
import { lengthOf } from "../../basis/small-matrices";
import { isNegligible, isOrthogonal } from "../../driver/breakdown";
import type { Failure } from "../../driver/method";
import { defineSolver, type Solver } from "../../driver/solver";

/**
 * Solves `A x = b` with the iterates of `bicg`, from a two-sided Lanczos basis of `A K` rather than
 * of the Krylov space `K`, as `simplerGmres` does with an orthonormal one.
 *
 * @see Duintjer Tebbens, "Modern methods for solving linear systems" (2004)
 */
export const simplerBicg: Solver = /* @__PURE__ */ defineSolver({
  options: {},
  prepare(system) {
    const { space, multiply, precondition } = system;
    const lanczos = new TwoSidedProcess(system, 1);
    const directions = new Directions(space, 2);
    const [Az, spare] = space.vectors(2);
    return ({ x, r, cycle, step }) => {
      const z = precondition(r, spare);
      multiply(z, Az);
      // A column of the Lanczos matrix is the next column of the triangular R in A Z = V R.
      let next: ProcessStep | Failure = { z, column: [lanczos.start(Az, cycle, r)] };
      for (; typeof next !== "string"; next = lanczos.step()) {
        const { column } = next;
        const [[delta], [overlap]] = space.gram([lanczos.w], [lanczos.v, r]);
        if (isNegligible(column[column.length - 1], lengthOf(column)) || isOrthogonal(delta, 1))
          return "breakdown";
        const xi = div(overlap, delta);
        space.axpy(xi, directions.next(next.z, column), x);
        space.axpy(neg(xi), lanczos.v, r);
        if (!step(space.norm(r))) return;
      }
      return next;
    };
  },
});
