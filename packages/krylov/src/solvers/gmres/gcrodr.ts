import type { DenseMatrix, Scalar } from "@favard/kernels";
import { checkDense, checkLength, checkPositiveInteger } from "@favard/kernels/internal-checks";
import { mul, sub } from "@favard/kernels/internal-data";
import { gatherColumns } from "../../basis/orthogonalization/gather";
import { classical } from "../../basis/orthogonalization/gram-schmidt";
import { ArnoldiProcess, type Expand, rightPreconditioned } from "../../basis/processes/arnoldi";
import { ProjectedProblem } from "../../basis/projection/projected-problem";
import { combineColumns, lengthOf } from "../../basis/small-matrices";
import type { Failure, Run } from "../../driver/method";
import { checkDepth } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import { RecycledSpace } from "./recycled-space";
import { cycleLength, formSolution, growBasis, type RestartOptions } from "./restarted";

/** The options of `gcrodr`. */
export interface GcrodrOptions extends RestartOptions {
  /** How many of the `restart` vectors are kept from cycle to cycle. Default: a third. */
  readonly recycle?: number;
  /** The `recycled` of an earlier result, for this matrix or one near it. */
  readonly recycled?: DenseMatrix;
}

/** What `gcrodr` adds to its result. */
export interface GcrodrReport {
  /** Columns that span roughly the eigenvectors of `A M⁻¹` nearest zero. */
  recycled: DenseMatrix;
}

/**
 * Solves `A x = b` by GCRO-DR: restarted GMRES that keeps approximate eigenvectors, so that small
 * eigenvalues stop slowing it. A prepared solver carries them from one `b` to the next, and
 * `recycled` carries them to another matrix.
 *
 * @example
 * const first = gcrodr(A1, b1);
 * const second = gcrodr(A2, b2, { recycled: first.recycled });
 * @see Parks, de Sturler, Mackey, Johnson and Maiti, "Recycling Krylov subspaces for sequences of
 * linear systems" (2006)
 */
export const gcrodr: Solver<GcrodrOptions, GcrodrReport> = /* @__PURE__ */ defineSolver<
  GcrodrOptions,
  GcrodrReport
>({
  options: { restart: checkDepth, recycle: checkPositiveInteger, recycled: checkDense },
  complex: ({ recycled }) => (recycled?.field === "complex" ? "workspace" : undefined),
  prepare(system, { restart, recycle, recycled }) {
    const { space } = system;
    if (recycled) checkLength("recycled", recycled.rows, space.length, "the rows of A");
    const m = cycleLength(system, restart);
    const wanted = Math.max(0, Math.min(recycle ?? Math.min(Math.ceil(m / 3), 30), m - 2));
    const kept = new RecycledSpace(space, wanted);
    const spare = space.vector();
    const operate = rightPreconditioned(system, () => spare);
    const deflate = classical(space);
    const B: Scalar[][] = [];
    const expand: Expand = (v, w, j) => {
      const z = operate(v, w, j);
      B[j] = deflate(kept.C, w);
      return z;
    };
    const arnoldi = new ArnoldiProcess(space, expand, {
      capacity: m + 1,
      orthogonalization: "selective",
    });

    function cycle({ x, r, cycle: count, suffices, step }: Run): Failure | undefined {
      // One process may have lost its vectors to eviction, and then all start afresh.
      if (count === 0 && space.sum(kept.gains.length === 0 ? 1 : 0) > 0) {
        kept.gains = [];
        if (recycled && wanted > 0) kept.load(recycled, operate);
      }
      const { U, C, gains } = kept;
      const along = deflate(C, r);
      const projected = new ProjectedProblem(arnoldi.start(r));
      const isSolved = suffices(projected.residual);
      if (isSolved) step(projected.residual);
      const { H, failure } = growBasis(arnoldi, projected, isSolved ? 0 : m - C.length, step);
      const y = projected.solve();
      const lost = combineColumns(B, y);
      const weights = gains.map((gain, i) => mul(1 / gain, sub(along[i], lost[i] ?? 0)));
      formSolution(system, [...weights, ...y], [...U, ...arnoldi.V.slice(0, y.length)], spare, x);
      if (wanted > 0 && H.length > 0 && Number.isFinite(lengthOf(H.flat())))
        kept.update(arnoldi.V.slice(0, H.length + 1), B, H);
      return failure;
    }
    const report = (): GcrodrReport => ({ recycled: gatherColumns(space, kept.U) });
    return Object.assign(cycle, { report });
  },
});
