import { ArgumentRangeError } from "@favard/kernels";
import { checkNumber } from "@favard/kernels/internal-checks";
import { checkSize } from "../checks";
import { checkRecurrence, defineRecurrence, type Recurrence, termsOf } from "./recurrence";

/** A symmetric tridiagonal matrix, whose eigenvalues are the zeros of a polynomial. */
export interface JacobiMatrix {
  readonly diagonal: Float64Array;
  readonly offDiagonal: Float64Array;
}

/**
 * The Jacobi matrix of order `n`.
 *
 * @throws ArgumentRangeError if the polynomials are orthogonal for no weight of one sign.
 */
export function jacobiMatrix(recurrence: Recurrence, n: number): JacobiMatrix {
  checkSize("n", n);
  const { upper, diagonal, lower } = termsOf(recurrence, n);
  const offDiagonal = lower.slice(1).map((below, k) => {
    const square = upper[k] * below;
    if (square > 1e-300 && square < Infinity) return Math.sqrt(square);
    if (Math.sign(below) === Math.sign(upper[k]))
      return Math.sqrt(Math.abs(below)) * Math.sqrt(Math.abs(upper[k]));
    throw new ArgumentRangeError(
      "recurrence",
      `upper[${k}] · lower[${k + 1}] > 0, as for a positive weight`,
      String(square),
    );
  });
  return { diagonal, offDiagonal };
}

/** The same polynomials with leading coefficients of 1. */
export function monicRecurrence(recurrence: Recurrence): Recurrence {
  checkRecurrence("recurrence", recurrence);
  return defineRecurrence({ ...recurrence, p0: 1 }, ({ upper, diagonal, lower }, n) => {
    const given = recurrence.terms(n);
    upper.fill(1);
    diagonal.set(given.diagonal);
    for (let k = 1; k < n; k++) lower[k] = given.upper[k - 1] * given.lower[k];
  });
}

/**
 * The same polynomials with norms of 1 and positive leading coefficients. The terms of a finite
 * recurrence do not give the norm of its last polynomial, so the last `upper` is set to 1.
 */
export function orthonormalRecurrence(recurrence: Recurrence): Recurrence {
  checkRecurrence("recurrence", recurrence);
  const { mass, length } = recurrence;
  checkNumber("recurrence.mass", mass, "a finite positive number", (x) => x > 0 && x < Infinity);
  return defineRecurrence({ ...recurrence, p0: 1 / Math.sqrt(mass) }, (terms, n) => {
    if (n === 0) return;
    const { diagonal, offDiagonal } = jacobiMatrix(recurrence, Math.min(n + 1, length));
    terms.diagonal.set(diagonal.subarray(0, n));
    terms.upper.fill(1).set(offDiagonal);
    terms.lower.set(offDiagonal.subarray(0, n - 1), 1);
  });
}
