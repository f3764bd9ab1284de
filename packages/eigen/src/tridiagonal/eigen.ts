import { DenseMatrix } from "@favard/kernels";
import { checkChoice, checkOptions } from "@favard/kernels/internal-checks";
import { ascendingOrder, selectColumns, selectEntries } from "../matrix/columns";
import { scaleBy, unscale } from "../scaling";
import { accumulate } from "./accumulate";
import { divideAndConquer, type EndRows } from "./divide";
import { LEAF_ORDER, type LeafFactor, type MergeFactor } from "./factors";
import { asTridiagonal } from "./matrix";
import { iterateTridiagonal } from "./qr-iteration";
import { signsOf } from "./signs";

/** Options of {@link tridiagonalEigen}. */
export interface TridiagonalEigenOptions {
  /** All eigenvectors, or only the first component of each, in O(n) memory. Default: false. */
  readonly vectors?: boolean | "first";
  /**
   * Divide and conquer takes O(n log n) operations, or O(n²) with all vectors, and its errors are
   * small beside the norm. The QR iteration takes O(n²), or O(n³), but on a graded matrix usually
   * finds tiny values and components to many digits. Default: the quicker for the order.
   */
  readonly method?: "auto" | "qr" | "divide-and-conquer";
}

/** The result of {@link tridiagonalEigen}. */
export interface TridiagonalEigenDecomposition {
  /** Ascending. */
  readonly values: Float64Array;
  /**
   * Orthonormal columns; with `vectors: true`. Their first entries are positive, or would be but
   * for rounding. Only a vector that is negligible at both ends has an arbitrary sign.
   */
  readonly vectors?: DenseMatrix<"real">;
  /** The first row of those; with `vectors: "first"`. Their squares are Gauss weights. */
  readonly firstComponents?: Float64Array;
}

/** Without vectors, the QR iteration is the quicker up to about this order. */
const QR_ORDER = 400;

/** The eigenvalues in `d`, unsorted, and a way to the eigenvectors in any order. */
interface Solution extends EndRows {
  vectors(order: Int32Array, signs: Float64Array): DenseMatrix<"real">;
}

function solveByQr(d: Float64Array, e: Float64Array, rows: number): Solution {
  const Z = DenseMatrix.zeros(rows, d.length);
  for (let i = 0; i < rows; i++) Z.set(i, i, 1);
  iterateTridiagonal(d, e, Z.data);
  const row = (i: number): Float64Array => d.map((_, j) => (rows > 0 ? Z.data[i + j * rows] : 0));
  function vectors(order: Int32Array, signs: Float64Array): DenseMatrix<"real"> {
    const U = selectColumns(Z, order);
    for (const [j, sign] of signs.entries()) scaleBy(U.column(j), sign);
    return U;
  }
  return { first: row(0), last: row(rows - 1), vectors };
}

function solveByDivision(d: Float64Array, e: Float64Array, keepsFactors: boolean): Solution {
  const factors: (LeafFactor | MergeFactor)[] = [];
  const ends = divideAndConquer(d, e, (factor) => keepsFactors && factors.push(factor));
  return { ...ends, vectors: (order, signs) => accumulate(factors, order, signs) };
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
    method: (name, value) => checkChoice(name, value, ["auto", "qr", "divide-and-conquer"]),
  });
  const { vectors = false, method = "auto" } = options;
  const n = d.length;
  const isFull = vectors === true;
  const usesQr = method === "auto" ? n <= (isFull ? LEAF_ORDER : QR_ORDER) : method === "qr";
  const solution = usesQr
    ? solveByQr(d, e, isFull ? n : Math.min(n, vectors ? 1 : 0))
    : solveByDivision(d, e, isFull);
  const order = ascendingOrder(d);
  const values = unscale("diagonal", selectEntries(d, order), scale);
  if (vectors === false) return { values };
  if (vectors === "first")
    return { values, firstComponents: selectEntries(solution.first, order).map(Math.abs) };
  return { values, vectors: solution.vectors(order, signsOf(solution, e, order)) };
}
