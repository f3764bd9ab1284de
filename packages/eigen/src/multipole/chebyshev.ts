/** Points in a box. Across the least gap, interpolating `1 / x` at them gains a factor 5 each. */
export const POINTS = 20;

let table: { nodes: Float64Array; weights: Float64Array } | undefined;

/** The Chebyshev points of (0, 1), with their barycentric weights. */
export function chebyshev(): { nodes: Float64Array; weights: Float64Array } {
  if (table === undefined) {
    const angles = new Float64Array(POINTS).map((_, m) => (Math.PI * (m + 0.5)) / POINTS);
    table = {
      nodes: angles.map((angle) => Math.sin(angle / 2) ** 2),
      weights: angles.map((angle, m) => (m % 2 ? -1 : 1) * Math.sin(angle)),
    };
  }
  return table;
}

/** Added to a distance, this changes only zero, which spares the barycentric formula a branch. */
const NUDGE = 2 ** -200;

/** The value at `t` of the interpolant of the `POINTS` entries from `values[at]`. */
export function interpolate(values: Float64Array, at: number, t: number): number {
  const { nodes, weights } = chebyshev();
  let numerator = 0;
  let denominator = 0;
  for (let m = 0; m < POINTS; m++) {
    const term = weights[m] / (t - nodes[m] + NUDGE);
    numerator += term * values[at + m];
    denominator += term;
  }
  return numerator / denominator;
}

const terms = /* @__PURE__ */ new Float64Array(POINTS);

/** The transpose: shares a charge at `t` among the entries `charges[at + m · step]`. */
export function spread(
  charges: Float64Array,
  at: number,
  t: number,
  charge: number,
  step = 1,
): void {
  const { nodes, weights } = chebyshev();
  let denominator = 0;
  for (let m = 0; m < POINTS; m++) {
    terms[m] = weights[m] / (t - nodes[m] + NUDGE);
    denominator += terms[m];
  }
  const factor = charge / denominator;
  for (let m = 0; m < POINTS; m++) charges[at + m * step] += factor * terms[m];
}
