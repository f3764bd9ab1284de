import type { Field, TunedOperator } from "@favard/kernels";
import {
  asCsr,
  type Csr,
  checkSquare,
  type OperatorLayout,
  tunedOperator,
} from "@favard/kernels/internal";

/** An approximation of `A⁻¹`, for a solver's `preconditioner` option. It keeps no link to `A`. */
export interface Preconditioner<F extends Field = Field> extends TunedOperator<F> {
  /** The name of the function that built it. */
  readonly name: string;
  /** The entries that it stores. */
  readonly nnz: number;
  /** `nnz` over the entries of `A`. */
  readonly fill: number;
  /** The milliseconds that building it took. */
  readonly setupTime: number;
}

/** What a method builds from a matrix: its layout, its size, and what else it reports. */
export interface Built<Extra = unknown> extends Pick<OperatorLayout, "layOut"> {
  readonly nnz: number;
  readonly report?: Extra;
}

/** Checks that `matrix` is square and finite, and times `build` on it. */
export function buildPreconditioner<F extends Field, Extra = unknown>(
  name: string,
  matrix: unknown,
  build: (A: Csr) => Built<Extra>,
): Preconditioner<F> & Extra {
  const start = performance.now();
  const A = asCsr("A", matrix);
  checkSquare("A", A);
  const { layOut, nnz, report } = build(A);
  const operator = tunedOperator({ rows: A.rows, cols: A.cols, field: A.field as F }, { layOut });
  const fill = nnz / Math.max(A.colIndices.length, 1);
  return Object.assign(operator, { name, nnz, fill, setupTime: performance.now() - start }, report);
}
