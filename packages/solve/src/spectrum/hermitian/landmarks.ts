// Guesses of where the spectrum begins and ends. They only choose shifts, which counts then check.
import { arithmeticOf, diagonalOf } from "@favard/kernels/internal-data";
import type { Entries } from "../scaling";

/** The ends of Gershgorin's discs, with the mass taken as its diagonal. */
export function discEnds({ A, M }: Entries): [low: number, high: number] {
  const { abs, width } = arithmeticOf(A.field);
  const { sizes } = diagonalOf(M);
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < A.rows; i++) {
    if (sizes[i] === 0) continue;
    let [centre, radius] = [0, 0];
    for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++) {
      if (A.colIndices[k] === i) centre = A.data[width * k];
      else radius += abs(A.data, k);
    }
    low = Math.min(low, (centre - radius) / sizes[i]);
    high = Math.max(high, (centre + radius) / sizes[i]);
  }
  return [low, high];
}

/** Points that may be just below the spectrum, the highest first, and just above it. */
export interface Landmarks {
  readonly lows: number[];
  readonly highs: number[];
}

/** The ends of the discs, and 0 if `A` may be semidefinite; each moved outwards by its `offset`. */
export function landmarksOf(entries: Entries, offset: (point: number) => number): Landmarks {
  const [least, most] = discEnds(entries);
  const { positive, zero } = diagonalOf(entries.A);
  const lows = positive + zero === entries.A.rows ? [least, 0] : [least];
  return {
    lows: lows.map((at) => at - offset(at)).sort((a, b) => b - a),
    highs: [most + offset(most)],
  };
}

/** A little off the middle, where the eigenvalues of regular problems tend to lie. */
const SHARE = 0.4937;

/** A point halfway from `low` to `high`; on a scale that is logarithmic beyond `knee`, if that is given. */
export function halfway(low: number, high: number, knee?: number): number {
  if (knee === undefined) return low + SHARE * (high - low);
  const point = knee * Math.sinh(halfway(Math.asinh(low / knee), Math.asinh(high / knee)));
  return low < point && point < high ? point : halfway(low, high);
}
