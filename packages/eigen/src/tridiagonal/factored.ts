import { ComplexVector } from "@favard/kernels";
import { checkInteger } from "@favard/kernels/internal-checks";
import { ascendingOrder, selectEntries } from "../matrix/columns";
import { type SquareOperator, squareOperator } from "../operator";
import { scaleBy, scaleToUnit, unscale } from "../scaling";
import { divideAndConquer } from "./divide";
import type { Factor } from "./factors";
import { asTridiagonal } from "./matrix";
import { signsOf } from "./signs";

/** An orthogonal matrix of eigenvectors that is never formed. A product costs O(n log n). */
export interface FactoredEigenvectors extends SquareOperator<"real"> {
  /** Eigenvector `j`, at the cost of a product. */
  column(j: number): Float64Array;
}

/** The result of {@link factoredTridiagonalEigen}. */
export interface FactoredEigenDecomposition {
  /** Ascending. */
  readonly values: Float64Array;
  /** With the signs of `tridiagonalEigen`. */
  readonly vectors: FactoredEigenvectors;
  /** The moduli of its first row, to a few rounding errors of 1: tiny ones have no correct digit. */
  readonly firstComponents: Float64Array;
  /** Its last row, as accurate. */
  readonly lastComponents: Float64Array;
}

/**
 * The eigenvalues of a symmetric tridiagonal matrix, and its eigenvector matrix as a product of
 * Cauchy matrices that the fast multipole method applies. Time and memory are O(n log n).
 *
 * For a Jacobi matrix, entry `(k, j)` is `√wⱼ pₖ(xⱼ)`. So `multiplyAdjoint` takes the coefficients
 * of a series to its weighted values at the Gauss nodes, and `multiply` takes them back.
 *
 * @see Tygert, Recurrence relations and fast algorithms (2010)
 */
export function factoredTridiagonalEigen(
  diagonal: ArrayLike<number>,
  offDiagonal: ArrayLike<number>,
): FactoredEigenDecomposition {
  const { d, e, scale } = asTridiagonal(diagonal, offDiagonal);
  const n = d.length;
  const factors: Factor[] = [];
  const ends = divideAndConquer(d, e, (factor) => factors.push(factor));
  const order = ascendingOrder(d);
  const signs = signsOf(ends, e, order);
  const sorted = (x: Float64Array): Float64Array => signs.map((sign, k) => sign * x[order[k]]);

  function multiplyReal(x: Float64Array, isAdjoint: boolean): Float64Array {
    const work = Float64Array.from(x);
    // Sums near a pole are huge before they are normalised.
    const size = scaleToUnit(work);
    if (isAdjoint) {
      for (const factor of factors) factor.applyTransposed(work);
      return scaleBy(sorted(work), size);
    }
    for (let k = 0; k < n; k++) work[order[k]] = (signs[k] * x[k]) / size;
    for (const factor of factors.toReversed()) factor.apply(work);
    return scaleBy(work, size);
  }

  const operator = squareOperator(n, "real", (x, isAdjoint) =>
    x instanceof Float64Array
      ? multiplyReal(x, isAdjoint)
      : ComplexVector.fromParts(
          multiplyReal(x.real(), isAdjoint),
          multiplyReal(x.imaginary(), isAdjoint),
        ),
  );
  function column(j: number): Float64Array {
    checkInteger("j", j, 0, n - 1);
    return multiplyReal(
      signs.map((_, k) => Number(k === j)),
      false,
    );
  }
  return {
    values: unscale("diagonal", selectEntries(d, order), scale),
    vectors: { ...operator, column },
    firstComponents: sorted(ends.first).map(Math.abs),
    lastComponents: sorted(ends.last),
  };
}
