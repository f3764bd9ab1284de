// Which coarsening suits a matrix, from samples of its rows.
import { arithmeticOf, type Csr, findEntry, sample } from "@favard/kernels/internal-data";

const SAMPLES = 100;
/** Longer rows are read only this far. */
const ENTRIES = 400;
/** A coupling is strong above this share of its row's largest. */
const STRONG = 0.25;
/** Two strongly coupled nodes are uneven if one's diagonal entry is this many times the other's. */
const UNEVEN = 4;
/** The share of the rows that may be so. The borders of a few inclusions are fewer. */
const UNEVEN_SHARE = 0.15;
/** Parts of a solid whose stiffnesses differ by this factor move independently. */
const CONTRAST = 100;

function diagonalAt(A: Csr, i: number): number {
  const k = findEntry(A, i, i);
  return k < 0 ? 0 : arithmeticOf(A.field).abs(A.data, k);
}

/** What the sampled rows of a matrix with nodes of some size are like. Each figure is a share of the rows. */
export interface Rows {
  /** Those whose entries of the diagonal's sign add up to a good part of it. */
  readonly opposed: number;
  /** Those whose entries for each kind of unknown add up to nearly nothing. */
  readonly balanced: number;
  /** Those that are much coupled to other kinds of unknown. */
  readonly mixed: number;
  /** Those whose other entries outweigh the diagonal one, as for a wave. */
  readonly outweighed: number;
}

/** Samples the rows of `A`, whose nodes have `size` unknowns. Of a complex entry it reads the real part. */
export function sampleRows(A: Csr, size: number): Rows {
  const { rowPointers, colIndices, data } = A;
  const { width } = arithmeticOf(A.field);
  const sums = new Float64Array(size);
  let [count, opposed, balanced, mixed, outweighed] = [0, 0, 0, 0, 0];
  for (const i of sample(A.rows, SAMPLES / size)) {
    const [first, end] = [rowPointers[i], rowPointers[i + 1]];
    if (end - first < 2 || end - first > ENTRIES) continue;
    const own = width * findEntry(A, i, i);
    let [like, across] = [0, 0];
    sums.fill(0);
    for (let k = first; k < end; k++) {
      const entry = data[width * k] / data[own];
      sums[colIndices[k] % size] += entry;
      if (entry > 0) like += entry;
      if ((colIndices[k] - i) % size !== 0) across += Math.abs(entry);
    }
    count++;
    outweighed += Number(sums[i % size] < -1e-9);
    opposed += Number(like > 1.15);
    mixed += Number(across > 0.2);
    balanced += Number(sums.every((sum) => Math.abs(sum) < 0.02));
  }
  return {
    opposed: opposed / count || 0,
    balanced: balanced / count || 0,
    mixed: mixed / count || 0,
    outweighed: outweighed / count || 0,
  };
}

/**
 * Whether the coefficients of the real matrix `A` jump from node to node. Aggregates would then join
 * stiff clusters through soft nodes, or part them.
 */
export function isUneven(A: Csr): boolean {
  const { rowPointers, colIndices, data } = A;
  const rows = sample(A.rows, SAMPLES);
  const uneven = rows.filter((i) => {
    const [first, own] = [rowPointers[i], diagonalAt(A, i)];
    const end = Math.min(rowPointers[i + 1], first + ENTRIES);
    let largest = 0;
    for (let k = first; k < end; k++)
      if (colIndices[k] !== i) largest = Math.max(largest, Math.abs(data[k]));
    for (let k = first; k < end; k++) {
      const isStrong = Math.abs(data[k]) > STRONG * largest;
      if (isStrong && diagonalAt(A, colIndices[k]) > UNEVEN * own) return true;
    }
    return false;
  });
  return uneven.length > UNEVEN_SHARE * rows.length && sampleRows(A, 1).opposed < 1 / 2;
}

/** Whether the real matrix `A`, with nodes of `size` unknowns, is like that of an elastic body. */
export function isSolid(A: Csr, size: number): boolean {
  if (size !== 2 && size !== 3) return false;
  const { balanced, mixed } = sampleRows(A, size);
  return balanced > 3 / 4 && mixed > 1 / 2;
}

/** Whether a tenth of the rows of `A` are far stiffer than another tenth. */
export function hasContrast(A: Csr): boolean {
  const sizes = sample(A.rows, SAMPLES)
    .filter((i) => A.rowPointers[i + 1] - A.rowPointers[i] > 1)
    .map((i) => diagonalAt(A, i))
    .sort((a, b) => a - b);
  const tenth = Math.floor(sizes.length / 10);
  return sizes[sizes.length - 1 - tenth] > CONTRAST * sizes[tenth];
}
