import type { DenseMatrix, SparseMatrix } from "@favard/kernels";
import { asCsr } from "@favard/kernels/internal-data";
import { intsAt, kernelsOf, runInRegion } from "@favard/kernels/internal-heap";
import { binary } from "../generated/analysis";
import { allocateInts } from "../input/heap-arrays";
import { type Input, withInput } from "../input/input";

/** The most entries in a line of `length` places that does not count as dense. */
export function denseLimit(length: number): number {
  return Math.max(16, Math.floor(10 * Math.sqrt(length)));
}

/** The order of `columnMinimumDegree`. */
export function orderColumns({ arena, A, address, nnz }: Input): Int32Array {
  const { rows, cols } = A;
  const order = allocateInts(arena, cols);
  const bytes = 12 * nnz + 60 * (rows + cols) + 2 ** 16;
  const limits = { denseRow: denseLimit(cols), denseColumn: denseLimit(Math.min(rows, cols)) };
  runInRegion({ least: bytes, wanted: bytes, size: 1 }, () => ({
    kernel: kernelsOf(binary).orderColumns,
    job: { A: address, rows, cols, ...limits, order },
    work: 0,
  }));
  return intsAt(order, cols).slice();
}

/**
 * An order of the columns that keeps `R` small in `A = Q R`, and bounds the fill of LU whatever its
 * row exchanges. It is minimum degree on `AᴴA`, which it never forms. `A` need not be square.
 *
 * @example
 * const F = sparseQr(A, { ordering: columnMinimumDegree(A) });
 * @see Davis, Gilbert, Larimore and Ng, "A column approximate minimum degree ordering algorithm"
 * (2004)
 */
export function columnMinimumDegree(A: SparseMatrix | DenseMatrix): Int32Array {
  return withInput(asCsr("A", A), orderColumns);
}
