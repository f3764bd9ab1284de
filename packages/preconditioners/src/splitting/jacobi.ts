import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { invertDiagonal } from "../diagonal";
import { productWith } from "../layout";
import { buildPreconditioner, type Preconditioner } from "../preconditioner";

/**
 * The inverse of the diagonal of `A`. It costs next to nothing and undoes bad scaling.
 *
 * @throws FactorizationError if a diagonal entry is zero.
 * @example
 * cg(A, b, { preconditioner: jacobi(A) });
 */
export function jacobi<F extends Field>(A: SparseMatrix<F> | DenseMatrix<F>): Preconditioner<F> {
  return buildPreconditioner("jacobi", A, (csr) => ({
    nnz: csr.rows,
    layOut: productWith(invertDiagonal("jacobi", csr)),
  }));
}
