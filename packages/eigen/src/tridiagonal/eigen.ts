import { DenseMatrix } from "@favard/kernels";
import { checkChoice, checkOptions } from "@favard/kernels/internal";
import { ascendingOrder, selectColumns, selectEntries } from "../dense/columns";
import { unscale } from "../scaling";
import { asTridiagonal } from "./matrix";
import { iterateTridiagonal } from "./qr-iteration";

/** Options of {@link tridiagonalEigen}. */
export interface TridiagonalEigenOptions {
  /** All eigenvectors, or only the first component of each, in O(n) memory. Default: false. */
  readonly vectors?: boolean | "first";
}

/** The result of {@link tridiagonalEigen}. */
export interface TridiagonalEigenDecomposition {
  /** Ascending. */
  readonly values: Float64Array;
  /** Orthonormal columns, none with a negative first entry; with `vectors: true`. */
  readonly vectors?: DenseMatrix<"real">;
  /** The first row of those; with `vectors: "first"`. Their squares are Gauss weights. */
  readonly firstComponents?: Float64Array;
}

/**
 * The eigenvalues of a real symmetric tridiagonal matrix, and on request its eigenvectors.
 *
 * @example
 * tridiagonalEigen([2, 2], [-1]).values; // [1, 3]
 */
export function tridiagonalEigen(
  diagonal: ArrayLike<number>,
  offDiagonal: ArrayLike<number>,
  options: TridiagonalEigenOptions & { vectors: true },
): { readonly values: Float64Array; readonly vectors: DenseMatrix<"real"> };
export function tridiagonalEigen(
  diagonal: ArrayLike<number>,
  offDiagonal: ArrayLike<number>,
  options: TridiagonalEigenOptions & { vectors: "first" },
): { readonly values: Float64Array; readonly firstComponents: Float64Array };
export function tridiagonalEigen(
  diagonal: ArrayLike<number>,
  offDiagonal: ArrayLike<number>,
  options?: TridiagonalEigenOptions,
): TridiagonalEigenDecomposition;
export function tridiagonalEigen(
  diagonal: ArrayLike<number>,
  offDiagonal: ArrayLike<number>,
  options: TridiagonalEigenOptions = {},
): TridiagonalEigenDecomposition {
  const { d, e, scale } = asTridiagonal(diagonal, offDiagonal);
  checkOptions(options, {
    vectors: (name, value) => checkChoice(name, value, [true, false, "first"]),
  });
  const { vectors = false } = options;
  const n = d.length;
  const Z = DenseMatrix.zeros(vectors === true ? n : Math.min(n, vectors ? 1 : 0), n);
  for (let i = 0; i < Z.rows; i++) Z.set(i, i, 1);
  iterateTridiagonal(d, e, Z.data);
  const order = ascendingOrder(d);
  const values = unscale("diagonal", selectEntries(d, order), scale);
  if (vectors === false) return { values };
  const U = selectColumns(Z, order);
  for (let j = 0; j < n; j++) if (U.get(0, j) < 0) U.column(j).set(U.column(j).map((x) => -x));
  return vectors === true ? { values, vectors: U } : { values, firstComponents: U.data };
}
