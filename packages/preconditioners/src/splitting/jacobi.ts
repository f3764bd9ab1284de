import type { Preconditioner } from "@favard/direct";
import { buildPreconditioner } from "@favard/direct/internal";
import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { productWith } from "@favard/kernels/internal-spaces";
import { invertDiagonal } from "../diagonal";
import { checkNoOptions, type NoOptions } from "../no-options";

/**
 * The inverse of the diagonal of `A`. It costs next to nothing and undoes bad scaling.
 *
 * @throws FactorizationError if a diagonal entry is zero.
 * @example
 * cg(A, b, { preconditioner: jacobi(A) });
 */
export function jacobi<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: NoOptions = {},
): Preconditioner<F> {
  checkNoOptions(options);
  return buildPreconditioner("jacobi", A, (csr) => ({
    nnz: csr.rows,
    layOut: productWith(invertDiagonal("jacobi", csr)),
  }));
}
