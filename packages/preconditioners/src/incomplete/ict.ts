import type { TransformOptions } from "@favard/direct";
import {
  applyTransform,
  buildPreconditioner,
  checkLimit,
  findOrdering,
  findScaling,
  renumbered,
  transformChecks,
  undoTransform,
} from "@favard/direct/internal";
import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { checkNonNegative, checkOptions } from "@favard/kernels/internal-checks";
import {
  arithmeticOf,
  type Csr,
  filterCsr,
  RowWriter,
  sortRows,
} from "@favard/kernels/internal-data";
import { adjointOf, inSequence, solveWith } from "@favard/kernels/internal-spaces";
import { checkMayBeDefinite, LEAST_POSITIVE, withShift } from "../definite";
import { findDiagonal } from "../diagonal";
import { Accumulator } from "../sparse/accumulator";
import type { CholeskyPreconditioner } from "./ic0";
import { type DropOptions, rowLimitFor } from "./ilut";

/** The options of `ict`. The default ordering is `"rcm"`. */
export interface IctOptions extends DropOptions, Pick<TransformOptions, "ordering"> {}

/**
 * `Uᴴ U` for the upper triangle `T` with a unit diagonal, or the row whose pivot is not positive.
 * Each finished row waits in the list of the next column in which it has an entry.
 */
function factor(
  T: Csr,
  shift: number,
  floor: number,
  limitOf: (row: number) => number,
): Csr | number {
  const n = T.rows;
  const { width } = arithmeticOf(T.field);
  const U = new RowWriter(n, n, T.field, 2 * T.colIndices.length);
  const w = new Accumulator(n, T.field);
  const waiting = new Int32Array(n).fill(-1);
  const nextWaiting = new Int32Array(n);
  const cursor = new Int32Array(n);
  const conjugate = new Float64Array(2);
  function advance(row: number): void {
    if (++cursor[row] === U.rowPointers[row + 1]) return;
    const column = U.colIndices[cursor[row]];
    nextWaiting[row] = waiting[column];
    waiting[column] = row;
  }
  for (let i = 0; i < n; i++) {
    w.load(T, i);
    w.values[i * width] += shift;
    while (waiting[i] >= 0) {
      const k = waiting[i];
      waiting[i] = nextWaiting[k];
      conjugate[0] = U.data[cursor[k] * width];
      if (width === 2) conjugate[1] = -U.data[2 * cursor[k] + 1];
      w.subtract(conjugate, 0, U, cursor[k], U.rowPointers[k + 1]);
      advance(k);
    }
    const pivot = w.values[i * width];
    if (!(pivot > LEAST_POSITIVE)) return i;
    const others = w.indices.subarray(1, w.size);
    const kept = w.keepLargest(others, others.length, floor, limitOf(i));
    others.subarray(0, kept).sort();
    cursor[i] = U.size;
    w.writeTo(U, w.indices, kept + 1);
    const scale = 1 / Math.sqrt(pivot);
    for (let t = cursor[i] * width; t < U.size * width; t++) U.data[t] *= scale;
    if (width === 2) U.data[2 * cursor[i] + 1] = 0;
    U.endRow();
    advance(i);
  }
  return U.finish();
}

/**
 * The incomplete Cholesky factorisation that keeps entries by their size, for Hermitian positive
 * definite `A`. The tolerance applies once `A` is scaled to a unit diagonal. If a pivot is not
 * positive, it enlarges the diagonal until all are, and reports that as `shift`.
 *
 * @throws FactorizationError if `A` is plainly not positive definite.
 * @example
 * cg(A, b, { preconditioner: ict(A, { dropTolerance: 1e-4 }) });
 * @see Lin and Moré, "Incomplete Cholesky factorizations with limited memory" (1999)
 */
export function ict<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: IctOptions = {},
): CholeskyPreconditioner<F> {
  const { ordering: checkOrdering } = transformChecks();
  checkOptions(options, {
    dropTolerance: checkNonNegative,
    maxFill: checkLimit,
    ordering: checkOrdering,
  });
  const { dropTolerance = 1e-3, maxFill = 10, ordering = "rcm" } = options;
  return buildPreconditioner<F, { shift: number }>("ict", A, (csr, traits) => {
    checkMayBeDefinite("ict", traits);
    const { width } = arithmeticOf(csr.field);
    const scales = Float64Array.from(findDiagonal(csr), (k) => 1 / Math.sqrt(csr.data[k * width]));
    const scaled = { ...findScaling(csr, "none"), rowScales: scales, colScales: scales };
    const transform = findOrdering(csr, scaled, ordering);
    const B = sortRows(applyTransform(csr, transform));
    const T = filterCsr(B, (i, j) => j >= i);
    const limitOf = rowLimitFor(B, maxFill);
    try {
      const { factors: U, shift } = withShift("ict", csr.rows, (amount) =>
        factor(T, amount, dropTolerance, limitOf),
      );
      const backward = solveWith(U, { part: "upper", unit: false });
      const layOut = undoTransform(transform, inSequence(adjointOf(backward), backward));
      return { nnz: U.colIndices.length, layOut, report: { shift } };
    } catch (error) {
      throw renumbered(error, transform.rowOrder);
    }
  });
}
