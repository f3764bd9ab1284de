// A cheap look at a graph: how fast a ball grows tells a chain from a surface from a solid from a
// network, and so how many unknowns it takes to cut the graph in two.
import { median, sample } from "../scalar/random";
import type { Csr } from "../sparse/csr";

const BALLS = 3;
/** A ball grows until it has read this many rows of average length, or an eighth of all. */
const ROWS = 8000;

/** Adds to `next` the columns of row `i` that have no `mark` yet, unless it is too long. Returns the entries read. */
function visit(
  A: Csr,
  i: number,
  longest: number,
  seen: Uint8Array,
  mark: number,
  next: number[],
): number {
  const { rowPointers, colIndices } = A;
  const end = rowPointers[i + 1];
  if (end - rowPointers[i] > longest) return 0;
  for (let k = rowPointers[i]; k < end; k++) {
    if (seen[colIndices[k]] === mark) continue;
    seen[colIndices[k]] = mark;
    next.push(colIndices[k]);
  }
  return end - rowPointers[i];
}

function widthAround(
  root: number,
  steps: readonly Csr[],
  marks: readonly Uint8Array[],
  mark: number,
): number {
  const order = steps[0].rows;
  const budget = Math.min(ROWS / order, 1 / 8) * steps[0].colIndices.length * steps.length;
  // A dense row is ordered last, and so joins nothing.
  const longest = Math.floor(10 * Math.sqrt(order));
  let frontier = [root];
  let [volume, radius, read, widest] = [1, 0.5, 0, 1];
  marks[steps.length - 1][root] = mark;
  while (read < budget) {
    for (let s = 0; s < steps.length; s++) {
      const next: number[] = [];
      for (let t = 0; t < frontier.length && read <= 2 * budget; t++)
        read += visit(steps[s], frontier[t], longest, marks[s], mark, next);
      frontier = next;
    }
    if (frontier.length === 0) return widest;
    widest = Math.max(widest, frontier.length);
    volume += frontier.length;
    radius++;
  }
  // In d dimensions the rim of a ball is d / radius of its volume. A cut is about two thirds of a rim.
  const rim = frontier.length / volume;
  const dimension = Math.max(1, Math.log(1 - rim) / Math.log(1 - 1 / radius));
  return (frontier.length / 1.5) * (order / volume) ** (1 - 1 / dimension);
}

/** About the unknowns in a separator of the graph of the product of `steps`. */
export function estimateWidth(...steps: Csr[]): number {
  const marks = steps.map(({ cols }) => new Uint8Array(cols));
  const widths = sample(steps[0].rows, BALLS).map((root, k) =>
    widthAround(root, steps, marks, k + 1),
  );
  return median(widths);
}

/** The size of the ball that tells a network, in neighbourhoods. */
const BALL = 80;

/** The share of the edges of a ball around `root` that leave it. It does not pass through hubs. */
function expansionAt({ rows, rowPointers, colIndices }: Csr, root: number, size: number): number {
  const degree = colIndices.length / (rows * size);
  const capacity = BALL * Math.max(degree, 8);
  const ball = [root];
  const isInside = new Uint8Array(rows / size);
  isInside[root] = 1;
  let edges = 0;
  let leaving = 0;
  for (let head = 0; head < ball.length; head++) {
    const node = ball[head];
    const end = rowPointers[node * size + 1];
    if (end - rowPointers[node * size] > (capacity * size) / 4) continue;
    for (let k = rowPointers[node * size]; k < end; k += size) {
      const other = Math.floor(colIndices[k] / size);
      if (other !== node) edges++;
      if (isInside[other]) continue;
      if (ball.length >= capacity) {
        leaving++;
        continue;
      }
      isInside[other] = 1;
      ball.push(other);
    }
  }
  return leaving / edges || 0;
}

/**
 * Whether the graph is a network, in which a few steps lead everywhere. On a mesh, most of the
 * edges of a large ball stay inside it.
 */
export function isNetwork(A: Csr, nodeSize: number): boolean {
  const longish = (node: number): boolean =>
    A.rowPointers[node * nodeSize + 1] - A.rowPointers[node * nodeSize] > 2;
  const roots = sample(A.rows / nodeSize, 4 * BALLS)
    .filter(longish)
    .slice(0, BALLS);
  return median(roots.map((root) => expansionAt(A, root, nodeSize))) > 0.5;
}
