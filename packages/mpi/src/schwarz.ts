import {
  ArgumentRangeError,
  type Field,
  type Operator,
  type SparseMatrix,
  type TunedOperator,
} from "@favard/kernels";
import {
  checkFunction,
  checkInteger,
  checkOperator,
  checkOptions,
} from "@favard/kernels/internal-checks";
import { commonField } from "@favard/kernels/internal-data";
import { layOut, type OperatorLayout, tunedOperator } from "@favard/kernels/internal-spaces";
import { type DistributedMatrix, localRowsOf, widestField } from "./distributed-matrix";
import { session } from "./session";

/** Builds the preconditioner of one process's matrix, as `ilu0` or `amg` does. */
export type LocalPreconditioner<F extends Field> = (matrix: SparseMatrix<F>) => Operator;

/** The options of `restrictedSchwarz`. */
export interface RestrictedSchwarzOptions {
  /** The layers of neighbouring rows that each process adds to its own. Default 1. */
  readonly overlap?: number;
}

function buildLocal<F extends Field>(
  matrix: SparseMatrix<F>,
  build: LocalPreconditioner<F>,
): Operator {
  checkFunction("local", build);
  const M = matrix.rows === 0 ? matrix : build(matrix);
  checkOperator("local(matrix)", M);
  if (M.rows === matrix.rows && M.cols === matrix.rows) return M;
  throw new ArgumentRangeError(
    "local(matrix)",
    `size ${matrix.rows}×${matrix.rows}`,
    `${M.rows}×${M.cols}`,
  );
}

function distributed<F extends Field>(
  A: DistributedMatrix<F>,
  M: Operator,
  layOutParts: OperatorLayout["layOut"],
): TunedOperator<F> {
  const shape = {
    rows: A.rows,
    cols: A.cols,
    field: widestField(commonField(A.field, M.field)) as F,
  };
  return tunedOperator(shape, { distribution: localRowsOf(A).partition, layOut: layOutParts });
}

/**
 * Each process preconditions its own diagonal block, with no communication. The result is
 * Hermitian positive definite if the local ones are, so `cg` can use it.
 *
 * @example
 * cg(A, b, { preconditioner: blockJacobi(A, ic0) });
 */
export function blockJacobi<F extends Field>(
  A: DistributedMatrix<F>,
  local: LocalPreconditioner<F>,
): TunedOperator<F> {
  return session().together(() => {
    localRowsOf(A);
    const M = buildLocal(A.block, local);
    return distributed(A, M, (_, space, adjoint) => {
      const own = space.withLength(space.length);
      return layOut("local", M, own, own, adjoint);
    });
  });
}

/**
 * Restricted additive Schwarz: each process preconditions its block with a margin of its
 * neighbours' rows, and keeps its own part of the result. It takes fewer steps than `blockJacobi`
 * for one more exchange in each. It is not Hermitian, so it is not for `cg` or `minres`.
 *
 * @example
 * gmres(A, b, { preconditioner: restrictedSchwarz(A, ilu0, { overlap: 2 }) });
 * @see Cai and Sarkis, "A restricted additive Schwarz preconditioner for general sparse linear
 * systems" (1999)
 */
export function restrictedSchwarz<F extends Field>(
  A: DistributedMatrix<F>,
  local: LocalPreconditioner<F>,
  options: RestrictedSchwarzOptions = {},
): TunedOperator<F> {
  return session().together(() => {
    checkOptions(options, { overlap: checkInteger });
    const { matrix, around } = localRowsOf(A).widen(options.overlap ?? 1);
    const M = buildLocal(matrix as SparseMatrix<F>, local);
    const layOutParts = around((wide, adjoint) => layOut("local", M, wide, wide, adjoint));
    return distributed(A, M, (_, space, adjoint) => layOutParts(space, adjoint));
  });
}
