// A problem that is not Hermitian, as its methods see it.
import type { Operator, Scalar } from "@favard/kernels";
import { abs, type Csr, isSparseMatrix, sparseOf, sub } from "@favard/kernels/internal-data";
import { adjointOf, layOut, tunedOperator } from "@favard/kernels/internal-spaces";
import type { Factorer } from "../factors";
import { shifted } from "../pencil";
import { type Entries, sizesOf } from "../scaling";

/** `(A − shift M)⁻¹`, which has an adjoint. */
export interface Inverted {
  readonly shift: Scalar;
  readonly inverse: Operator;
  /** Whether no pivot was lost. Otherwise it is the inverse of another matrix, and proves nothing. */
  readonly isFaithful: boolean;
}

/** `A x = λ M x`, with no further structure to use. */
export interface Problem {
  readonly A: Operator;
  readonly mass?: Operator;
  /** The size of its smallest row. */
  readonly grain: number;
  /** The inverse at `shift`, or beside it if that is an eigenvalue. It lasts until the next call. */
  invert?(factorer: Factorer, shift: Scalar): Inverted;
}

/** A shift that meets a zero pivot moves by this share of its size, and then by 32 times more each time. */
const NUDGE = 2 ** -44;
const NUDGES = 7;

/** The factors of `matrixAt(shift)`, for the first shift from `point` down at which it is not singular. */
export function invertNear(
  factorer: Factorer,
  matrixAt: (shift: Scalar) => Csr,
  point: Scalar,
  grain: number,
): Inverted {
  for (let k = 0, shift = point; ; k++) {
    const inverse = factorer.factor(matrixAt(shift));
    const isFaithful = inverse.replacedPivots === 0;
    if (isFaithful || k === NUDGES) return { shift, inverse, isFaithful };
    shift = sub(point, NUDGE * 32 ** k * Math.max(abs(point), grain));
  }
}

/** The problem with these entries. */
export function problemOf(entries: Entries, hasMass: boolean): Problem {
  const { grain } = sizesOf(entries);
  return {
    A: sparseOf(entries.A),
    mass: hasMass ? sparseOf(entries.M) : undefined,
    grain,
    invert: (factorer, point) =>
      invertNear(factorer, (shift) => shifted(entries, shift), point, grain),
  };
}

/** `Aᴴ`, for an operator that has one. */
export function adjoint(A: Operator): Operator {
  if (isSparseMatrix(A)) return A.adjoint();
  if (!A.field) return { rows: A.cols, cols: A.rows, apply: (x, y) => A.applyAdjoint?.(x, y) };
  const shape = { rows: A.cols, cols: A.rows, field: A.field };
  return tunedOperator(shape, { layOut: adjointOf((...parts) => layOut("A", A, ...parts)) });
}
