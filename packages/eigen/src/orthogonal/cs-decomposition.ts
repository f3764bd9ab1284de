import {
  ArgumentRangeError,
  ArgumentTypeError,
  type DenseMatrix,
  type Field,
} from "@favard/kernels";
import { checkInteger, checkOptions } from "@favard/kernels/internal-checks";
import { ascendingOrder, scaleColumn, selectColumns, selectEntries } from "../matrix/columns";
import { checkUnitary } from "../unitary/product-form";
import { checkSweeps, diagonalizeCs, type SweepStrategy } from "./cs-iteration";
import { reduceToCsForm } from "./cs-reduction";

/** Options of {@link csDecomposition} and `orthogonalSchur`. */
export interface CsOptions {
  /** Default: `"shifted"` for a dense matrix, `"mixed"` for Schur parameters. */
  readonly sweeps?: SweepStrategy;
}

/** Options of {@link csDecomposition}. */
export interface CsDecompositionOptions extends CsOptions {
  /** The rows of the leading block, from 0 to the order. Default: half of an even order. */
  readonly rows?: number;
  /** Its columns. Default: as many as its rows. */
  readonly cols?: number;
}

/**
 * `Z = diag(U1, U2) D diag(V1, V2)ᴴ`, with unitary `U1`, `U2`, `V1` and `V2`. If the shortest side of
 * any block is `r`, the first `r` rows and columns of the four blocks of `D` are `[C S; S −C]`, with
 * `C` and `S` diagonal. The other rows and columns of `D`, taken in order, form an identity matrix.
 */
export interface CsDecomposition<F extends Field = "real"> {
  /** The diagonal of `C`, descending. */
  readonly cosines: Float64Array;
  /** The diagonal of `S`, ascending. */
  readonly sines: Float64Array;
  readonly U1: DenseMatrix<F>;
  readonly U2: DenseMatrix<F>;
  readonly V1: DenseMatrix<F>;
  readonly V2: DenseMatrix<F>;
}

/** Throws unless `Q` is a real dense matrix that is orthogonal but for rounding. */
export function checkOrthogonal(name: string, Q: DenseMatrix): void {
  checkUnitary(name, Q);
  if (Q.field !== "real") throw new ArgumentTypeError(name, "a real matrix", "a complex one");
}

/** The decomposition, unsorted. Two symmetries bring the shortest side to the columns of the first block. */
function decompose(
  Z: DenseMatrix,
  p: number,
  q: number,
  sweeps: SweepStrategy,
): CsDecomposition<Field> {
  const m = Z.rows;
  if (Math.min(p, m - p) < Math.min(q, m - q)) {
    const { U1, U2, V1, V2, ...angles } = decompose(Z.adjoint(), q, p, sweeps);
    return { ...angles, U1: V1, U2: V2, V1: U1, V2: U2 };
  }
  if (q > m - q) {
    const swapped = selectColumns(
      Z,
      Array.from({ length: m }, (_, j) => (j + q) % m),
    );
    const { cosines, sines, U1, U2, V1, V2 } = decompose(swapped, p, m - q, sweeps);
    for (let k = 0; k < m - q; k++) scaleColumn(U2, k, -1);
    return { cosines: sines, sines: cosines, U1, U2, V1: V2, V2: V1 };
  }
  const { form, bases } = reduceToCsForm(Z, p, q);
  diagonalizeCs(form, bases, sweeps);
  return { cosines: form.a, sines: form.b, ...bases };
}

/**
 * The full CS decomposition of a real orthogonal or complex unitary matrix, split into any four blocks.
 *
 * @throws ConvergenceError if the iteration reaches its limit.
 * @example
 * const { cosines, sines, U1, V1 } = csDecomposition(Z, { rows: 5, cols: 3 });
 * @see Calvetti, Reichel and Xu, A CS decomposition for orthogonal matrices with application to
 * eigenvalue computation (2015)
 */
export function csDecomposition<F extends Field = "real">(
  Z: DenseMatrix<F>,
  options: CsDecompositionOptions = {},
): CsDecomposition<F> {
  checkUnitary("Z", Z);
  const checkSide = (name: string, value: unknown): void => checkInteger(name, value, 0, Z.rows);
  checkOptions(options, { sweeps: checkSweeps, rows: checkSide, cols: checkSide });
  const { rows = Z.rows / 2, cols = rows, sweeps = "shifted" } = options;
  if (!Number.isInteger(rows))
    throw new ArgumentRangeError(
      "Z",
      "a matrix of even order, or the option rows",
      `one of order ${Z.rows}`,
    );
  const { cosines, sines, U1, U2, V1, V2 } = decompose(Z, rows, cols, sweeps);
  const order = ascendingOrder(sines.map((sine, k) => sine / cosines[k]));
  const sorted = (basis: DenseMatrix): DenseMatrix<F> =>
    selectColumns(
      basis as DenseMatrix<F>,
      Array.from({ length: basis.cols }, (_, j) => order[j] ?? j),
    );
  return {
    cosines: selectEntries(cosines, order),
    sines: selectEntries(sines, order),
    U1: sorted(U1),
    U2: sorted(U2),
    V1: sorted(V1),
    V2: sorted(V2),
  };
}
