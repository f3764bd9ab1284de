import { DenseMatrix } from "../dense/dense-matrix";
import type { Operator } from "../operator";
import type { Arena } from "../runtime/arena";
import type { Field } from "../scalar/scalar";
import { type Distribution, VectorSpace } from "../space/vector-space";
import { asCsr, isSparseMatrix } from "../sparse/sparse-matrix";
import { layOutCallback } from "./callback";
import type { Apply } from "./product";
import { layOutSparse } from "./sparse";

/**
 * The key of an operator's own way into the kernels. It is private to this copy of the package:
 * an operator from another copy lives in another heap, and is used through its `apply`.
 */
export const LAYOUT = /* @__PURE__ */ Symbol("layout");

/** How an operator runs inside the kernels. */
export interface OperatorLayout {
  /** Lays out the operator, or its adjoint, as a map from `domain` to `range`. */
  layOut(domain: VectorSpace, range: VectorSpace, adjoint: boolean): Apply;
  /** Set if the operator's `rows` are one process's share of a larger matrix. */
  readonly distribution?: Distribution;
}

function layoutOf(A: Operator): OperatorLayout | undefined {
  return (A as { [LAYOUT]?: OperatorLayout } | undefined)?.[LAYOUT];
}

/** How the vectors of `A` are split between processes, if they are. */
export function distributionOf(A: Operator): Distribution | undefined {
  return layoutOf(A)?.distribution;
}

/** The space of the products of `A`. */
export function rangeOf(A: Operator, field: Field, arena: Arena): VectorSpace {
  return new VectorSpace(arena, A.rows, field, distributionOf(A));
}

/**
 * Lays out any operator, or its adjoint, as a map from `domain` to `range`.
 *
 * @param name - What the caller called the operator, for error messages.
 */
export function layOut(
  name: string,
  A: Operator,
  domain: VectorSpace,
  range: VectorSpace = domain,
  adjoint = false,
): Apply {
  const own = layoutOf(A);
  if (own) return own.layOut(domain, range, adjoint);
  if (!isSparseMatrix(A) && !DenseMatrix.isDense(A))
    return layOutCallback(name, A, domain, range, adjoint);
  return layOutSparse(asCsr(name, A), range, adjoint);
}
