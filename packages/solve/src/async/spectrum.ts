import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import type { Rows } from "../options";
import type { NullSpaceOptions } from "../spectrum/null-space";
import type { Eigenpairs, EigenpairsOptions } from "../spectrum/options";
import type { PartialSvd, PartialSvdOptions } from "../spectrum/partial-svd";
import { type AsyncOptions, type InWorker, runCall } from "./job";
import { sharedLane } from "./lane";

/**
 * `eigenpairs` in a worker, on the terms of `solveAsync`.
 *
 * @example
 * const { values, vectors } = await eigenpairsAsync(K, { mass: M, count: 20, near: 0, signal });
 */
export function eigenpairsAsync(
  A: SparseMatrix | DenseMatrix | Rows,
  options: InWorker<EigenpairsOptions> = {},
): Promise<Eigenpairs> {
  return runCall(sharedLane(), "eigenpairs", { A }, options) as Promise<Eigenpairs>;
}

/** `partialSvd` in a worker, on the terms of `solveAsync`. */
export function partialSvdAsync<F extends Field = "real">(
  A: SparseMatrix<F> | DenseMatrix<F> | Rows,
  options: InWorker<PartialSvdOptions> = {},
): Promise<PartialSvd<F>> {
  return runCall(sharedLane(), "partialSvd", { A }, options) as Promise<PartialSvd<F>>;
}

/** `nullSpace` in a worker, on the terms of `solveAsync`. */
export function nullSpaceAsync<F extends Field = "real">(
  A: SparseMatrix<F> | DenseMatrix<F> | Rows,
  options: NullSpaceOptions & Pick<AsyncOptions, "signal"> = {},
): Promise<DenseMatrix<F>> {
  return runCall(sharedLane(), "nullSpace", { A }, options) as Promise<DenseMatrix<F>>;
}
