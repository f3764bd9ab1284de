import type { Scalar } from "@favard/kernels";
import { abs } from "@favard/kernels/internal";
import { modified, normalize } from "../basis/gram-schmidt";
import { VectorList } from "../basis/vector-list";
import { checkDepth, type SolverOptions } from "../driver/options";
import { defineSolver, type Solver } from "../driver/solver";
import { backSubstitute, HessenbergQr } from "../projection/hessenberg-qr";

/** The options of `gmres`. */
export interface GmresOptions extends SolverOptions {
  /** Steps between restarts, each of which stores a vector; `Infinity` for none. Default 30. */
  readonly restart?: number;
}

/**
 * Solves `A x = b` by the generalised minimal residual method, for any nonsingular `A`. It is
 * preconditioned on the right, so it minimises the true residual.
 *
 * @example
 * const { x, converged } = gmres(A, b, { preconditioner: ilu0(A), restart: 50 });
 * @see Saad and Schultz, "GMRES: a generalized minimal residual algorithm for solving nonsymmetric
 * linear systems" (1986)
 */
export const gmres: Solver<GmresOptions> = /* @__PURE__ */ defineSolver<GmresOptions>({
  options: { restart: checkDepth },
  prepare({ space, multiply, precondition }, { restart = 30 }) {
    const m = Math.min(restart, space.dimension);
    const V = new VectorList(space, m + 1);
    const project = modified(space);
    return ({ x, r, norm, step }) => {
      const qr = new HessenbergQr(norm);
      const R: Scalar[][] = [];
      const g: Scalar[] = [];
      let isSingular = false;
      space.scale(1 / norm, r, V.at(0));
      for (let j = 0; j < m; j++) {
        const w = V.at(j + 1);
        multiply(precondition(V.at(j), r), w);
        const next = qr.append([...project(V.slice(0, j + 1), w), normalize(space, w)]);
        isSingular = !next;
        if (!next) break;
        R.push(next.column);
        g.push(next.tau);
        if (!step(abs(qr.residual))) break;
      }
      space.combine(backSubstitute(R, g), V.slice(0, R.length), r);
      space.copy(precondition(r, x), x);
      return isSingular ? "breakdown" : undefined;
    };
  },
});
