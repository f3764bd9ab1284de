import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { addCsr, arithmeticOf, type Csr, scaleCsr, transposeCsr } from "@favard/kernels/internal";
import { checkMayBeDefinite, LEAST_POSITIVE, withShift } from "../definite";
import { findDiagonal } from "../diagonal";
import { buildPreconditioner, type Preconditioner } from "../preconditioner";
import { layOutFactors } from "./factors";

/** An incomplete Cholesky factorisation. */
export interface CholeskyPreconditioner<F extends Field = Field> extends Preconditioner<F> {
  /** The factors are those of `A + shift · diag(A)`. It is 0 unless a pivot was not positive. */
  readonly shift: number;
}

/** Whether each stored entry has its mirror stored too. */
function hasSymmetricPattern({ rows, rowPointers, colIndices }: Csr): boolean {
  const cursors = rowPointers.slice(0, rows);
  for (let i = 0; i < rows; i++) {
    for (let p = rowPointers[i], end = rowPointers[i + 1]; p < end; p++) {
      const k = colIndices[p];
      if (cursors[k] === rowPointers[k + 1] || colIndices[cursors[k]++] !== i) return false;
    }
  }
  return true;
}

/**
 * Fills `factors`, on the symmetric pattern of `A`, with the unit `L` and with `U = D Lᴴ`. Only `U`
 * is computed by elimination. It returns them, or the row whose pivot is not positive.
 */
function factor(A: Csr, diagonal: Int32Array, shift: number, factors: Csr): Csr | number {
  const { rows, rowPointers, colIndices } = A;
  const { data } = factors;
  const arithmetic = arithmeticOf(A.field);
  const { width } = arithmetic;
  // The row at full length. Fill lands where nothing reads it, which saves a test for each update.
  const row = new Float64Array(rows * width);
  // In each finished row, the entry of the column that was last reached.
  const cursors = diagonal.slice();
  for (let i = 0; i < rows; i++) {
    const middle = diagonal[i];
    const end = rowPointers[i + 1];
    for (let p = middle; p < end; p++) arithmetic.copy(row, colIndices[p], A.data, p);
    row[i * width] *= 1 + shift;
    for (let p = rowPointers[i]; p < middle; p++) {
      const k = colIndices[p];
      const mirror = ++cursors[k];
      const pivot = data[diagonal[k] * width];
      data[p * width] = data[mirror * width] / pivot;
      if (width === 2) data[2 * p + 1] = -data[2 * mirror + 1] / pivot;
      arithmetic.subtractScattered(row, data, p, factors, mirror, rowPointers[k + 1]);
    }
    if (!(row[i * width] > LEAST_POSITIVE * A.data[middle * width])) return i;
    if (width === 2) row[2 * i + 1] = 0;
    for (let p = middle; p < end; p++) arithmetic.copy(data, p, row, colIndices[p]);
  }
  return factors;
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
    const full = hasSymmetricPattern(csr) ? csr : addCsr(csr, scaleCsr(transposeCsr(csr), 0));
    const diagonal = findDiagonal(full);
    const storage = { ...full, data: new Float64Array(full.data.length) };
    const { factors, shift } = withShift("ic0", csr.rows, (amount) =>
      factor(full, diagonal, amount, storage),
    );
    return {
      nnz: (full.colIndices.length + csr.rows) / 2,
      layOut: layOutFactors(factors, factors),
      report: { shift },
    };
  });
}
