import { generalizedEigen } from "@favard/eigen";
import {
  ArgumentRangeError,
  ComplexVector,
  type DenseMatrix,
  norm,
  type Operator,
} from "@favard/kernels";
import { checkDense, checkLength, findNonFinite } from "@favard/kernels/internal-checks";
import { abs, commonField } from "@favard/kernels/internal-data";
import { imagesOf } from "../basis/orthogonalization/gather";
import { columnsOf, denseOf, scaled } from "../basis/small-matrices";
import { pairsInSubspace, type RitzPairs } from "../basis/step-by-step/ritz";
import { checkCompanion } from "../driver/claimed-structure";
import { checkSquareOperator } from "../driver/set-up";

/**
 * The Ritz pairs of `(λ² M + λ D + K) x = 0` in the span of `V`, two for each column, less the
 * infinite ones of a singular `M`; the residual norms are those of that equation.
 * If `M⁻¹D` and `M⁻¹K` commute, as with proportional damping, their
 * `generalizedArnoldi` basis is a good `V`.
 *
 * @throws ArgumentRangeError if the projected problem is singular for every `λ`, as it is if `V` ends
 * in the zero column of an invariant Arnoldi basis.
 * @example
 * const { values, residualNorms } = quadraticRitzPairs(M, D, K, basis.V);
 * @see Byckling, "Preconditioning for standard and two-sided Krylov subspace methods" (2011), §3.4
 */
export function quadraticRitzPairs(
  M: Operator,
  D: Operator,
  K: Operator,
  V: DenseMatrix,
): RitzPairs {
  checkSquareOperator(M, "M");
  checkCompanion("D", D, M);
  checkCompanion("K", K, M);
  checkDense("V", V);
  checkLength("V", V.rows, M.rows, "the rows of M");
  const terms = [imagesOf("K", K, V), imagesOf("D", D, V), imagesOf("M", M, V)];
  const [stiffness, damping, mass] = terms.map((term) => V.adjoint().multiply(term));
  if (!terms.every(({ data }) => findNonFinite(data) < 0))
    throw new ArgumentRangeError("M, D and K", "finite products with V", "one that is not");
  // For the vector (x, λ x / γ), all the blocks of the linearised pencil have like sizes.
  const [k, d, m] = [stiffness, damping, mass].map(({ data }) => norm(data));
  const gamma = k > 0 && m > 0 ? Math.sqrt(k) / Math.sqrt(m) : 1;
  const size = Math.max(k, gamma * d, gamma * (gamma * m)) / Math.sqrt(V.cols) || 1;
  const unit = (j: number, value: number): number[] =>
    Array.from({ length: V.cols }, (_, i) => (i === j ? value : 0));
  const A = [
    ...columnsOf(stiffness).map((column, j) => [...unit(j, 0), ...scaled(-gamma / size, column)]),
    ...columnsOf(damping).map((column, j) => [
      ...unit(j, gamma),
      ...scaled(-gamma * (gamma / size), column),
    ]),
  ];
  const B = [
    ...columnsOf(mass).map((_, j) => unit(j, 1)),
    ...columnsOf(mass).map((column, j) => [
      ...unit(j, 0),
      ...scaled(gamma * (gamma / size), column),
    ]),
  ];
  const field = commonField(...terms.map((term) => term.field));
  const { values, vectors } = generalizedEigen(
    denseOf(A, 2 * V.cols, field),
    denseOf(B, 2 * V.cols, field),
  );
  const all = values.toArray();
  const finite = all.map((_, j) => j).filter((j) => Number.isFinite(abs(all[j])));
  if (all.some((value) => Number.isNaN(value.re)))
    throw new ArgumentRangeError(
      "M and V",
      "a projected problem that is not singular for every λ",
      "one that is",
    );
  const columns = columnsOf(vectors.slice(0, V.cols));
  const pairs = {
    values: ComplexVector.from(finite.map((j) => all[j])),
    vectors: denseOf(
      finite.map((j) => columns[j]),
      V.cols,
      "complex",
    ) as DenseMatrix<"complex">,
  };
  return pairsInSubspace(V, pairs, terms);
}
