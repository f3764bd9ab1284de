import type { Preconditioner } from "@favard/direct";
import { buildPreconditioner } from "@favard/direct/internal";
import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { addCsr, type Csr, scaleCsr, Traits, transposeCsr } from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import { checkMayBeDefinite, LEAST_POSITIVE, withShift } from "../definite";
import { checkNoOptions, type NoOptions } from "../no-options";
import { layOutFactors } from "./factors";
import { PatternFactorization } from "./on-pattern";

/** An incomplete Cholesky factorisation. */
export interface CholeskyPreconditioner<F extends Field = Field> extends Preconditioner<F> {
  /** The factors are those of `A + shift · diag(A)`. It is 0 unless a pivot was not positive. */
  readonly shift: number;
}

/** The unit `L` and `U = D Lᴴ`, on the pattern of `A` and its transpose. */
function factor(traits: Traits, isChecked = false): { factors: Csr; shift: number } {
  const { A } = traits;
  const factored = withArena((arena) => {
    const stored = new PatternFactorization(arena, traits);
    const isPlain = (): boolean =>
      traits.mirroring.isHermitian && traits.pattern.hasSymmetricPattern;
    if (!stored.hasDiagonal || !(isChecked || isPlain())) return undefined;
    return withShift("ic0", A.rows, (share) => {
      // A diagonal entry that is not positive fails the first try.
      if (share > 0) checkMayBeDefinite("ic0", traits);
      return stored.factor({ isCholesky: true, share, least: LEAST_POSITIVE });
    });
  });
  if (factored) return factored;
  // Mirrored entries may differ by a file's rounding, and a stored zero may have no mirror.
  checkMayBeDefinite("ic0", traits);
  return factor(new Traits(addCsr(A, scaleCsr(transposeCsr(A), 0))), true);
}

/**
 * The incomplete Cholesky factorisation with no fill, for Hermitian positive definite `A`. If a
 * pivot is not positive, it enlarges the diagonal until all are, and reports that as `shift`.
 *
 * @throws FactorizationError if `A` is plainly not positive definite.
 * @example
 * cg(A, b, { preconditioner: ic0(A) });
 * @see Manteuffel, "An incomplete factorization technique for positive definite linear systems" (1980)
 */
export function ic0<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: NoOptions = {},
): CholeskyPreconditioner<F> {
  checkNoOptions(options);
  return buildPreconditioner<F, { shift: number }>("ic0", A, (csr, traits) => {
    const { factors, shift } = factor(traits);
    return {
      nnz: (factors.colIndices.length + csr.rows) / 2,
      layOut: layOutFactors(factors, factors),
      report: { shift },
    };
  });
}
