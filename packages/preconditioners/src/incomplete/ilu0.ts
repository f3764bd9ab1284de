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

/** A function for the sum of the fill that row `i` of `factors` drops, once its multipliers are in. */
function droppedFill(
  { rows, field, rowPointers, colIndices, data }: Csr,
  diagonal: Int32Array,
): (i: number) => Float64Array {
  const arithmetic = arithmeticOf(field);
  const lastRow = new Int32Array(rows).fill(-1);
  const sum = new Float64Array(2);
  return (i) => {
    sum.fill(0);
    for (let p = rowPointers[i]; p < rowPointers[i + 1]; p++) lastRow[colIndices[p]] = i;
    for (let p = rowPointers[i]; p < diagonal[i]; p++) {
      for (let q = diagonal[colIndices[p]] + 1; q < rowPointers[colIndices[p] + 1]; q++) {
        if (lastRow[colIndices[q]] !== i) arithmetic.addProduct(sum, 0, data, p, data, q);
      }
    }
    return sum;
  };
}

/**
 * Gaussian elimination that drops whatever falls outside the pattern of `A` and its diagonal, but
 * for the share `relaxation` of it, which goes to the pivot.
 */
export function factorOnPattern(name: string, A: Csr, relaxation = 0): Built {
  const { full, diagonal } = withFullDiagonal(A);
  const { rows, rowPointers, colIndices } = full;
  const arithmetic = arithmeticOf(A.field);
  const data = new Float64Array(full.data.length);
  const factors = { ...full, data };
  const inversePivots = new Float64Array(rows * arithmetic.width);
  // The row at full length. Fill lands where nothing reads it, which saves a test for each update.
  const row = new Float64Array(rows * arithmetic.width);
  const share = Float64Array.of(relaxation, 0);
  const dropped = relaxation > 0 ? droppedFill(factors, diagonal) : undefined;
  for (let i = 0; i < rows; i++) {
    const start = rowPointers[i];
    const end = rowPointers[i + 1];
    for (let p = start; p < end; p++) arithmetic.copy(row, colIndices[p], full.data, p);
    for (let p = start; p < diagonal[i]; p++) {
      const k = colIndices[p];
      arithmetic.multiply(row, k, inversePivots, k);
      arithmetic.subtractScattered(row, row, k, factors, diagonal[k] + 1, rowPointers[k + 1]);
    }
    for (let p = start; p < end; p++) arithmetic.copy(data, p, row, colIndices[p]);
    if (dropped) arithmetic.subtractProduct(data, diagonal[i], share, 0, dropped(i), 0);
    const pivot = arithmetic.abs(data, diagonal[i]);
    if (
      pivot <= Number.EPSILON * arithmetic.abs(full.data, diagonal[i]) ||
      1 / pivot === Infinity
    ) {
      throw new FactorizationError(`${name}: zero pivot in row ${i}`, i);
    }
    arithmetic.invert(inversePivots, i, data, diagonal[i]);
  }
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
