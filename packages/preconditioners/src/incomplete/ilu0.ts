import type { Preconditioner } from "@favard/direct";
import { type Built, buildPreconditioner } from "@favard/direct/internal";
import {
  type DenseMatrix,
  FactorizationError,
  type Field,
  type SparseMatrix,
} from "@favard/kernels";
import { type Csr, Traits } from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import { withFullDiagonal } from "../diagonal";
import { checkNoOptions, type NoOptions } from "../no-options";
import { checkNoOverflow, layOutFactors } from "./factors";
import { PatternFactorization } from "./on-pattern";

/** The entries of both factors; `undefined` if a diagonal entry of `A` is not stored. */
function eliminate(name: string, A: Csr, relaxation: number): Csr | undefined {
  return withArena((arena) => {
    const stored = new PatternFactorization(arena, new Traits(A));
    if (!stored.hasDiagonal) return undefined;
    const factors = stored.factor({ isCholesky: false, share: relaxation, least: Number.EPSILON });
    if (typeof factors === "object") return factors;
    throw new FactorizationError(`${name}: zero pivot in row ${factors}`, factors);
  });
}

/**
 * Gaussian elimination that drops whatever falls outside the pattern of `A` and its diagonal, but
 * for the share `relaxation` of it, which goes to the pivot.
 */
export function factorOnPattern(name: string, A: Csr, relaxation = 0): Built {
  const factors = eliminate(name, A, relaxation);
  if (!factors) return factorOnPattern(name, withFullDiagonal(A).full, relaxation);
  checkNoOverflow(name, factors);
  return { nnz: A.colIndices.length, layOut: layOutFactors(factors, factors) };
}

/**
 * The incomplete LU factorisation with no fill: `L U` equals `A` wherever `A` has an entry.
 *
 * @throws FactorizationError if a pivot is zero, which can happen though `A` is nonsingular.
 * @example
 * gmres(A, b, { preconditioner: ilu0(A) });
 * @see Meijerink and van der Vorst, "An iterative solution method for linear systems of which the
 * coefficient matrix is a symmetric M-matrix" (1977)
 */
export function ilu0<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: NoOptions = {},
): Preconditioner<F> {
  checkNoOptions(options);
  return buildPreconditioner("ilu0", A, (csr) => factorOnPattern("ilu0", csr));
}
