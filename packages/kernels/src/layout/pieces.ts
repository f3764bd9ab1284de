// A triangular solve on a grid goes plane by plane, and the first rows of a plane do not need the last
// ones of the plane before. So threads can follow one another through the planes, each in its own part.
// Signs are applied with `Math.imul`: a product that can be −0 makes the engine use doubles.
import type { Csr } from "../sparse/csr";
import { getThreads } from "../threads/thread-count";

/** Rows that take long enough to repay telling another thread that they are done. */
const LEAST_ROWS = 1024;
/** Threads pay if this many pieces, on average, can run at once. */
const LEAST_WIDTH = 1.5;

/** The rows from `first` to just before `stop`, in the order of a sweep. */
export interface Piece {
  readonly first: number;
  readonly stop: number;
  /** Whether it is not the first of its plane. */
  readonly continues: boolean;
  /** The pieces that must be done before it. */
  needs: number[];
  /** Its place in an order in which those that can run at once are together. */
  turn: number;
}

/** The rows that begin a plane, since they need none of the `LEAST_ROWS` before; and the end. */
function findPlanes({ rows, rowPointers, colIndices }: Csr, direction: number): number[] {
  const first = direction > 0 ? 0 : rows - 1;
  const planes = rows > 0 ? [first] : [];
  for (let t = 2 * LEAST_ROWS; t < rows; t++) {
    const i = first + Math.imul(direction, t);
    let isFree = true;
    for (let k = rowPointers[i], end = rowPointers[i + 1]; k < end && isFree; k++) {
      const distance = Math.imul(i - colIndices[k], direction);
      isFree = distance <= 0 || distance > LEAST_ROWS;
    }
    if (!isFree) continue;
    planes.push(i);
    t += 2 * LEAST_ROWS - 1;
  }
  return [...planes, first + direction * rows];
}

/** The earlier planes' pieces that piece `index` needs, where `plane` begins its own. */
function findNeeds(
  { rowPointers, colIndices }: Csr,
  direction: number,
  pieces: readonly Piece[],
  index: number,
  plane: number,
): number[] {
  const { first, stop } = pieces[index];
  let [nearest, farthest] = [2 ** 30, 0];
  const end = rowPointers[direction > 0 ? stop : first + 1];
  for (let k = rowPointers[direction > 0 ? first : stop + 1]; k < end; k++) {
    const distance = Math.imul(plane - colIndices[k], direction);
    if (distance > farthest) farthest = distance;
    if (distance > 0 && distance < nearest) nearest = distance;
  }
  const needs: number[] = [];
  for (let k = index - 1; k >= 0 && (plane - pieces[k].stop) * direction < farthest; k--) {
    if ((plane - pieces[k].first) * direction >= nearest) needs.push(k);
  }
  return needs;
}

/**
 * Cuts the sweep over a triangle of `A` into pieces, and says whether threads can share them. Only the
 * cuts inside a plane depend on the thread count, and those change no bit of the result.
 */
export function cutIntoPieces(A: Csr, direction: number): { pieces: Piece[]; isParallel: boolean } {
  const planes = findPlanes(A, direction);
  const threads = planes.length > 3 ? getThreads() : 1;
  const pieces: Piece[] = [];
  for (const [p, plane] of planes.slice(0, -1).entries()) {
    const rows = Math.abs(planes[p + 1] - plane);
    const parts = Math.max(1, Math.min(threads, Math.floor(rows / LEAST_ROWS)));
    const cut = (part: number): number => plane + direction * Math.floor((rows * part) / parts);
    for (let part = 0; part < parts; part++)
      pieces.push({
        first: cut(part),
        stop: cut(part + 1),
        continues: part > 0,
        needs: [],
        turn: pieces.length,
      });
  }
  if (threads === 1) return { pieces, isParallel: false };

  const levels: number[] = [];
  let [plane, depth] = [0, 0];
  for (const [k, piece] of pieces.entries()) {
    if (!piece.continues) plane = piece.first;
    piece.needs = [
      ...findNeeds(A, direction, pieces, k, plane),
      ...(piece.continues ? [k - 1] : []),
    ];
    levels.push(1 + piece.needs.reduce((level, need) => Math.max(level, levels[need]), 0));
    depth = Math.max(depth, levels[k]);
    if (depth * LEAST_WIDTH > pieces.length) return { pieces, isParallel: false };
  }
  const order = [...pieces.keys()].sort((j, k) => levels[j] - levels[k] || j - k);
  for (const [turn, k] of order.entries()) pieces[k].turn = turn;
  return { pieces, isParallel: true };
}
