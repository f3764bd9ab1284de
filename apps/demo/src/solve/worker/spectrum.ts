import { eigenvalues } from "@favard/eigen";
import { ComplexVector, type Operator, type SparseMatrix } from "@favard/kernels";
import { arnoldi } from "@favard/krylov";
import { faultOf } from "../../compute/fault";
import { pointsOf } from "../../compute/points";
import { startVector } from "../../compute/start-vector";
import type { Spectrum } from "../state";

/** Steps of Arnoldi's process: fewer for a large matrix, to bound the memory of the basis. */
function stepsFor({ rows }: SparseMatrix): number {
  return Math.min(rows, 40, Math.max(8, Math.floor(2e7 / rows)));
}

/** `A M`, on which a method that is preconditioned from the right works. */
function preconditioned(A: SparseMatrix, M: Operator): Operator {
  const { rows, cols, field } = A;
  const between = field === "complex" ? ComplexVector.zeros(rows) : new Float64Array(rows);
  return {
    rows,
    cols,
    field,
    apply(x, y): void {
      M.apply(x, between);
      A.apply(between, y);
    },
  };
}

/** The Ritz values of `A`, after the preconditioner that `build` gives, if any. */
export function spectrumOf(A: SparseMatrix, build?: () => Operator | undefined): Spectrum {
  if (A.rows !== A.cols) return { reason: "Only a square matrix has eigenvalues." };
  try {
    const M = build?.();
    const basis = arnoldi(M ? preconditioned(A, M) : A, startVector(A.rows));
    const { H, steps } = basis.extend(stepsFor(A));
    if (steps === 0) return { reason: "The operator overflows." };
    // `ritzPairs` would also form the long vectors, which are not drawn.
    return { values: pointsOf(eigenvalues(H.slice(0, steps, 0, steps))) };
  } catch (error) {
    return { reason: faultOf(error).message };
  }
}
