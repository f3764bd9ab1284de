import { hessenberg, schur } from "@favard/eigen";
import type { DenseMatrix, Scalar } from "@favard/kernels";
import { checkScalar } from "@favard/kernels/internal-checks";
import { abs, conj, im, re } from "@favard/kernels/internal-data";
import { farEnd, smallness } from "../../basis/projection/ritz-values";
import { selectBest } from "../../basis/projection/selection";
import { columnsOf, denseOf } from "../../basis/small-matrices";
import { checkDepth } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import type { RestartOptions } from "../gmres/restarted";
import { afterPlainCycle, auxiliaryCycle, type RankOneReport } from "./auxiliary";
import { placeEigenvalues } from "./spectrum";

/** The options of `gmresPrescribedRitzValues`. */
export interface PrescribedRitzValuesOptions extends RestartOptions {
  /**
   * Where the smallest Ritz value goes, or both of a conjugate pair. A complex target takes the
   * two smallest, with its conjugate. Default: the far end of the Ritz values.
   */
  readonly target?: Scalar;
}

/** The `z` for which `H − e₁zᵀ` has its smallest eigenvalues at `target`, and the others as they were. */
function moveSmallest(H: DenseMatrix, given: Scalar | undefined): number[] {
  // A z in the left invariant subspace of some eigenvalues moves no others.
  const form = schur(H.transpose());
  const target = given ?? farEnd(form.values.toArray());
  const pair = im(target) !== 0 && H.rows > 1 ? [target, conj(target)] : [];
  const { Q, T, selected: p } = selectBest(form, smallness, Math.max(pair.length, 1));
  const single = re(target) < 0 ? -abs(target) : abs(target);
  const values = [...pair, ...Array<number>(p - pair.length).fill(single)];
  const W = Q.slice(0, Q.rows, 0, p);
  // There the problem has order p. Bordering it makes the reduction turn Wᵀe₁ into a multiple of e₁.
  const columns = [W.slice(0, 1), T.slice(0, p, 0, p)].flatMap((part) =>
    columnsOf(part.transpose()),
  );
  const reduced = hessenberg(
    denseOf(
      columns.map((column) => [0, ...column]),
      p + 1,
      "real",
    ),
  );
  const [[lead], ...small] = columnsOf(reduced.H).map((column) => column.slice(1).map(re));
  const z = placeEigenvalues(small, values).map((entry) => entry / lead);
  return [...(W.multiply(reduced.Q.slice(1, p + 1, 1, p + 1)).multiply(z) as Float64Array)];
}

/**
 * Solves a real `A x = b` on which a small eigenvalue stalls restarted GMRES. After one plain cycle
 * it starts again on `A − b yᵀ`, whose smallest Ritz value has moved and whose others have not. It
 * stores no eigenvectors. It is a heuristic, and the true residual may rise on the way.
 *
 * @example
 * const { x, y } = gmresPrescribedRitzValues(A, b, { restart: 10, target: 300 });
 * @see Duintjer Tebbens, "Modern methods for solving linear systems" (2004), DEFSHERMOR
 */
export const gmresPrescribedRitzValues: Solver<PrescribedRitzValuesOptions, RankOneReport> =
  /* @__PURE__ */ defineSolver<PrescribedRitzValuesOptions, RankOneReport>({
    options: { restart: checkDepth, target: checkScalar },
    prepare: (system, { restart, target }) =>
      auxiliaryCycle(system, { restart }, (gmres) =>
        afterPlainCycle(gmres, (H) => {
          const weights = moveSmallest(H, target);
          if (!weights.every(Number.isFinite)) return undefined;
          gmres.setWeights(weights);
          return { keepsSolution: false, denominator: 1 };
        }),
      ),
  });
