import type { Scalar } from "@favard/kernels";
import { checkBoolean, checkPositiveInteger } from "@favard/kernels/internal-checks";
import { add, mul, neg } from "@favard/kernels/internal-data";
import type { VectorSpace } from "@favard/kernels/internal-spaces";
import { ArnoldiProcess, rightPreconditioned } from "../../basis/processes/arnoldi";
import { ProjectedProblem } from "../../basis/projection/projected-problem";
import { solveSmall } from "../../basis/small-matrices";
import { checkDepth } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import { cycleLength, formSolution, growBasis, type RestartOptions } from "./restarted";
import { WINDOW, type WindowOptions } from "./truncated";

/** The options of `iom`. */
export interface IomOptions extends WindowOptions, RestartOptions {
  /** Whether each cycle ends with a least-squares step that gives the iterate of `fom`. Default `false`. */
  readonly corrected?: boolean;
  /** If set, the method looks at its residual after this many steps each time, and restarts if it rose. */
  readonly checkEvery?: number;
}

/** The Galerkin coefficients once the last vector is made orthogonal to all the others. */
function correct(
  space: VectorSpace,
  arnoldi: ArnoldiProcess,
  H: readonly Scalar[][],
  beta: number,
): Scalar[] | undefined {
  const m = H.length;
  const [V, w] = [arnoldi.V.slice(0, m), arnoldi.V.at(m)];
  const gram = space.gram(V, V);
  const last = [...Array<Scalar>(m + 1 - H[m - 1].length).fill(0), ...H[m - 1]];
  // The second pass repairs what the normal equations lose.
  for (let pass = 0; pass < 2; pass++) {
    const s = solveSmall(gram, space.dots(V, w));
    if (!s) return undefined;
    space.accumulate(s.map(neg), V, w);
    for (let i = 0; i < m; i++) last[i] = add(last[i], mul(last[m], s[i]));
  }
  const projected = new ProjectedProblem(beta, "galerkin");
  return [...H.slice(0, -1), last].every((column) => projected.append(column))
    ? projected.solve()
    : undefined;
}

/**
 * Solves `A x = b` by the incomplete orthogonalisation method: FOM on a basis that is orthogonal
 * only within a window. It suits nearly Hermitian matrices, and stores the whole basis.
 *
 * @see Saad, "Krylov subspace methods for solving large unsymmetric linear systems" (1981)
 */
export const iom: Solver<IomOptions> = /* @__PURE__ */ defineSolver<IomOptions>({
  options: {
    restart: checkDepth,
    window: checkPositiveInteger,
    corrected: checkBoolean,
    checkEvery: checkPositiveInteger,
  },
  prepare(system, { restart, window = WINDOW, corrected = false, checkEvery = Infinity }) {
    const { space } = system;
    const m = cycleLength(system, restart);
    const spare = space.vector();
    const arnoldi = new ArnoldiProcess(
      space,
      rightPreconditioned(system, () => spare),
      { capacity: m + 1, window },
    );
    return ({ x, r, step }) => {
      const beta = arnoldi.start(r);
      const projected = new ProjectedProblem(beta, "galerkin");
      let checked = { size: 0, residual: Infinity };
      let [steps, hasRisen] = [0, false];
      const { H, failure } = growBasis(arnoldi, projected, m, (residual) => {
        if (!step(residual)) return false;
        if (++steps % checkEvery !== 0) return true;
        hasRisen = residual > checked.residual;
        if (!hasRisen) checked = { size: projected.size, residual };
        return !hasRisen;
      });
      const size = hasRisen ? checked.size : projected.size;
      const better =
        corrected && size > 0 ? correct(space, arnoldi, H.slice(0, size), beta) : undefined;
      formSolution(system, better ?? projected.solve(size), arnoldi.V.slice(0, size), spare, x);
      return failure;
    };
  },
});
