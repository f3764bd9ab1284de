import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { checkOptions } from "@favard/kernels/internal-checks";
import { asSquare, asymmetryError, type Input } from "../input/input";
import { type Shape, shapeOf } from "../numeric/eliminate";
import { checkFraction } from "../preconditioner";
import { type Factorization, factorOnce } from "../result/factorization";
import { balance } from "../scaling/equilibrate";
import { type EliminationOptions, eliminationChecks } from "../square/options";
import { type Design, planElimination, type SquarePlan } from "../square/plan";
import { type Analysis, analyzeSquare } from "../symbolic/analysis";

/**
 * The options of `sparseLdl`. Without `zeroPivots`, a singular matrix is factored, so that its
 * `inertia` can be read, and `solve` refuses a `b` that is not in its range.
 */
export interface SparseLdlOptions extends EliminationOptions {
  /** No entry of `L` exceeds its inverse. Larger is safer and slower; above ⅓ it counts as ⅓. Default 0.01. */
  readonly pivotThreshold?: number;
}

/** Up to this threshold, a matrix that is not zero always has a pivot. */
const MAX_THRESHOLD = 1 / 3;

function designOf(input: Input, options: SparseLdlOptions, previous?: Analysis): Design {
  const { isHermitian, isSymmetric } = input.traits.mirroring;
  if (!isHermitian && !isSymmetric) throw asymmetryError(input, "symmetric or Hermitian");
  return designOn(
    shapeOf(input),
    analyzeSquare(input, options.ordering, undefined, previous),
    options,
  );
}

function designOn(shape: Shape, analysis: Analysis, options: SparseLdlOptions): Design {
  const threshold = Math.min(options.pivotThreshold ?? 0.01, MAX_THRESHOLD);
  return {
    name: "sparseLdl",
    shape,
    analysis,
    rulesOf: (input) => ({
      isHermitian: input.traits.mirroring.isHermitian,
      threshold,
      ...balance(input, true),
    }),
    renew: (input) => designOf(input, options, analysis),
  };
}

/** The plan of `sparseLdl`, on `analysis` if that covers `input`. */
export function planLdl(input: Input, options: SparseLdlOptions, analysis?: Analysis): SquarePlan {
  return planElimination(designOf(input, { ...options }, analysis), { ...options });
}

/**
 * The factorisation `L D Lᴴ` of a sparse Hermitian matrix that need not be definite, or `L D Lᵀ` of
 * a complex symmetric one. `D` has blocks of order 1 and 2, so zeros on the diagonal do no harm.
 *
 * @throws MemoryError if the factor would exceed `maxMemory`.
 * @example
 * const F = sparseLdl(K);
 * F.inertia; // { positive, negative, zero }
 * @see Duff and Reid, "The multifrontal solution of indefinite sparse symmetric linear equations"
 * (1983)
 */
export function sparseLdl<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: SparseLdlOptions = {},
): Factorization<F> {
  checkOptions(options, { ...eliminationChecks(), pivotThreshold: checkFraction });
  return factorOnce<F>(asSquare(A), options, (input) => planLdl(input, options));
}
