// The direct values of `--method`.
import {
  analyzeFactorization,
  type Factorization,
  type FactorizationAnalysis,
  type FactorOptions,
  sparseCholesky,
  sparseLdl,
  sparseLu,
  sparseQr,
} from "@favard/direct";
import { isFavardError, type SparseMatrix, type Vector, withTimeLimit } from "@favard/kernels";
import {
  gmres,
  type LeastSquaresReport,
  lsmr,
  type RunOptions,
  type SolveResult,
} from "@favard/krylov";
import { UsageError } from "./failure";

interface Entry {
  /** The classes of matrix that it takes; see `classesOf`. */
  readonly needs: readonly string[];
  factor(A: SparseMatrix, options?: FactorOptions): Factorization;
}

/** The factorisations by their names on the command line. */
export const FACTORIZATIONS: Readonly<Record<string, Entry>> = {
  cholesky: { needs: ["positive-definite"], factor: sparseCholesky },
  ldl: { needs: ["hermitian", "complex-symmetric"], factor: sparseLdl },
  lu: { needs: ["general"], factor: sparseLu },
  qr: { needs: ["any-shape"], factor: sparseQr },
};

/** Runs `work`, and refuses to go on with it after `seconds`. */
export function withinSeconds<T>(seconds: number | undefined, work: () => T): T {
  try {
    return withTimeLimit(1000 * (seconds ?? Infinity), work);
  } catch (error) {
    if (!isFavardError(error) || error.code !== "FAVARD_TIME_LIMIT") throw error;
    throw new UsageError("its set-up would take longer than --time-limit");
  }
}

/** Steps of refinement beyond these repair nothing more. */
const REFINEMENT_STEPS = 20;

/** Solves with the factors `F`, and recomputes the residual. For a square matrix, GMRES refines `x` if it must. */
export function solveWithFactors(
  A: SparseMatrix,
  F: Factorization,
  b: Vector,
  options: RunOptions,
): SolveResult & Partial<LeastSquaresReport> {
  const x0 = F.solve(b);
  if (F.rank === undefined)
    return gmres(A, b, { maxIterations: REFINEMENT_STEPS, ...options, x0, preconditioner: F });
  return lsmr(A, b, { maxIterations: REFINEMENT_STEPS, ...options, x0 });
}

/** The size of the factor of `A`, unless it takes more than a few seconds to find. */
export function predictFactor(A: SparseMatrix): Omit<FactorizationAnalysis, "factor"> | undefined {
  try {
    const { factor, ...size } = withinSeconds(5, () => analyzeFactorization(A));
    return size;
  } catch (error) {
    if (isFavardError(error)) return undefined;
    throw error;
  }
}
