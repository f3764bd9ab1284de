import { schur } from "@favard/eigen";
import type { Scalar } from "@favard/kernels";
import { checkArray, checkInteger } from "@favard/kernels/internal-checks";
import { mul, sub } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { orthonormalizeAgainst } from "../../basis/orthogonalization/gram-schmidt";
import { ArnoldiProcess, rightPreconditioned } from "../../basis/processes/arnoldi";
import { ProjectedProblem } from "../../basis/projection/projected-problem";
import { farEnd, smallness, squarePart } from "../../basis/projection/ritz-values";
import { selectBest } from "../../basis/projection/selection";
import { type Columns, columnsOf, combineColumns, solveColumns } from "../../basis/small-matrices";
import { checkDepth } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import { cycleLength, growBasis, type RestartOptions } from "./restarted";

/** The options of `gmresDeflationPreconditioned`. */
export interface DeflationOptions extends RestartOptions {
  /**
   * How many Ritz vectors to add after cycles 1, 2, …; one more where that keeps a conjugate pair
   * whole. Each stores two vectors. Default: a fifth of `restart` after each of five cycles.
   */
  readonly vectorsPerCycle?: ArrayLike<number>;
}

/**
 * Solves `A x = b` by restarted GMRES under the right preconditioner `I + U (λ T⁻¹ − I) Uᴴ`, where
 * `T = Uᴴ A U`. The first cycles add their smallest Ritz vectors to `U`, which moves those eigenvalues
 * to `λ`, the far end of the spectrum.
 *
 * @example
 * gmresDeflationPreconditioned(A, b, { restart: 25, vectorsPerCycle: [2, 2, 1] });
 * @see Erhel, Burrage and Pohl, "Restarted GMRES preconditioned by deflation" (1996)
 */
export const gmresDeflationPreconditioned: Solver<DeflationOptions> =
  /* @__PURE__ */ defineSolver<DeflationOptions>({
    options: {
      restart: checkDepth,
      vectorsPerCycle(name, value) {
        checkArray(name, value);
        for (let i = 0; i < value.length; i++) checkInteger(`${name}[${i}]`, value[i]);
      },
    },
    prepare(system, { restart, vectorsPerCycle }) {
      const { space, precondition } = system;
      const m = cycleLength(system, restart);
      const counts = Array.from(
        vectorsPerCycle ?? Array<number>(5).fill(Math.ceil(Math.min(m, 100) / 5)),
      );
      const capacity = counts.reduce((sum, count) => sum + Math.min(count + 1, m), 0);
      const [U, AU] = [space.vectors(capacity), space.vectors(capacity)];
      const [deflated, spare] = space.vectors(2);
      const operate = rightPreconditioned(system, () => spare);
      let [inverseT, lambda]: [Columns, number] = [[], 1];

      function deflate(v: Vec): Vec {
        const basis = U.slice(0, inverseT.length);
        const parts = space.dots(basis, v);
        const moved = combineColumns(inverseT, parts).map((entry, i) =>
          sub(mul(lambda, entry), parts[i]),
        );
        space.combine([1, ...moved], [v, ...basis], deflated);
        return deflated;
      }

      const arnoldi = new ArnoldiProcess(space, (v, w, j) => operate(deflate(v), w, j), {
        capacity: m + 1,
      });

      function enlarge(columns: Scalar[][], count: number): void {
        const H = squarePart(columns, space.field);
        if (!H || count === 0) return;
        const form = schur(H);
        if (inverseT.length === 0) lambda = farEnd(form.values.toArray());
        const { Q, selected } = selectBest(form, smallness, Math.min(count, m));
        let size = inverseT.length;
        for (const weights of columnsOf(Q).slice(0, Math.min(selected, count + 1))) {
          space.combine(weights, arnoldi.V.slice(0, m), U[size]);
          if (orthonormalizeAgainst(space, U.slice(0, size), U[size]).length === size) continue;
          operate(U[size], AU[size], size);
          size++;
        }
        const T = space.gram(U.slice(0, size), AU.slice(0, size));
        const identity = T.map((_, j) => T.map((_, i) => Number(i === j)));
        inverseT = solveColumns(T, identity) ?? inverseT;
      }

      let H: Scalar[][] = [];
      return ({ x, r, cycle, step }) => {
        if (cycle === 0) inverseT = [];
        else if (H.length === m) enlarge(H, counts[cycle - 1] ?? 0);
        const projected = new ProjectedProblem(arnoldi.start(r));
        const grown = growBasis(arnoldi, projected, m, step);
        H = grown.H;
        space.combine(projected.solve(), arnoldi.V.slice(0, projected.size), x);
        space.copy(precondition(deflate(x), x), x);
        return grown.failure;
      };
    },
  });
