/** The largest difference between entries; NaN if any is, or if the lengths differ. */
export function maxError(actual, expected) {
  if (actual.length !== expected.length) return Number.NaN;
  return Array.from(actual).reduce((max, x, k) => Math.max(max, Math.abs(x - expected[k])), 0);
}

/** The largest difference between entries, each over the expected one. */
export function maxRelativeError(actual, expected) {
  const ratios = Array.from(actual, (x, k) => (x === expected[k] ? 1 : x / expected[k]));
  return maxError(
    ratios,
    Array.from(expected, () => 1),
  );
}

export function range(length, entry = (k) => k) {
  return Array.from({ length }, (_, k) => entry(k));
}

export function sum(entries) {
  return entries.reduce((total, entry) => total + entry, 0);
}
