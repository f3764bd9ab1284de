// What a solve must do if its matrix is split between processes. On one, these do nothing.
import type { Field, Operator } from "@favard/kernels";
import { distributionOf } from "@favard/kernels/internal-spaces";

/** Runs `work`. If it throws on this process, the others are not left waiting for it. */
export function together<T>(A: Operator, work: () => T): T {
  try {
    return work();
  } catch (error) {
    distributionOf(A)?.abandon(error);
    throw error;
  }
}

/** `"complex"` if `field` is so on any process: one with no rows cannot tell from its data. */
export function agreeOnField(A: Operator, field: Field): Field {
  const distribution = distributionOf(A);
  if (!distribution) return field;
  const votes = Float64Array.of(field === "complex" ? 1 : 0);
  distribution.sum(votes);
  return votes[0] > 0 ? "complex" : "real";
}
