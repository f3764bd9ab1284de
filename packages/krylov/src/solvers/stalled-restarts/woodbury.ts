import {
  ArgumentRangeError,
  type CommonField,
  DenseMatrix,
  type Field,
  type FieldOf,
  type Operator,
  type Vector,
  type VectorInput,
  type VectorOf,
} from "@favard/kernels";
import { checkDense, checkLength } from "@favard/kernels/internal-checks";
import { add, asFiniteVector, commonField } from "@favard/kernels/internal-data";
import { imagesOf } from "../../basis/orthogonalization/gather";
import { columnsOf, denseOf, lengthOf, scaled, solveSmall } from "../../basis/small-matrices";
import { isNegligible } from "../../driver/breakdown";
import { checkSquareOperator } from "../../driver/set-up";

/**
 * Solves `(A + U Vᴴ) x = b` by the Sherman–Morrison–Woodbury formula, with one solve by `A` for `b`
 * and one for each column of `U`. It is as accurate as those solves are.
 *
 * @param inverse - An operator that applies `A⁻¹`, such as `sparseLu(A)`.
 * @throws ArgumentRangeError if the update makes the matrix singular.
 * @example
 * const x = woodburySolve(sparseLu(A), U, V, b);
 * @see Duintjer Tebbens, "Modern methods for solving linear systems" (2004), (2.1)
 */
export function woodburySolve<B extends VectorInput, G extends Field, F extends Field = G>(
  inverse: Operator<F>,
  U: DenseMatrix<G>,
  V: DenseMatrix<G>,
  b: B,
): VectorOf<CommonField<CommonField<F, G>, FieldOf<B>>>;
export function woodburySolve(
  inverse: Operator,
  U: DenseMatrix,
  V: DenseMatrix,
  b: VectorInput,
): Vector {
  checkSquareOperator(inverse, "inverse");
  const rhs = asFiniteVector("b", b);
  checkLength("b", rhs.length, inverse.rows, "the rows of inverse");
  for (const [name, factor] of Object.entries({ U, V })) {
    checkDense(name, factor);
    checkLength(name, factor.rows, inverse.rows, "the rows of inverse");
  }
  checkLength("V.cols", V.cols, U.cols, "the columns of U");
  const columns = Array.from({ length: U.cols }, (_, j) => U.column(j));
  const solved = imagesOf("inverse", inverse, DenseMatrix.fromColumns([rhs, ...columns]));
  const [f, ...coupling] = columnsOf(V.adjoint().multiply(solved));
  const capacitance = coupling.map((column, j) =>
    column.map((entry, i) => add(entry, Number(i === j))),
  );
  const weights = solveSmall(capacitance, f);
  // Weights this large mean that the identity has cancelled to rounding error.
  if (!weights || (lengthOf(f) > 0 && isNegligible(lengthOf(f), 16 * lengthOf(weights))))
    throw new ArgumentRangeError(
      "U and V",
      "an update that leaves A nonsingular",
      "a singular one",
    );
  const field = commonField(solved.field, V.field);
  return solved.multiply(denseOf([[1, ...scaled(-1, weights)]], solved.cols, field)).column(0);
}
