// What can be read from any Arnoldi basis, without its matrix.
import { singularValues } from "@favard/eigen";
import {
  ArgumentRangeError,
  type DenseMatrix,
  norm,
  type Scalar,
  type Vector,
} from "@favard/kernels";
import {
  checkDense,
  checkInteger,
  checkObject,
  checkOptions,
  checkScalar,
} from "@favard/kernels/internal-checks";
import { commonField, conj, im, neg, re, sub, substitute } from "@favard/kernels/internal-data";
import { columnsOf, denseOf, scaled, sumOfProducts } from "../../basis/small-matrices";
import { turnFor } from "./progressive-residual";

/**
 * Paige's measure of the loss of orthogonality of the columns of `V`, whatever their lengths: 0 if
 * they are orthogonal, and 1 if they are dependent. Zero columns are left out.
 *
 * @example
 * orthogonalityLoss(fastArnoldi(A, v, structure).extend(50).V);
 * @see Paige, "A useful form of unitary matrix obtained from any sequence of unit 2-norm n-vectors"
 * (2009)
 */
export function orthogonalityLoss(V: DenseMatrix): number {
  checkDense("V", V);
  const unit = V.slice();
  const height = unit.data.length / unit.cols;
  for (let j = 0; j < unit.cols; j++) {
    const size = norm(unit.column(j)) || 1;
    for (let i = j * height; i < (j + 1) * height; i++) unit.data[i] /= size;
  }
  const above = columnsOf(unit.adjoint().multiply(unit)).map((column, j) => column.slice(0, j));
  const withDiagonal = above.map((column) => [...column, 1]);
  const [U, shifted] = [above, withDiagonal].map((columns) => denseOf(columns, V.cols, V.field));
  return singularValues(substitute(shifted, "upper", U))[0] ?? 0;
}

/** The options of `progressiveResiduals`. */
export interface ProgressiveResidualsOptions {
  /** The `δ` of `(A − δ I) x = v`. Default 0. */
  readonly shift?: Scalar;
}

/** What GMRES for `(A − δ I) x = v` would do on a basis of `k` steps, if that is orthonormal. */
export interface ProgressiveResiduals {
  /** The relative residual norm at the start and after each step. */
  readonly norms: Float64Array;
  /** The last residual, scaled to norm 1. */
  readonly direction: Vector;
  /** The unitary factor of `H − δ I`, of order `k + 1`, for a triangular one with positive diagonal. */
  readonly Q: DenseMatrix;
  /**
   * The 2-norm of the part of `Q` in rows up to `row` and columns from `column` on, for
   * `row ≤ column`. Times `‖(Hₖ − δ I)⁻¹‖₂`, it bounds that part of `(Hₖ − δ I)⁻ᴴ`, with `Hₖ` square.
   */
  decayBound(row: number, column: number): number;
}

/**
 * The GMRES residuals for any shift from an Arnoldi basis, with no product and no solve.
 *
 * @example
 * progressiveResiduals(arnoldi(A, b).extend(30), { shift: 2 }).norms;
 * @see Beckermann, Mertens and Vandebril, "On an economic Arnoldi method for BML matrices" (2018), §2
 */
export function progressiveResiduals(
  basis: { readonly V: DenseMatrix; readonly H: DenseMatrix },
  options: ProgressiveResidualsOptions = {},
): ProgressiveResiduals {
  checkObject("basis", basis);
  checkOptions(options, { shift: checkScalar });
  const [{ V, H }, { shift = 0 }] = [basis, options];
  checkDense("basis.V", V);
  checkDense("basis.H", H);
  const k = H.cols;
  if (H.rows !== k + 1 || V.cols !== k + 1) {
    const sizes = `H of size ${H.rows}×${k} and ${V.cols} vectors`;
    throw new ArgumentRangeError("basis", "H of size (k + 1)×k and k + 1 vectors", sizes);
  }
  const norms = new Float64Array(k + 1).fill(1);
  const columns: Scalar[][] = [];
  let w: Scalar[] = [1];
  for (const [j, column] of columnsOf(H).entries()) {
    const h = column[j + 1];
    if (im(h) !== 0 || re(h) < 0)
      throw new ArgumentRangeError("basis.H", "a subdiagonal of norms", `another in column ${j}`);
    column[j] = sub(column[j], shift);
    const { sine, weight } = turnFor(sumOfProducts(w.map(conj), column), re(h));
    columns.push([...scaled(neg(conj(weight)), w), sine]);
    w = [...scaled(sine, w), weight];
    norms[j + 1] = sine * norms[j];
  }
  const field = commonField(H.field, typeof shift === "object" ? "complex" : "real");
  return {
    norms,
    direction: V.multiply(denseOf([w], k + 1, field)).column(0),
    Q: denseOf([...columns, scaled((-1) ** k, w)], k + 1, field),
    decayBound(row, column) {
      checkInteger("column", column, 0, k);
      checkInteger("row", row, 0, column);
      return row === column ? 1 : norms[column] / norms[row] || 0;
    },
  };
}
