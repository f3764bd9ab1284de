import { type Operator, SparseMatrix, type VectorInput } from "@favard/kernels";
import { arithmeticOf, csrOf, hypot, isSparseMatrix } from "@favard/kernels/internal";
import { lsmr, lsqr, type RunOptions } from "@favard/krylov";
import { MEANINGS } from "./diagnosis";
import type { Attempt, AutomaticResult } from "./result";

/** The inverses of the column norms of `A`, as a diagonal matrix. */
function columnScaling(A: SparseMatrix): SparseMatrix {
  const { colIndices, data, field } = csrOf(A);
  const arithmetic = arithmeticOf(field);
  const norms = new Float64Array(A.cols);
  for (const [k, j] of colIndices.entries()) norms[j] = hypot(norms[j], arithmetic.abs(data, k));
  return SparseMatrix.fromDiagonal(norms.map((size) => (1 / size < Infinity ? 1 / size : 1)));
}

/**
 * Solves with a matrix that is not square: LSQR for the shortest solution of a wide one, LSMR for
 * the least residual of a tall one. If that is slow, it starts again with the columns scaled.
 */
export function solveRectangular(
  A: Operator,
  b: VectorInput,
  options: RunOptions,
  given: Operator | "none" | undefined,
): AutomaticResult {
  const start = performance.now();
  const [method, solver] = A.rows < A.cols ? ["lsqr", lsqr] : ["lsmr", lsmr];
  const attempts: Attempt[] = [];
  function attempt(name: string, M: Operator | undefined, more: RunOptions): AutomaticResult {
    const before = performance.now();
    const result = solver(A, b, { ...options, ...more, preconditioner: M });
    const plan = {
      method,
      preconditioner: name,
      call: `${method}(A, b${M ? ", { preconditioner: M }" : ""})`,
    };
    const { status: outcome, iterations } = result;
    attempts.push({
      ...plan,
      outcome,
      reason: MEANINGS[outcome],
      iterations,
      time: performance.now() - before,
    });
    return { ...result, plan, attempts, ...(!result.converged && { message: MEANINGS[outcome] }) };
  }
  const { maxIterations = Infinity, timeLimit = Infinity, onIteration } = options;
  // In exact arithmetic a fourth of these steps would do.
  const patience = Math.max(200, 4 * A.cols);
  if (given || A.rows < A.cols || !isSparseMatrix(A) || maxIterations <= patience) {
    return typeof given === "object" ? attempt("given", given, {}) : attempt("none", undefined, {});
  }
  const first = attempt("none", undefined, { maxIterations: patience });
  if (first.status !== "max-iterations" && first.status !== "stagnated") return first;
  const { iterations, matvecs, history } = first;
  const second = attempt("column scaling", columnScaling(A), {
    maxIterations: options.maxIterations && maxIterations - iterations,
    timeLimit: Math.max(0, timeLimit - (performance.now() - start)),
    onIteration: (step) =>
      onIteration?.({
        ...step,
        iteration: iterations + step.iteration,
        matvecs: matvecs + step.matvecs,
      }),
  });
  return {
    ...second,
    iterations: iterations + second.iterations,
    matvecs: matvecs + second.matvecs,
    history: history.concat(second.history.slice(1)),
  };
}
