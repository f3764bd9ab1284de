import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { arithmeticOf, type Csr, filterCsr, transposeCsr } from "@favard/kernels/internal";
import { checkMayBeDefinite, LEAST_POSITIVE, withShift } from "../definite";
import { buildPreconditioner, type Preconditioner } from "../preconditioner";
import { layOutFactors } from "./factors";

/** An incomplete Cholesky factorisation. */
export interface CholeskyPreconditioner<F extends Field = Field> extends Preconditioner<F> {
  /** The factors are those of `A + shift · diag(A)`. It is 0 unless a pivot was not positive. */
  readonly shift: number;
}

/**
 * `L D Lᴴ` on the pattern of the lower triangle `T`: the values of the unit `L` and of `L D`, or
 * the row whose pivot is not positive.
 */
function factor(T: Csr, shift: number): { L: Float64Array; LD: Float64Array } | number {
  const { rows, rowPointers, colIndices } = T;
  const arithmetic = arithmeticOf(T.field);
  const { width } = arithmetic;
  const LD = T.data.slice();
  const conjugateL = new Float64Array(LD.length);
  const slotOf = new Int32Array(rows).fill(-1);
  for (let i = 0; i < rows; i++) {
    const start = rowPointers[i];
    const last = rowPointers[i + 1] - 1;
    LD[last * width] *= 1 + shift;
    for (let p = start; p < last; p++) {
      const j = colIndices[p];
      const pivot = rowPointers[j + 1] - 1;
      slotOf[j] = p;
      for (let q = rowPointers[j]; q < pivot; q++) {
        const slot = slotOf[colIndices[q]];
        if (slot >= start) arithmetic.subtractProduct(LD, p, LD, slot, conjugateL, q);
      }
      conjugateL[p * width] = LD[p * width] / LD[pivot * width];
      if (width === 2) conjugateL[2 * p + 1] = -LD[2 * p + 1] / LD[2 * pivot];
      arithmetic.subtractProduct(LD, last, LD, p, conjugateL, p);
    }
    if (!(LD[last * width] > LEAST_POSITIVE * T.data[last * width])) return i;
    if (width === 2) LD[2 * last + 1] = 0;
  }
  if (width === 2) for (let k = 1; k < conjugateL.length; k += 2) conjugateL[k] *= -1;
  return { L: conjugateL, LD };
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
): CholeskyPreconditioner<F> {
  return buildPreconditioner<F, { shift: number }>("ic0", A, (csr) => {
    checkMayBeDefinite("ic0", csr);
    const T = filterCsr(csr, (i, j) => j <= i);
    const { factors, shift } = withShift("ic0", csr.rows, (amount) => factor(T, amount));
    const upper = transposeCsr({ ...T, data: factors.LD }, true);
    const layOut = layOutFactors({ ...T, data: factors.L }, upper);
    return { nnz: T.colIndices.length, layOut, report: { shift } };
  });
}
