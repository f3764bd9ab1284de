import type { Field, TunedOperator } from "@favard/kernels";
import { checkNumber } from "@favard/kernels/internal-checks";
import type { Csr, Traits } from "@favard/kernels/internal-data";
import { type OperatorLayout, tunedOperator } from "@favard/kernels/internal-spaces";
import { asSquare } from "./input/input";

/** An approximation of `A⁻¹`, for a solver's `preconditioner` option. It may share arrays with `A`. */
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

/** The entries of the argument `A`, which must be square and finite. */
export function asSquareCsr(matrix: unknown): Csr {
  return asSquare(matrix).A;
}

/** Throws unless `value` is a number from 0 to 1. */
export function checkFraction(name: string, value: unknown): void {
  checkNumber(name, value, "a number from 0 to 1", (x) => x >= 0 && x <= 1);
}

/** Throws unless `value` is a positive number, which may be `Infinity`. */
export function checkLimit(name: string, value: unknown): void {
  checkNumber(name, value, "a positive number", (x) => x > 0);
}

/** Checks that `matrix` is square and finite, and times `build` on it. */
export function buildPreconditioner<F extends Field, Extra = unknown>(
  name: string,
  matrix: unknown,
  build: (A: Csr, traits: Traits) => Built<Extra>,
): Preconditioner<F> & Extra {
  const start = performance.now();
  const traits = asSquare(matrix);
  const { A } = traits;
  const { layOut, nnz, report } = build(A, traits);
  const operator = tunedOperator({ rows: A.rows, cols: A.cols, field: A.field as F }, { layOut });
  const fill = nnz / Math.max(A.colIndices.length, 1);
  return Object.assign(operator, { name, nnz, fill, setupTime: performance.now() - start }, report);
}
