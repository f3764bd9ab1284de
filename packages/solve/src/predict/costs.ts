/**
 * What the pieces of every plan cost, in nanoseconds on two cores; `npm run bench -- costs` measures
 * them. Work is counted by these, and never timed, so that the same input always gets the same plan.
 * Only their ratios matter.
 */
export const COST = {
  /** An entry in a product, from memory and from the cache, and an unknown in one operation on vectors. */
  product: 0.65,
  cachedProduct: 0.4,
  vector: 0.35,
  /** A step, and a whole run, of an iteration on however few unknowns. */
  step: 3000,
  run: 100_000,
  /** An entry of the matrix: in the two sweeps of an incomplete factor, and in building that. */
  sweep: 1.3,
  incomplete: 35,
  /** An entry, and an unknown, in ordering a matrix and counting its factor. */
  analysisOfEntry: 35,
  analysisOfUnknown: 700,
  /** A multiplication in a complete factorisation, and an entry of its factor. */
  multiplication: { single: 0.04, real: 0.075, complex: 0.3 },
  stored: { single: 10, real: 12, complex: 30 },
  /** An entry of that factor, in a solve. */
  substitution: 2,
  /** A multiplication in forming `AᴴA`. */
  normal: 3,
} as const;
