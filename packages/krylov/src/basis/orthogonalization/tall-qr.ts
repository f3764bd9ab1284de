import { cholesky, type DenseMatrix, type Scalar } from "@favard/kernels";
import { abs } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { backSubstitute, type Columns, columnsOf, denseOf, lengthOf } from "../small-matrices";
import { orthonormalize } from "./gram-schmidt";

/** Up to this condition number, its square leaves the Gram matrix six digits or so. */
const WELL_CONDITIONED = 2 ** 18;

/** The triangular factor of a tall matrix of unit columns. */
export interface TallQr {
  /** By columns, each ending on the diagonal. */
  readonly R: Columns;
  /** Whether the vectors were overwritten with `Q`. If not, they are as they were. */
  readonly holdsQ: boolean;
  /** `‖R⁻¹‖` in the Frobenius norm, which estimates the condition number. */
  readonly condition: number;
}

function conditionOf(R: Columns): number {
  const unit = (k: number): Scalar[] => [...Array<Scalar>(k).fill(0), 1];
  if (R.some((column, k) => abs(column[k]) === 0)) return Infinity;
  return lengthOf(R.map((_, k) => lengthOf(backSubstitute(R.slice(0, k + 1), unit(k)))));
}

function choleskyFactor(gram: DenseMatrix): Columns | undefined {
  try {
    return columnsOf(cholesky(gram.adjoint()).L.adjoint()).map((column, k) =>
      column.slice(0, k + 1),
    );
  } catch {
    return undefined;
  }
}

/**
 * Factors the unit vectors `B = Q R`. If they are well conditioned, `R` comes from their Gram
 * matrix, which takes one pass over memory, on all threads, with one reduction. If not, it comes
 * from Gram–Schmidt twice.
 */
export function tallQr(space: VectorSpace, B: readonly Vec[]): TallQr {
  const quick = choleskyFactor(denseOf(space.gram(B, B, true), B.length, space.field));
  const condition = quick ? conditionOf(quick) : Infinity;
  if (quick && condition <= WELL_CONDITIONED) return { R: quick, holdsQ: false, condition };
  const R = orthonormalize(space, B);
  return { R, holdsQ: true, condition: conditionOf(R) };
}
