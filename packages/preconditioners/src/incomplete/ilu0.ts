import {
  type DenseMatrix,
  FactorizationError,
  type Field,
  type SparseMatrix,
} from "@favard/kernels";
import { arithmeticOf, type Csr } from "@favard/kernels/internal";
import { withFullDiagonal } from "../diagonal";
import { type Built, buildPreconditioner, type Preconditioner } from "../preconditioner";
import { checkNoOverflow, layOutFactors } from "./factors";

/**
 * Gaussian elimination that drops whatever falls outside the pattern of `A` and its diagonal, but
 * for the share `relaxation` of it, which goes to the pivot.
 */
export function factorOnPattern(name: string, A: Csr, relaxation = 0): Built {
  const { full, diagonal } = withFullDiagonal(A);
  const { rows, rowPointers, colIndices } = full;
  const arithmetic = arithmeticOf(A.field);
  const data = full.data.slice();
  const inversePivots = new Float64Array(rows * arithmetic.width);
  const slotOf = new Int32Array(rows).fill(-1);
  const dropped = new Float64Array(2);
  const share = Float64Array.of(relaxation, 0);
  for (let i = 0; i < rows; i++) {
    const start = rowPointers[i];
    for (let p = start; p < rowPointers[i + 1]; p++) slotOf[colIndices[p]] = p;
    for (let p = start; p < diagonal[i]; p++) {
      const k = colIndices[p];
      arithmetic.multiply(data, p, inversePivots, k);
      for (let q = diagonal[k] + 1, end = rowPointers[k + 1]; q < end; q++) {
        const slot = slotOf[colIndices[q]];
        if (slot >= start) arithmetic.subtractProduct(data, slot, data, p, data, q);
        else if (relaxation > 0) arithmetic.addProduct(dropped, 0, data, p, data, q);
      }
    }
    if (relaxation > 0) {
      arithmetic.subtractProduct(data, diagonal[i], share, 0, dropped, 0);
      dropped.fill(0);
    }
    const pivot = arithmetic.abs(data, diagonal[i]);
    if (
      pivot <= Number.EPSILON * arithmetic.abs(full.data, diagonal[i]) ||
      1 / pivot === Infinity
    ) {
      throw new FactorizationError(`${name}: zero pivot in row ${i}`, i);
    }
    arithmetic.invert(inversePivots, i, data, diagonal[i]);
  }
  const factors = { ...full, data };
  checkNoOverflow(name, factors);
  return { nnz: colIndices.length, layOut: layOutFactors(factors, factors) };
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
export function ilu0<F extends Field>(A: SparseMatrix<F> | DenseMatrix<F>): Preconditioner<F> {
  return buildPreconditioner("ilu0", A, (csr) => factorOnPattern("ilu0", csr));
}
