// What kind of problem a matrix is, from samples of its rows. A wrong guess costs steps, never the
// answer, so a millisecond's look is better than a pass over all the entries.
import { arithmeticOf, type Csr, median, sample } from "@favard/kernels/internal-data";

/** Rows that are sampled, and the most entries that are read of each. */
const [SAMPLES, ENTRIES] = [200, 32];
/** The sizes of node that are looked for. */
const NODE_SIZES = [6, 5, 4, 3, 2];
/** Shifted nodes straddle two true ones, which about doubles their neighbours. On one field it adds few. */
const ALIGNED = 0.6;
/** The same where the values already speak for nodes. */
const BARELY_ALIGNED = 0.85;
/** No row of a mesh is this many times the mean length. */
const HUB = 10;
/** A row sum below this share of the diagonal entry, negated, is more than rounding or a boundary. */
const EXCESS = 0.01;
/** Vectors up to this length stay in the nearest caches in any order. */
const CACHED = 2 ** 13;

/** The positions in row `i`, or some of them if it is long. */
function entriesIn({ rowPointers }: Csr, i: number): number[] {
  return sample(rowPointers[i + 1] - rowPointers[i], ENTRIES).map((t) => rowPointers[i] + t);
}

/** How full the blocks of `node` are, and how far its rows are from ignoring a constant in each unknown. The leak is the share of its couplings between unlike unknowns that does not cancel. */
function inspectNode(
  A: Csr,
  node: number,
  size: number,
): { fill: number; apart: number; together: number; leak: number } {
  const { width } = arithmeticOf(A.field);
  let [total, apart, together, across, leak] = [0, 0, 0, 0, 0];
  for (let i = node * size; i < (node + 1) * size; i++) {
    const sums = new Array<number>(size).fill(0);
    for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++) {
      sums[A.colIndices[k] % size] += A.data[width * k];
      total += Math.abs(A.data[width * k]);
      if ((A.colIndices[k] - i) % size !== 0) across += Math.abs(A.data[width * k]);
    }
    leak += sums.reduce((sum, part, kind) => sum + (kind === i % size ? 0 : Math.abs(part)), 0);
    apart += sums.reduce((sum, part) => sum + Math.abs(part), 0);
    together += Math.abs(sums.reduce((sum, part) => sum + part, 0));
  }
  const [first, end] = [A.rowPointers[node * size], A.rowPointers[(node + 1) * size]];
  return {
    fill: (end - first) / (countNodes(A, first, end, size, 0) * size ** 2) || 0,
    apart: apart / total || 0,
    together: together / total || 0,
    leak: across > total / 20 ? leak / across : 1,
  };
}

/** The nodes that the columns from `first` to `end` belong to, if nodes have `size` unknowns and start at `shift`. */
function countNodes(
  { colIndices }: Csr,
  first: number,
  end: number,
  size: number,
  shift: number,
): number {
  const columns = colIndices.slice(first, end).sort();
  let count = 0;
  for (let k = 0, limit = -1; k < columns.length; k++) {
    if (columns[k] < limit) continue;
    limit = columns[k] + size - ((columns[k] + size - shift) % size);
    count++;
  }
  return count;
}

/** The other nodes that some nodes are coupled to. */
function countNeighbours(A: Csr, size: number, shift: number): number {
  let count = 0;
  for (const node of sample(A.rows / size - 1, SAMPLES / 8)) {
    const first = A.rowPointers[node * size + shift];
    const end = Math.min(A.rowPointers[(node + 1) * size + shift], first + size * size * ENTRIES);
    count += Math.max(0, countNodes(A, first, end, size, shift) - 1);
  }
  return count;
}

/** Whether the pattern has under `share` as many blocks of `size` as if they began anywhere else. */
function isAligned(A: Csr, size: number, share: number): boolean {
  const aligned = countNeighbours(A, size, 0);
  for (let shift = 1; shift < size; shift++)
    if (aligned >= share * countNeighbours(A, size, shift)) return false;
  // The cells of a circuit are aligned too, but share the hubs that supply them, and are one field.
  const longest = (HUB * A.colIndices.length) / A.rows;
  for (let i = 0; i < A.rows; i++)
    if (A.rowPointers[i + 1] - A.rowPointers[i] > longest) return false;
  return true;
}

/**
 * The unknowns of a node. The blocks must be well filled, or else clearly aligned, as the sparse ones
 * of frames and reservoirs are, and those of trusses whose zeros are not stored; and where the rows ignore a constant,
 * they must ignore one in each unknown, or the matrix is that of a single field on a grid.
 *
 * @param order - That of the whole matrix, if `A` has only some of its nodes.
 */
export function findNodeSize(A: Csr, order = A.rows): number {
  const inspect = (size: number): { size: number; isFilled: boolean; cancels: boolean }[] => {
    const nodes = sample(A.rows / size, 9).map((node) => inspectNode(A, node, size));
    const [fill, apart, together, leak] = (["fill", "apart", "together", "leak"] as const).map(
      (key) => median(nodes.map((node) => node[key])),
    );
    const isSingleField = apart > 10 * together + 0.01;
    return isSingleField
      ? []
      : [{ size, isFilled: fill > (apart < 0.01 ? 0.55 : 0.9), cancels: leak < 1e-5 }];
  };
  const candidates = NODE_SIZES.filter((size) => order % size === 0).flatMap(inspect);
  const found =
    candidates.find(({ isFilled }) => isFilled) ??
    candidates.find(({ size, cancels }) => isAligned(A, size, cancels ? BARELY_ALIGNED : ALIGNED));
  return found?.size ?? 1;
}

/** Whether most neighbours are so far apart in the numbering that products would miss the cache. */
export function isScattered(A: Csr): boolean {
  if (A.rows <= CACHED) return false;
  const distances = sample(A.rows, 40).flatMap((i) =>
    entriesIn(A, i).map((k) => Math.abs(A.colIndices[k] - i)),
  );
  return median(distances) > A.rows / 32;
}

/**
 * Whether constants are far from what the real matrix `A` annihilates, as after a scaling. Unscaled,
 * the entries that couple an unknown to its own kind do not outweigh the diagonal one.
 */
export function isRescaled(A: Csr, nodeSize: number): boolean {
  const rows = sample(A.rows, SAMPLES);
  const outweighed = rows.filter((i) => {
    let [sum, diagonal] = [0, 0];
    for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++) {
      if ((A.colIndices[k] - i) % nodeSize === 0) sum += A.data[k];
      if (A.colIndices[k] === i) diagonal = A.data[k];
    }
    return sum / diagonal < -EXCESS;
  });
  return outweighed.length > rows.length / 10;
}
