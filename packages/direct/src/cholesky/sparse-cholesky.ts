import type { DenseMatrix, Field, SparseMatrix, TunedOperator } from "@favard/kernels";
import { checkOptions } from "@favard/kernels/internal-checks";
import { diagonalCsr, re } from "@favard/kernels/internal-data";
import {
  inSequence,
  type LayOut,
  productWith,
  tunedOperator,
} from "@favard/kernels/internal-spaces";
import { asSquare, asymmetryError, type Input } from "../input/input";
import { epsilonOf, shapeOf } from "../numeric/eliminate";
import type { Factorization } from "../numeric/factorization";
import type { Inertia } from "../numeric/pivots";
import {
  type EliminationOptions,
  eliminationChecks,
  type Finished,
  factorOnce,
  type Plan,
  planElimination,
  type RulesOf,
} from "../numeric/square";
import { upperInverseOf } from "../numeric/sweeps";
import { balanceDiagonal } from "../scaling/equilibrate";
import { type Analysis, analyzeSquare } from "../symbolic/analysis";

/**
 * The options of `sparseCholesky`. By default, `zeroPivots` is `"throw"`. `"replace"` suits the
 * Laplacian of a graph; other semidefinite matrices may need the pivoting of `sparseLdl`.
 */
export type SparseCholeskyOptions = EliminationOptions;

/** `A = Rᴴ R`, where `R` is triangular but for the order of its columns. */
export interface SparseCholesky<F extends Field = Field> extends Factorization<F> {
  readonly inertia: Inertia;
  /** `R⁻¹`. If `A` is `BᴴB`, it is an exact preconditioner of `lsmr` for `B`. */
  readonly inverseFactor: TunedOperator<F>;
  refactor<G extends Field>(A: SparseMatrix<G> | DenseMatrix<G>): SparseCholesky<G>;
}

/** A pivot of up to this many units of rounding has no correct digit. */
const LOST = 4;

function addInverseFactor(F: Factorization, { factor, pivots }: Finished): void {
  const layOut: LayOut = (domain, range, adjoint) => {
    const roots = Float64Array.from(
      { length: F.rows },
      (_, k) => 1 / Math.sqrt(re(pivots().entry(k)) || 1),
    );
    return inSequence(productWith(diagonalCsr(roots, "real")), upperInverseOf(factor))(
      domain,
      range,
      adjoint,
    );
  };
  Object.assign(F, { inverseFactor: tunedOperator(F, { layOut }) });
}

/** The plan of `sparseCholesky`, on `analysis` if there is one already. */
export function planCholesky(
  input: Input,
  options: SparseCholeskyOptions,
  analysis?: Analysis,
): Plan {
  const checkHermitian = (matrix: Input): void => {
    if (!matrix.traits.mirroring.isHermitian)
      throw asymmetryError(matrix, matrix.A.field === "real" ? "symmetric" : "Hermitian");
  };
  const { zeroPivots } = options;
  const rulesOf: RulesOf = (matrix, entry) => {
    checkHermitian(matrix);
    const negligible = zeroPivots === "replace" ? undefined : LOST * epsilonOf(entry);
    return { isHermitian: true, threshold: 0, negligible, ...balanceDiagonal(matrix) };
  };
  checkHermitian(input);
  return planElimination(
    "sparseCholesky",
    shapeOf(input),
    analysis ?? analyzeSquare(input, options.ordering),
    { ...options },
    rulesOf,
    addInverseFactor,
  );
}

/**
 * The Cholesky factorisation of a sparse Hermitian positive definite matrix. The two triangles of
 * `A` may differ by rounding errors.
 *
 * @throws FactorizationError if `A` is not positive definite; its `row` is that of the pivot.
 * @throws MemoryError if the factor would exceed `maxMemory`, before it is computed.
 * @example
 * const x = sparseCholesky(A).solve(b);
 * @see Liu, "The multifrontal method for sparse matrix solution: theory and practice" (1992)
 */
export function sparseCholesky<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: SparseCholeskyOptions = {},
): SparseCholesky<F> {
  checkOptions(options, eliminationChecks());
  return factorOnce<F>(asSquare(A), options, (input) =>
    planCholesky(input, options),
  ) as SparseCholesky<F>;
}
