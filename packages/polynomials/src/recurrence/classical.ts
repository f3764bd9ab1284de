import { checkChoice, checkNumber } from "@favard/kernels/internal-checks";
import { checkExponent } from "../checks";
import { jacobiMass, laguerreMass } from "../numbers/mass";
import { defineRecurrence, type Recurrence } from "./recurrence";

/** The Legendre polynomials `Pₖ`, for the weight 1 on [−1, 1]. */
export function legendreRecurrence(): Recurrence {
  return gegenbauerRecurrence(0.5);
}

/**
 * The Chebyshev polynomials `Tₖ`, `Uₖ`, `Vₖ` or `Wₖ`. On [−1, 1] their weights are `1 / √(1 − x²)`,
 * `√(1 − x²)`, `√((1 + x) / (1 − x))` and `√((1 − x) / (1 + x))`.
 */
export function chebyshevRecurrence(kind: 1 | 2 | 3 | 4 = 1): Recurrence {
  checkChoice("kind", kind, [1, 2, 3, 4]);
  const [alpha, beta] = [kind % 2 === 0 ? 0.5 : -0.5, kind === 2 || kind === 3 ? 0.5 : -0.5];
  const mass = kind === 2 ? Math.PI / 2 : Math.PI;
  return defineRecurrence({ mass, family: { name: "jacobi", alpha, beta } }, (terms) => {
    terms.upper.fill(0.5).fill(kind === 1 ? 1 : 0.5, 0, 1);
    terms.diagonal.fill((beta - alpha) / 2, 0, 1);
    terms.lower.fill(0.5);
  });
}

/** The Gegenbauer polynomials `Cₖ^λ`, for the weight `(1 − x²)^(λ − ½)` on [−1, 1]. */
export function gegenbauerRecurrence(lambda: number): Recurrence {
  const expected = "a number above -0.5 and at most 1e15, other than 0 (Chebyshev's case)";
  checkNumber("lambda", lambda, expected, (x) => x - 0.5 > -1 && x <= 1e15 && x !== 0);
  const alpha = lambda - 0.5;
  const family = { name: "jacobi", alpha, beta: alpha } as const;
  return defineRecurrence({ mass: jacobiMass(alpha, alpha), family }, ({ upper, lower }, n) => {
    for (let k = 0; k < n; k++) {
      upper[k] = (k + 1) / (2 * (k + lambda));
      lower[k] = (k - 1 + 2 * lambda) / (2 * (k + lambda));
    }
  });
}

/** The Jacobi polynomials `Pₖ^(α,β)`, for the weight `(1 − x)^α (1 + x)^β` on [−1, 1]. */
export function jacobiRecurrence(alpha: number, beta: number): Recurrence {
  checkExponent("alpha", alpha);
  checkExponent("beta", beta);
  const family = { name: "jacobi", alpha, beta } as const;
  // Summed in this order, exponents near −1 keep their digits.
  const sum = alpha + 1 + (beta + 1);
  return defineRecurrence({ mass: jacobiMass(alpha, beta), family }, (terms, n) => {
    terms.upper.fill(2 / sum);
    terms.diagonal.fill((beta - alpha) / sum);
    for (let k = 1; k < n; k++) {
      const s = 2 * (k - 1) + sum;
      terms.upper[k] = (2 * (k + 1) * (k - 1 + sum)) / ((s + 1) * (s + 2));
      terms.diagonal[k] = ((beta - alpha) * (beta + alpha)) / (s * (s + 2));
      terms.lower[k] = (2 * (k + alpha) * (k + beta)) / (s * (s + 1));
    }
  });
}

/** The Laguerre polynomials `Lₖ^α`, for the weight `x^α e⁻ˣ` on [0, ∞). */
export function laguerreRecurrence(alpha = 0): Recurrence {
  checkExponent("alpha", alpha);
  const family = { name: "laguerre", alpha } as const;
  return defineRecurrence({ mass: laguerreMass(alpha), family }, (terms, n) => {
    for (let k = 0; k < n; k++) {
      terms.upper[k] = -(k + 1);
      terms.diagonal[k] = 2 * k + 1 + alpha;
      terms.lower[k] = -(k + alpha);
    }
  });
}

/** The physicists' Hermite polynomials `Hₖ`, for the weight `exp(−x²)` on the whole line. */
export function hermiteRecurrence(): Recurrence {
  return defineRecurrence({ mass: Math.sqrt(Math.PI), family: { name: "hermite" } }, (terms, n) => {
    terms.upper.fill(0.5);
    for (let k = 0; k < n; k++) terms.lower[k] = k;
  });
}
