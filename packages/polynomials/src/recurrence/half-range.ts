import { defineRecurrence, type Recurrence } from "./recurrence";

/** A sweep halves the error at least, and the effect of the last entry falls as fast with distance. */
const BITS = 56;

/**
 * The monic recurrence coefficients `b₀ = 0, b₁, …, b_count` of the weight `|t| exp(−t⁴)`, which
 * `x = t²` turns into the half-range Hermite weight. They solve Freud's equations
 * `4 bₖ (bₖ₋₁ + bₖ + bₖ₊₁) = k + (k mod 2)`, unstable as a recurrence but a contraction when each is
 * solved for its middle term.
 */
export function freudCoefficients(count: number): Float64Array {
  const b = new Float64Array(count + BITS).map((_, k) => Math.sqrt(k / 12));
  for (let sweep = 0; sweep < BITS; sweep++) {
    for (let k = 1; k < b.length - 1; k++) {
      const neighbors = b[k - 1] + b[k + 1];
      const right = k + (k % 2);
      b[k] = right / (2 * (neighbors + Math.sqrt(neighbors * neighbors + right)));
    }
  }
  return b.subarray(0, count + 1);
}

/** The orthonormal polynomials for the weight `exp(−x²)` on [0, ∞). */
export function halfRangeHermiteRecurrence(): Recurrence {
  const mass = Math.sqrt(Math.PI) / 2;
  const family = { name: "half-range-hermite" } as const;
  return defineRecurrence({ p0: 1 / Math.sqrt(mass), mass, family }, (terms, n) => {
    const b = freudCoefficients(2 * n);
    for (let k = 0; k < n; k++) {
      terms.diagonal[k] = b[2 * k] + b[2 * k + 1];
      terms.upper[k] = Math.sqrt(b[2 * k + 1] * b[2 * k + 2]);
      if (k > 0) terms.lower[k] = terms.upper[k - 1];
    }
  });
}
