import type { CommonField, DenseMatrix, Field, SparseMatrix, TunedOperator } from "@favard/kernels";
import { checkOptions } from "@favard/kernels/internal-checks";
import { asSquare, asymmetryError, type Input } from "../input/input";
import { epsilonOf, type Shape, shapeOf } from "../numeric/eliminate";
import { type Factorization, factorOnce } from "../result/factorization";
import type { Inertia } from "../result/pivots";
import { balanceDiagonal } from "../scaling/equilibrate";
import { type EliminationOptions, eliminationChecks } from "../square/options";
import { type Design, planElimination, type SquarePlan } from "../square/plan";
import { type Analysis, analyzeSquare } from "../symbolic/analysis";

/**
 * The options of `sparseCholesky`. By default, `zeroPivots` is `"throw"`. `"replace"` suits the
 * Laplacian of a graph; other semidefinite matrices may need the pivoting of `sparseLdl`.
 */
export type SparseCholeskyOptions = EliminationOptions;

/** `A = Rᴴ R`, where `R` is triangular but for the order of its columns. */
export interface SparseCholesky<F extends Field = Field> extends Factorization<F> {
  readonly inertia: Inertia;
  /** `R⁻¹`. If `A` is `BᴴB`, it is an exact preconditioner of `lsmr` for `B`. Its `multiply` also takes many vectors as a matrix. */
  readonly inverseFactor: {
    multiply<G extends Field>(X: DenseMatrix<G>): DenseMatrix<CommonField<F, G>>;
  } & TunedOperator<F>;
  refactor<G extends Field>(A: SparseMatrix<G> | DenseMatrix<G>): SparseCholesky<G>;
}

/** A pivot of up to this many units of rounding has no correct digit. */
const LOST = 4;

function designOf(input: Input, options: SparseCholeskyOptions, previous?: Analysis): Design {
  if (!input.traits.mirroring.isHermitian)
    throw asymmetryError(input, input.A.field === "real" ? "symmetric" : "Hermitian");
  return designOn(
    shapeOf(input),
    analyzeSquare(input, options.ordering, undefined, previous),
    options,
  );
}

/** It is made apart from the matrix, which it must not keep alive. */
function designOn(shape: Shape, analysis: Analysis, options: SparseCholeskyOptions): Design {
  return {
    name: "sparseCholesky",
    shape,
    analysis,
    rulesOf(input, entry) {
      const negligible = options.zeroPivots === "replace" ? undefined : LOST * epsilonOf(entry);
      return { isHermitian: true, threshold: 0, negligible, ...balanceDiagonal(input) };
    },
    renew: (input) => designOf(input, options, analysis),
  };
}

/** The plan of `sparseCholesky`, on `analysis` if that covers `input`. */
export function planCholesky(
  input: Input,
  options: SparseCholeskyOptions,
  analysis?: Analysis,
): SquarePlan {
  return planElimination(designOf(input, { ...options }, analysis), { ...options });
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
