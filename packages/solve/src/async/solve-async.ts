import type {
  CommonField,
  DenseMatrix,
  Field,
  FieldOf,
  SparseMatrix,
  VectorInput,
} from "@favard/kernels";
import type { ByColumn, Rows, SolveOptions } from "../options";
import type { AutomaticResult, ColumnsResult } from "../result";
import { type InWorker, runCall } from "./job";
import { sharedLane } from "./lane";
import { type AsyncPreparedSolve, prepareAsync } from "./prepared";

/** The type of `solveAsync`. */
export interface AsyncSolver {
  <G extends Field, F extends Field = G>(
    A: SparseMatrix<F> | DenseMatrix<F> | Rows,
    B: DenseMatrix<G>,
    options?: InWorker<ByColumn<SolveOptions>>,
  ): Promise<ColumnsResult<CommonField<F, G>>>;
  <V extends VectorInput, F extends Field = FieldOf<V>>(
    A: SparseMatrix<F> | DenseMatrix<F> | Rows,
    b: V,
    options?: InWorker<SolveOptions>,
  ): Promise<AutomaticResult<CommonField<F, FieldOf<V>>>>;
  /**
   * As `solve.prepare`, in a worker that keeps the matrix and its factors. The work, and the checks
   * of the arguments, start with the first solve. `A` must not change while the solver is in use.
   *
   * @example
   * const solver = solveAsync.prepare(A);
   * const { x } = await solver.solve(b, { signal });
   */
  prepare<F extends Field>(
    A: SparseMatrix<F> | DenseMatrix<F> | Rows,
    options?: InWorker<ByColumn<SolveOptions>>,
  ): AsyncPreparedSolve<F>;
}

function solveOnce(A: unknown, b: unknown, options: unknown = {}): Promise<unknown> {
  return runCall(sharedLane(), "solve", { A, b }, options);
}

/**
 * `solve` in a worker, so that the calling thread stays free. It needs no bundler setting, and gives
 * the same result. Leave the arguments unchanged until the promise settles: large ones are copied
 * a piece at a time. A function cannot reach a worker, so `A` must be a matrix.
 *
 * @throws PolicyError if the page's Content-Security-Policy forbids the worker or WebAssembly.
 * @example
 * const { x } = await solveAsync(A, b, { signal: AbortSignal.timeout(5000) });
 */
export const solveAsync = /* @__PURE__ */ Object.assign(solveOnce, {
  prepare: prepareAsync,
}) as AsyncSolver;
