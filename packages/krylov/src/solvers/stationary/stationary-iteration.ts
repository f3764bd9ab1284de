import { checkNumber } from "@favard/kernels/internal-checks";
import type { SolverOptions } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";

/** The options of `stationaryIteration`. */
export interface StationaryOptions extends SolverOptions {
  /** The factor `ω` of each correction. Default 1. */
  readonly relaxation?: number;
}

/**
 * Solves `A x = b` by repeating `x ← x + ω M⁻¹ (b − A x)`, for the splitting `A = M − N` whose `M⁻¹`
 * is the preconditioner. So it is the iteration of Jacobi, Gauss–Seidel or SOR with those, and
 * Richardson's with none. It converges if the spectral radius of `I − ω M⁻¹ A` is below 1, though
 * the residual may first grow a great deal.
 *
 * @example
 * stationaryIteration(A, b, { preconditioner: jacobi(A) });
 */
export const stationaryIteration: Solver<StationaryOptions> =
  /* @__PURE__ */ defineSolver<StationaryOptions>({
    options: { relaxation: checkNumber },
    prepare({ space, multiply, precondition }, { relaxation = 1 }) {
      const [Az, spare] = space.vectors(2);
      return ({ x, r, step }) => {
        do {
          const z = precondition(r, spare);
          multiply(z, Az);
          space.axpy(relaxation, z, x);
          space.axpy(-relaxation, Az, r);
        } while (step(space.norm(r)));
      };
    },
  });
