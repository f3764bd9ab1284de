import type { Preconditioner } from "@favard/direct";
import { buildPreconditioner } from "@favard/direct/internal";
import {
  cholesky,
  DenseMatrix,
  FactorizationError,
  type Field,
  type SparseMatrix,
} from "@favard/kernels";
import { checkOptions } from "@favard/kernels/internal-checks";
import {
  arithmeticOf,
  asCsr,
  type Csr,
  conj,
  dataOf,
  div,
  filterCsr,
  findEntry,
  re,
} from "@favard/kernels/internal-data";
import { adjointOf, inSequence, productWith } from "@favard/kernels/internal-spaces";
import { checkMayBeDefinite, notDefinite } from "../definite";
import { thinHubs } from "../sparse/hubs";
import { columnsOf, patternOf } from "./pattern";

/** The options of `fsai`. */
export interface FsaiOptions {
  /** A matrix whose lower triangle has entries where the factor may. Default: `A`, with very long rows thinned. */
  readonly pattern?: SparseMatrix | DenseMatrix;
}

/** The last column of the inverse of the part of `A` on `indices`, which end at `row`. */
function lastColumnOfInverse(A: Csr, indices: Int32Array, row: number): Float64Array {
  const arithmetic = arithmeticOf(A.field);
  const size = indices.length;
  const block = DenseMatrix.zeros(size, size, A.field);
  for (let p = 0; p < size; p++) {
    for (let q = 0; q <= p; q++) {
      const k = findEntry(A, indices[p], indices[q]);
      if (k >= 0) arithmetic.copy(block.data, p + q * size, A.data, k);
    }
  }
  try {
    return dataOf(cholesky(block).solve(new Float64Array(size).fill(1, size - 1)));
  } catch (error) {
    if (!(error instanceof FactorizationError)) throw error;
    throw notDefinite("fsai", `the block around row ${row} is not`, row);
  }
}

/**
 * The factorised sparse approximate inverse `Gᴴ G` of a Hermitian positive definite `A`, with `G`
 * lower triangular and `G A Gᴴ` near the identity. It never breaks down on such a matrix, and
 * applying it is two products, which run on all threads.
 *
 * @throws FactorizationError if `A` turns out not to be positive definite.
 * @example
 * cg(A, b, { preconditioner: fsai(A, { pattern: A.multiply(A) }) });
 * @see Kolotilina and Yeremin, "Factorized sparse approximate inverse preconditionings I" (1993)
 */
export function fsai<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: FsaiOptions = {},
): Preconditioner<F> {
  checkOptions(options, { pattern: asCsr });
  return buildPreconditioner("fsai", A, (csr, traits) => {
    checkMayBeDefinite("fsai", traits);
    const arithmetic = arithmeticOf(csr.field);
    const pattern = options.pattern ? patternOf("pattern", options.pattern, csr) : thinHubs(csr);
    const lower = filterCsr(pattern, (i, j) => j <= i);
    const nnz = lower.colIndices.length;
    const G = { ...lower, field: csr.field, data: new Float64Array(nnz * arithmetic.width) };
    for (let i = 0; i < csr.rows; i++) {
      const indices = columnsOf(G, i);
      const y = lastColumnOfInverse(csr, indices, i);
      const root = Math.sqrt(re(arithmetic.get(y, indices.length - 1)));
      for (let t = 0; t < indices.length; t++) {
        arithmetic.set(G.data, G.rowPointers[i] + t, div(conj(arithmetic.get(y, t)), root));
      }
    }
    return { nnz, layOut: inSequence(productWith(G), adjointOf(productWith(G))) };
  });
}
