import { svd } from "@favard/eigen";
import {
  ArgumentTypeError,
  DenseMatrix,
  type Field,
  norm,
  type Operator,
  type SparseMatrix,
} from "@favard/kernels";
import {
  checkChoice,
  checkNonNegative,
  checkNumber,
  checkOperator,
  checkOptions,
  checkPositiveInteger,
} from "@favard/kernels/internal-checks";
import { asCsr, isSparseMatrix, sparseOf } from "@favard/kernels/internal-data";
import { withLimits } from "@favard/kernels/internal-heap";
import { lsqr, type Status, type SvdsOptions, type SvdsResult, svds } from "@favard/krylov";
import { asOperator, type Rows, type SolveOptions } from "../options";
import { type Plan, plainPlan } from "../result";
import { Journal } from "../run/journal";
import { denseOf, matrixOf, subtract } from "./columns";
import { productsOf } from "./products";
import { powerNear } from "./scaling";
import { type Least, leastByQr, leastByRaising, type Triplet } from "./smallest-triplets";

/** The options of `partialSvd`. */
export interface PartialSvdOptions
  extends Pick<SvdsOptions, "count" | "rtol" | "maxIterations" | "timeLimit" | "onIteration">,
    Pick<SolveOptions, "maxMemory"> {
  /** The end of the `min(rows, cols)` singular values. Default `"largest"`. */
  readonly which?: "largest" | "smallest";
}

/** Singular values, the most wanted first, with `A · right = left · diag(values)`. */
export interface PartialSvd<F extends Field = Field> extends SvdsResult<F> {
  plan: Plan;
}

/** A matrix with no more places than this is decomposed whole, if a third of its values are wanted. */
const PLACES = 2 ** 20;
const RTOL = 1e-10;

/** The result for `triplets`, whose residuals must be at most `limit`. */
function resultOf(
  A: SparseMatrix,
  triplets: readonly Triplet[],
  limit: number,
  run: Pick<PartialSvd, "status" | "iterations" | "matvecs" | "plan">,
): PartialSvd {
  const [U, V] = [triplets.map(({ left }) => left), triplets.map(({ right }) => right)];
  const [AV, AU] = [productsOf(A, V), productsOf(A.adjoint(), U)];
  const values = Float64Array.from(triplets, ({ value }) => value);
  const residualNorms = values.map((value, j) =>
    Math.hypot(norm(subtract(AV[j].image, value, U[j])), norm(subtract(AU[j].image, value, V[j]))),
  );
  const isAccurate = residualNorms.every((residual) => residual <= limit);
  const status: Status = run.status === "converged" && !isAccurate ? "stagnated" : run.status;
  const [left, right] = [matrixOf(U, A.rows, A.field), matrixOf(V, A.cols, A.field)];
  return {
    ...run,
    values,
    left,
    right,
    U: left,
    V: right,
    residualNorms,
    converged: status === "converged",
    status,
  };
}

function decomposeWhole(A: Operator, count: number, rtol = RTOL): PartialSvd {
  const matrix = denseOf(A);
  const { left, right, values } = svd(matrix);
  const triplets = Array.from(values.subarray(0, count), (value, j) => ({
    value,
    left: left.column(j),
    right: right.column(j),
  }));
  const plan = plainPlan("direct", "svd", "none", "svd(A)");
  const run = { status: "converged", iterations: 0, matvecs: A.cols, plan } as const;
  return resultOf(sparseOf(asCsr("A", matrix)), triplets, rtol * values[0], run);
}

function smallest(given: Operator, count: number, options: PartialSvdOptions): PartialSvd {
  const { rtol = RTOL, maxMemory } = options;
  const hasEntries = isSparseMatrix(given) || DenseMatrix.isDense(given);
  if (!hasEntries && given.rows * given.cols > PLACES)
    throw new ArgumentTypeError(
      "A",
      "a matrix, since the smallest values need a factorisation",
      "an operator",
    );
  const journal = new Journal(options, performance.now(), 1);
  const A = sparseOf(asCsr("A", hasEntries ? given : denseOf(given)));
  const size = Math.sqrt(A.norm(1)) * Math.sqrt(A.norm(Infinity));
  const unit = powerNear(size || 1);
  const plan = plainPlan("direct", "svds", "sparseQr", `svds(sparseQr(A), { count: ${count} })`, {
    count,
  });
  function judged({ found, status }: Least): PartialSvd {
    const triplets = found.map((triplet) => ({ ...triplet, value: unit * triplet.value }));
    const { iterations, matvecs } = journal;
    return resultOf(A, triplets, rtol * size, { status, iterations, matvecs, plan });
  }
  const task = [A.scale(1 / unit), count, rtol, journal, maxMemory] as const;
  const result = judged(leastByQr(...task));
  const isSpoilt = result.status === "stagnated" || result.status === "non-finite";
  return isSpoilt ? judged(leastByRaising(...task)) : result;
}

/**
 * The largest singular values of a matrix of any shape, descending, or the smallest, ascending; with
 * their vectors. An operator without entries needs `applyAdjoint`.
 *
 * @throws MemoryError if the QR factors that the smallest values need do not fit in `maxMemory`.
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
    which: (name, value) => checkChoice(name, value, ["largest", "smallest"]),
    maxMemory: (name, value) => checkNumber(name, value, "a positive number", (x) => x > 0),
    maxIterations: later,
    timeLimit: later,
    onIteration: later,
  });
  const { count = Math.min(6, size), which, maxMemory, ...limits } = options;
  lsqr.prepare(operator, limits);
  checkNumber("count", count, `at most ${size}, the smaller size of A`, (k) => k <= size);
  return withLimits({ maxMemory }, () => {
    if (which === "smallest") return smallest(operator, count, options);
    if (3 * count > size && operator.rows * operator.cols <= PLACES)
      return decomposeWhole(operator, count, options.rtol);
    const plan = plainPlan("iterative", "svds", "none", `svds(A, { count: ${count} })`, { count });
    return { ...svds(operator, { ...limits, count }), plan };
  }) as PartialSvd<F>;
}
