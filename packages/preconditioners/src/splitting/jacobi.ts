import {
  type DenseMatrix,
  FactorizationError,
  type Field,
  type SparseMatrix,
} from "@favard/kernels";
import { arithmeticOf, diagonalCsr, layOutSparse, transposeCsr } from "@favard/kernels/internal";
import { findDiagonal } from "../diagonal";
import { buildPreconditioner, type Preconditioner } from "../preconditioner";

/**
 * The inverse of the diagonal of `A`. It costs next to nothing and undoes bad scaling.
 *
 * @throws FactorizationError if a diagonal entry is zero.
 * @example
 * cg(A, b, { preconditioner: jacobi(A) });
 */
export function jacobi<F extends Field>(A: SparseMatrix<F> | DenseMatrix<F>): Preconditioner<F> {
  return buildPreconditioner("jacobi", A, (csr) => {
    const arithmetic = arithmeticOf(csr.field);
    const diagonal = findDiagonal(csr);
    const inverses = new Float64Array(csr.rows * arithmetic.width);
    for (let i = 0; i < csr.rows; i++) {
      if (diagonal[i] < 0 || 1 / arithmetic.abs(csr.data, diagonal[i]) === Infinity) {
        throw new FactorizationError(`jacobi: the diagonal entry in row ${i} is zero`, i);
      }
      arithmetic.invert(inverses, i, csr.data, diagonal[i]);
    }
    const D = diagonalCsr(inverses, csr.field);
    return {
      nnz: csr.rows,
      layOut: (_, range, adjoint) => layOutSparse(adjoint ? transposeCsr(D, true) : D, range),
    };
  });
}
