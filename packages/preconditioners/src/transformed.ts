import type { Preconditioner, TransformOptions } from "@favard/direct";
import {
  type Built,
  buildPreconditioner,
  buildTransformed,
  transformChecks,
} from "@favard/direct/internal";
import {
  ArgumentRangeError,
  type DenseMatrix,
  type Field,
  type Operator,
  type SparseMatrix,
} from "@favard/kernels";
import { checkFunction, checkOperator, checkOptions } from "@favard/kernels/internal-checks";
import { type Csr, sortRows, sparseOf } from "@favard/kernels/internal-data";
import { layOut } from "@favard/kernels/internal-spaces";

/** Builds a preconditioner, or any operator that approximates the inverse, from a matrix. */
export type Builder<F extends Field = Field> = (A: SparseMatrix<F>) => Operator & { nnz?: number };

/** What the caller's `builder`, the argument `name`, makes of `A`. */
export function runBuilder<F extends Field>(name: string, builder: Builder<F>, A: Csr): Built {
  const M = builder(sparseOf<F>(A));
  checkOperator(`${name}(A)`, M);
  if (M.rows !== A.rows || M.cols !== A.cols) {
    throw new ArgumentRangeError(`${name}(A)`, `size ${A.rows}×${A.cols}`, `${M.rows}×${M.cols}`);
  }
  if (M.field === "complex" && A.field === "real") {
    throw new ArgumentRangeError(`${name}(A)`, "a real operator, as A is", "a complex one");
  }
  return {
    nnz: M.nnz ?? 0,
    layOut: (domain, range, adjoint) => layOut(`${name}(A)`, M, domain, range, adjoint),
  };
}

/**
 * Any preconditioner, built from `A` after a scaling and an ordering, and applied with both undone.
 * So it approximates `A⁻¹` itself, and the solver sees neither. By default nothing is changed.
 *
 * @throws FactorizationError if a matching shows that `A` is structurally singular.
 * @example
 * gmres(A, b, { preconditioner: transformed(A, ilu0, { scaling: "matching", ordering: "rcm" }) });
 */
export function transformed<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  build: Builder<F>,
  options: TransformOptions = {},
): Preconditioner<F> {
  checkFunction("build", build);
  checkOptions(options, transformChecks());
  return buildPreconditioner("transformed", A, (csr) =>
    buildTransformed("transformed", csr, options, (B) => runBuilder("build", build, sortRows(B))),
  );
}
