function mix(value: number): number {
  let h = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  h = Math.imul(h ^ (h >>> 15), 0x846ca68b);
  return h ^ (h >>> 16);
}

/**
 * Number `index` of the pseudo-random sequence `seed`, uniform in (0, 1). Having no state, it
 * gives a vector the same entries however that vector is split between processes.
 */
export function randomAt(seed: number, index: number): number {
  const key = mix(mix(seed + 0x9e3779b9) + Math.floor(index / 2 ** 32));
  return ((mix(mix(index ^ key) + key) >>> 0) + 0.5) / 2 ** 32;
}

/** Up to `count` of the numbers below `length`, spread over them all in no rhythm with a grid. */
export function sample(length: number, count: number): number[] {
  const taken = Math.min(length, count);
  return Array.from({ length: taken }, (_, k) =>
    Math.floor(((k + randomAt(1, k)) * length) / taken),
  );
}

/** The middle one of `values`, which it sorts; 0 if there are none. */
export function median(values: number[]): number {
  return values.sort((a, b) => a - b)[values.length >> 1] ?? 0;
}
