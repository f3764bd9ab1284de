import type { Preconditioner } from "@favard/direct";
import {
  type Built,
  buildPreconditioner,
  checkFraction,
  renumbered,
} from "@favard/direct/internal";
import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { checkInteger, checkNonNegative, checkOptions } from "@favard/kernels/internal-checks";
import {
  addCsr,
  type Csr,
  diagonalCsr,
  identityOrder,
  sparseOf,
  transposeCsr,
} from "@favard/kernels/internal-data";
import { inSequence, productWith, selection, solveWith } from "@favard/kernels/internal-spaces";
import { eliminateRows } from "../incomplete/row-elimination";
import { embed, sliceRows } from "../sparse/parts";
import type { BandOptions } from "../splitting/splittings";
import { type HessenbergSolverOptions, invertHessenberg } from "./solver";

/** The options of `lh`. The default `bandwidth` is 1, and `pivotThreshold` is for solves with `H`. */
export interface LhOptions extends BandOptions, HessenbergSolverOptions {}

/** The options of `ilh`. */
export interface IlhOptions extends LhOptions {
  /** Entries up to this share of the norm of their row are dropped. Default 1e-3. */
  readonly dropTolerance?: number;
  /** The most entries in a row of each factor, beside the pivot. Default 20. */
  readonly maxEntries?: number;
}

/** The inverse of `L H`, where row `i` of `L H` stands for row `rowOrder[i]` of `A`. */
export interface LhPreconditioner<F extends Field = Field> extends Preconditioner<F> {
  /** Lower triangular. */
  readonly L: SparseMatrix<F>;
  /** Upper triangular but for `bandwidth` subdiagonals. */
  readonly H: SparseMatrix<F>;
  readonly rowOrder: Int32Array;
}

type Report<F extends Field> = Pick<LhPreconditioner<F>, "L" | "H" | "rowOrder">;

function identity(n: number): Csr {
  return diagonalCsr(new Float64Array(n).fill(1), "real");
}

function solveWithLh<F extends Field>(
  name: string,
  [L, H]: readonly Csr[],
  rowOrder: Int32Array,
  { pivotThreshold }: LhOptions,
): Built<Report<F>> {
  try {
    return {
      nnz: L.colIndices.length + H.colIndices.length - L.rows,
      layOut: inSequence(
        productWith(selection(rowOrder)),
        solveWith(L, { part: "lower", unit: false }),
        invertHessenberg(name, H, pivotThreshold).layOut,
      ),
      report: { L: sparseOf(L), H: sparseOf(H), rowOrder: rowOrder.slice() },
    };
  } catch (error) {
    throw renumbered(error, rowOrder);
  }
}

/**
 * The factorisation `Π A = L H` by partial pivoting, with `L` unit lower triangular and `H`
 * k-Hessenberg, as the operator `A⁻¹`. The first `k` rows take no part in the elimination.
 *
 * @throws FactorizationError if `A` is singular.
 * @example
 * const { L, H, rowOrder } = lh(A, { bandwidth: 2 });
 * @see Byckling, "Preconditioning for standard and two-sided Krylov subspace methods" (2011), §6.5
 */
export function lh<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: LhOptions = {},
): LhPreconditioner<F> {
  checkOptions(options, { bandwidth: checkInteger, pivotThreshold: checkFraction });
  return buildPreconditioner<F, Report<F>>("lh", A, (csr) => {
    const n = csr.rows;
    const k = Math.min(options.bandwidth ?? 1, n);
    // Exchanging columns of the transpose exchanges rows. A zero pivot leaves nothing to eliminate.
    const rules = { pivotThreshold: 1, replacement: 0 };
    const { L, U, colOrder } = eliminateRows("lh", transposeCsr(sliceRows(csr, k, n)), rules);
    const lower = addCsr(embed(transposeCsr(U), n, k, k), identity(n));
    const H = addCsr(embed(sliceRows(csr, 0, k), n, 0, 0), embed(transposeCsr(L), n, k, 0));
    const rowOrder = identityOrder(n).map((i) => (i < k ? i : k + colOrder[i - k]));
    return solveWithLh<F>("lh", [lower, H], rowOrder, options);
  });
}

/**
 * The incomplete LH factorisation. The last `k` rows move to the top, which puts the diagonal of `A`
 * on the outermost subdiagonal of `H`. Nothing is dropped from the last `k` columns.
 *
 * @throws FactorizationError if a pivot is zero.
 * @example
 * gmres(A, b, { preconditioner: ilh(A, { bandwidth: 25, dropTolerance: 0.1, maxEntries: 5 }) });
 * @see Byckling, "Preconditioning for standard and two-sided Krylov subspace methods" (2011),
 * Algorithm 6.2
 */
export function ilh<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: IlhOptions = {},
): LhPreconditioner<F> {
  checkOptions(options, {
    bandwidth: checkInteger,
    pivotThreshold: checkFraction,
    dropTolerance: checkNonNegative,
    maxEntries: checkInteger,
  });
  const { bandwidth = 1, dropTolerance = 1e-3, maxEntries = 20 } = options;
  return buildPreconditioner<F, Report<F>>("ilh", A, (csr) => {
    const n = csr.rows;
    const k = Math.min(bandwidth, n);
    const { L, U } = eliminateRows("ilh", sliceRows(csr, 0, n - k), {
      dropTolerance,
      rowLimit: () => maxEntries,
      keepFrom: n - k,
      pivotThreshold: 0,
      describeZeroPivot: (row) => `zero pivot in row ${row}`,
    });
    const lower = addCsr(embed(identity(k), n, 0, 0), embed(L, n, k, k));
    const eliminated = addCsr(embed(identity(n - k), n, k, 0), embed(U, n, k, 0));
    const H = addCsr(embed(sliceRows(csr, n - k, n), n, 0, 0), eliminated);
    const rowOrder = identityOrder(n).map((i) => (i + n - k) % n);
    return solveWithLh<F>("ilh", [lower, H], rowOrder, options);
  });
}
