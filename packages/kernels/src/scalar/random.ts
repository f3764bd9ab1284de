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
