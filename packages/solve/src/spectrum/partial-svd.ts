import { svd } from "@favard/eigen";
import { type DenseMatrix, type Field, norm, type Operator } from "@favard/kernels";
import {
  checkNonNegative,
  checkNumber,
  checkOperator,
  checkOptions,
  checkPositiveInteger,
} from "@favard/kernels/internal-checks";
import { arithmeticOf, dataOf } from "@favard/kernels/internal-data";
import { type SvdsOptions, type SvdsResult, svds } from "@favard/krylov";
import { asOperator, type Rows } from "../options";
import type { Plan } from "../result";
import { plainPlan } from "../result";
import { denseOf } from "./dense";

/** The options of `partialSvd`. */
export type PartialSvdOptions = Pick<
  SvdsOptions,
  "count" | "rtol" | "maxIterations" | "timeLimit" | "onIteration"
>;

/** The leading singular values, descending, with `A · right = left · diag(values)`. */
export interface PartialSvd<F extends Field = Field> extends SvdsResult<F> {
  plan: Plan;
}

/** A matrix with no more places than this is decomposed whole, if a third of its values are wanted. */
const PLACES = 2 ** 20;

function decomposeWhole(A: Operator, count: number, rtol = 1e-10): PartialSvd {
  const matrix = denseOf(A);
  const { U, V, values } = svd(matrix);
  const [left, right] = [U, V].map(
    (vectors): DenseMatrix => vectors.slice(0, vectors.rows, 0, count),
  );
  const residualNorms = values.slice(0, count).map((value, j) => {
    const r = matrix.multiply(right.column(j));
    arithmeticOf(matrix.field).axpy(r.length, -value, dataOf(left.column(j)), 0, dataOf(r), 0);
    return norm(r);
  });
  const converged = residualNorms.every((residual) => residual <= rtol * values[0]);
  const plan = plainPlan("direct", "svd", "none", "svd(A)");
  return {
    values: values.slice(0, count),
    left,
    right,
    residualNorms,
    converged,
    status: converged ? "converged" : "stagnated",
    iterations: 0,
    matvecs: A.cols,
    plan,
  };
}

/**
 * The largest singular values of a matrix of any shape, with their vectors. An operator without
 * entries needs `applyAdjoint`.
 *
 * @example
 * const { values, left, right } = partialSvd(A, { count: 20 });
 */
export function partialSvd<F extends Field = "real">(
  A: Operator<F> | Rows,
  options: PartialSvdOptions = {},
): PartialSvd<F> {
  const operator = asOperator(A);
  checkOperator("A", operator);
  const size = Math.min(operator.rows, operator.cols);
  const later = (): void => {};
  checkOptions(options, {
    count: checkPositiveInteger,
    rtol: checkNonNegative,
    maxIterations: later,
    timeLimit: later,
    onIteration: later,
  });
  const { count = Math.min(6, size) } = options;
  checkNumber("count", count, `at most ${size}, the smaller size of A`, (k) => k <= size);
  if (3 * count > size && operator.rows * operator.cols <= PLACES)
    return decomposeWhole(operator, count, options.rtol) as PartialSvd<F>;
  const plan = plainPlan("iterative", "svds", "none", `svds(A, { count: ${count} })`, { count });
  return { ...svds(operator as Operator<F>, { ...options, count }), plan };
}
