/** A repeatable source of numbers uniform in [0, 1), by Lehmer's generator. */
export function seededRandom(seed: number): () => number {
  const modulus = 2 ** 31 - 1;
  let state = (Math.abs(seed) % (modulus - 1)) + 1;
  const next = (): number => {
    state = (state * 48271) % modulus;
    return (state - 1) / (modulus - 1);
  };
  // Small seeds give small first numbers.
  for (let i = 0; i < 3; i++) next();
  return next;
}

/** `length` repeatable numbers uniform in [−1, 1). */
export function randomArray(length: number, seed: number): Float64Array {
  const random = seededRandom(seed);
  return Float64Array.from({ length }, () => 2 * random() - 1);
}
