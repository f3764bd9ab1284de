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

/** The 2-norm of the difference, over that of the expected vector. */
export function normwiseError(actual, expected) {
  return Math.hypot(...Array.from(actual, (x, k) => x - expected[k])) / Math.hypot(...expected);
}

/** The point of the unit circle at `angle`. */
export function unit(angle) {
  return { re: Math.cos(angle), im: Math.sin(angle) };
}

/** Passes on a figure of docs/papers/polynomials.md, and prints it if `FAVARD_REPORT` is set. */
export function report(name, value) {
  if (process.env.FAVARD_REPORT) process.stdout.write(`${name}: ${value.toPrecision(2)}\n`);
  return value;
}
