import { ArgumentRangeError } from "@favard/kernels";
import { asReal } from "../checks";
import { type Recurrence, storedRecurrence, termsOf } from "./recurrence";

/**
 * The first `n` terms of the monic polynomials of a weight, from its `2n` modified moments
 * `∫ pₖ dμ`, by the modified Chebyshev algorithm in O(n²) operations. The result is accurate when
 * `basis` is orthogonal on the same bounded interval; with monomials it loses a digit a term.
 *
 * @see Wheeler, Modified moments and Gaussian quadratures (1974)
 */
export function momentRecurrence(basis: Recurrence, moments: ArrayLike<number>): Recurrence {
  const given = asReal("moments", moments);
  const n = given.length / 2;
  if (n < 1 || !Number.isInteger(n))
    throw new ArgumentRangeError(
      "moments",
      "an even length of at least 2",
      `length ${given.length}`,
    );
  const { upper, diagonal, lower } = termsOf(basis, 2 * n - 1, "basis");
  const result = {
    upper: new Float64Array(n).fill(1),
    diagonal: new Float64Array(n),
    lower: new Float64Array(n),
  };
  // Row k holds ∫ πₖ pₗ dμ for the new polynomial πₖ, divided by its entry k to stay in range.
  let [before, row] = [new Float64Array(2 * n), given.slice()];
  for (let k = 0; k < n; k++) {
    const pivot = row[k];
    const coupling = k > 0 ? upper[k - 1] : 0;
    for (let l = k; l < 2 * n - k; l++) row[l] /= pivot;
    result.lower[k] = coupling * pivot;
    const shift = upper[k] * row[k + 1] - coupling * before[k];
    if (!Number.isFinite(shift)) {
      throw new ArgumentRangeError(
        "moments",
        `those of a weight with ${n} orthogonal polynomials`,
        `a breakdown at degree ${k}`,
      );
    }
    result.diagonal[k] = diagonal[k] + shift;
    for (let l = k + 1; l < 2 * n - k - 1; l++) {
      before[l] =
        upper[l] * row[l + 1] +
        (diagonal[l] - result.diagonal[k]) * row[l] +
        lower[l] * row[l - 1] -
        coupling * before[l];
    }
    [before, row] = [row, before];
  }
  return storedRecurrence(result, { mass: given[0] / basis.p0 });
}
