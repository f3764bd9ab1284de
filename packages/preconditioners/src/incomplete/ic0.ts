import {
  ArgumentRangeError,
  type DenseMatrix,
  FactorizationError,
  type Field,
  type SparseMatrix,
} from "@favard/kernels";
import {
  arithmeticOf,
  type Csr,
  filterCsr,
  symmetryOf,
  transposeCsr,
} from "@favard/kernels/internal";
import { findDiagonal } from "../diagonal";
import { buildPreconditioner, type Preconditioner } from "../preconditioner";
import { layOutFactors } from "./factors";

/** An incomplete Cholesky factorisation. */
export interface CholeskyPreconditioner<F extends Field = Field> extends Preconditioner<F> {
  /** The factors are those of `A + shift · diag(A)`. It is 0 unless a pivot was not positive. */
  readonly shift: number;
}

/** The first shift to try; each failure doubles it. */
const FIRST_SHIFT = 2 ** -10;
/** Mirrored entries may differ by this much, as those printed to a few digits do. */
const ASYMMETRY = 1e-6;

/** Throws unless `A` is Hermitian with a positive diagonal, as a positive definite matrix is. */
function checkMayBeDefinite(name: string, A: Csr): void {
  const { width } = arithmeticOf(A.field);
  const row = findDiagonal(A).findIndex((k) => k < 0 || A.data[k * width] <= 0);
  if (row >= 0) {
    const cause = `the diagonal entry in row ${row} is not positive`;
    throw new FactorizationError(`${name}: the matrix is not positive definite: ${cause}`, row);
  }
  const expected = A.field === "real" ? "symmetric" : "hermitian";
  if (symmetryOf(A, ASYMMETRY) !== expected) {
    throw new ArgumentRangeError("A", `a ${expected} matrix for ${name}`, "one that is not");
  }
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
    if (!(LD[last * width] > 2 ** -40 * T.data[last * width])) return i;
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
    for (let shift = 0; ; shift = Math.max(2 * shift, FIRST_SHIFT)) {
      const result = factor(T, shift);
      if (typeof result === "object") {
        const upper = transposeCsr({ ...T, data: result.LD }, true);
        const layOut = layOutFactors({ ...T, data: result.L }, upper);
        return { nnz: T.colIndices.length, layOut, report: { shift } };
      }
      // By now a positive definite matrix would be diagonally dominant, and could not fail.
      if (shift > csr.rows) {
        const cause = `no shift makes the pivot in row ${result} positive`;
        throw new FactorizationError(`ic0: the matrix is not positive definite: ${cause}`, result);
      }
    }
  });
}
