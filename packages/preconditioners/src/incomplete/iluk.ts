import type { Preconditioner } from "@favard/direct";
import { buildPreconditioner, checkFraction } from "@favard/direct/internal";
import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { checkInteger, checkOptions } from "@favard/kernels/internal-checks";
import { type Csr, enlarged, RowWriter } from "@favard/kernels/internal-data";
import { Accumulator } from "../sparse/accumulator";
import { hubsOf } from "../sparse/hubs";
import { MinHeap } from "../sparse/min-heap";
import { factorOnPattern } from "./ilu0";

/** The options of `iluk`. */
export interface IlukOptions {
  /** The highest level of fill that is kept; the entries of `A` have level 0. Default 1. */
  readonly level?: number;
}

/** The options of `milu`. */
export interface MiluOptions {
  /** The highest level of fill that is kept. Default 0. */
  readonly level?: number;
  /** The share of each dropped entry that goes to the diagonal. Default 1; 0.95 is often safer. */
  readonly relaxation?: number;
}

/** `A` with zeros stored wherever elimination causes fill of at most `maxLevel`, other than by a hub. */
function withFill(A: Csr, maxLevel: number): Csr {
  if (maxLevel === 0) return A;
  const n = A.rows;
  const F = new RowWriter(n, n, A.field, 2 * A.colIndices.length);
  const w = new Accumulator(n, A.field);
  const levelOf = new Int32Array(n);
  const upperStart = new Int32Array(n);
  const due = new MinHeap();
  const isHub = hubsOf(A);
  let levels = new Int32Array(F.colIndices.length);
  for (let i = 0; i < n; i++) {
    w.load(A, i);
    w.touch(i);
    for (let t = 0; t < w.size; t++) {
      levelOf[w.indices[t]] = 0;
      due.push(w.indices[t], w.indices[t]);
    }
    while (due.size > 0) {
      const k = due.pop();
      F.push(k, w.values, k);
      levels = enlarged(levels, F.size);
      levels[F.size - 1] = levelOf[k];
      if (k === i) upperStart[i] = F.size;
      if (k >= i || levelOf[k] === maxLevel || isHub(k)) continue;
      for (let q = upperStart[k]; q < F.rowPointers[k + 1]; q++) {
        const j = F.colIndices[q];
        const level = levelOf[k] + levels[q] + 1;
        if (level > maxLevel || (w.has(j) && level >= levelOf[j])) continue;
        if (!w.has(j)) due.push(j, j);
        w.touch(j);
        levelOf[j] = level;
      }
    }
    F.endRow();
  }
  return F.finish();
}

/**
 * ILU(k), the incomplete LU factorisation that keeps fill by its level, whatever its size. A row
 * that is far longer than the others causes no fill, which would be dense.
 *
 * @throws FactorizationError if a pivot is zero.
 * @example
 * gmres(A, b, { preconditioner: iluk(A, { level: 2 }) });
 * @see Watts, "A conjugate gradient-truncated direct method for the iterative solution of the
 * reservoir simulation pressure equation" (1981)
 */
export function iluk<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: IlukOptions = {},
): Preconditioner<F> {
  checkOptions(options, { level: checkInteger });
  const { level = 1 } = options;
  return buildPreconditioner("iluk", A, (csr) => factorOnPattern("iluk", withFill(csr, level)));
}

/**
 * Modified incomplete LU, which adds what it drops to the diagonal, so that `L U` has the row sums
 * of `A`. On diffusion problems that takes the condition number from `h⁻²` to about `h⁻¹`.
 *
 * @throws FactorizationError if a pivot is zero.
 * @example
 * cg(A, b, { preconditioner: milu(A) });
 * @see Gustafsson, "A class of first order factorization methods" (1978)
 */
export function milu<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: MiluOptions = {},
): Preconditioner<F> {
  checkOptions(options, { level: checkInteger, relaxation: checkFraction });
  const { level = 0, relaxation = 1 } = options;
  return buildPreconditioner("milu", A, (csr) =>
    factorOnPattern("milu", withFill(csr, level), relaxation),
  );
}
