// In a grid or a mesh in a banded order, a row needs those about one front before it: a plane, or a
// level of the search that numbered it. So threads can follow one another, each in a front of its own.
import type { Csr } from "@favard/kernels/internal-data";

/** Operations that take long enough to repay handing their rows to another thread. */
const LEAST_WORK = 2 ** 12;
/** The fewest pieces. It bounds the front of a matrix that has no band. */
const LEAST_PIECES = 32;
/** The rows that are asked how far back they reach. */
const SAMPLES = 7;

/** About how many operations the factorisation of `A` takes. */
export function workOf({ rows, colIndices, data }: Csr): number {
  return data.length * (2 + colIndices.length / Math.max(4 * rows, 1));
}

/** How far back most of the rows from `first` on reach. */
function frontAt({ rows, rowPointers, colIndices }: Csr, first: number, spacing: number): number {
  const reaches = new Int32Array(SAMPLES).map((_, k) => {
    const i = Math.min(first + k * spacing, rows - 1);
    return i - colIndices[rowPointers[i]];
  });
  return reaches.sort()[SAMPLES >> 1];
}

/** The row from `from` to `to` that is farthest from all the rows that it needs, and that distance. */
function findFreest(
  { rowPointers, colIndices }: Csr,
  diagonal: Int32Array,
  from: number,
  to: number,
): [number, number] {
  let [freest, farthest] = [to, 0];
  for (let i = from; i < to && farthest < (to - from) >> 1; i++) {
    const distance = diagonal[i] > rowPointers[i] ? i - colIndices[diagonal[i] - 1] : 0;
    if (distance <= farthest) continue;
    freest = i;
    farthest = distance;
  }
  return [freest, farthest];
}

/**
 * The first row of each front of `A`, and then its order. `undefined` if most of the fronts are too
 * thin for threads, or cannot begin until the one before has ended.
 */
export function cutIntoFronts(A: Csr, diagonal: Int32Array): number[] | undefined {
  const { rows } = A;
  const least = Math.max(2, Math.ceil((LEAST_WORK * rows) / workOf(A)));
  const most = Math.floor(rows / (LEAST_PIECES / 2));
  if (!(least * LEAST_PIECES <= rows)) return undefined;
  const cuts = [0];
  for (let first = 0, waiting = 0; first < rows; cuts.push(first)) {
    const front = Math.max(least, Math.min(frontAt(A, first, Math.ceil(least / SAMPLES)), most));
    const from = Math.min(first + (front >> 1), rows);
    const [next, distance] = findFreest(A, diagonal, from, Math.min(from + front, rows));
    if (2 * distance < next - first) waiting += next - first;
    if (2 * waiting > rows) return undefined;
    first = next;
  }
  return cuts;
}
