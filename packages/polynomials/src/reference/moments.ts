import { checkSize } from "../checks";

/** `halfRangeHermiteMoments` by their explicit alternating sums, which cancel. */
export function summedHalfRangeMoments(n: number): Float64Array {
  checkSize("n", n);
  return new Float64Array(n).map((_, k) => {
    const terms = [Math.sqrt(Math.PI), -k];
    for (let i = 0; i + 2 <= k; i++)
      terms.push((terms[i] * (k - i) * (k - i - 1)) / (2 * (i + 2) ** 2 * (i + 1)));
    return terms.reduce((sum, term) => sum + term) / 2;
  });
}

/** `halfRangeHermiteMoments` by running their recurrence forward, which wakes its growing solution. */
export function forwardHalfRangeMoments(n: number): Float64Array {
  checkSize("n", n);
  const root = Math.sqrt(Math.PI);
  // N holds the moments of x exp(−x²).
  const [M, N] = [
    [root / 2, root / 2 - 0.5],
    [0.5, 0.5 - root / 4],
  ];
  for (let k = 2; k < n; k++) {
    M[k] = ((2 * k - 1) * M[k - 1] - N[k - 1] - (k - 1) * M[k - 2]) / k;
    N[k] = ((2 * k - 1) * N[k - 1] - (k / 2) * M[k - 1] + (k - 1) * (M[k - 2] / 2 - N[k - 2])) / k;
  }
  return Float64Array.from(M.slice(0, n));
}
