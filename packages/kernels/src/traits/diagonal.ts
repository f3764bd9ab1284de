// How the diagonal of a square matrix stands to the rest of its rows.
import { arithmeticOf } from "../scalar/arithmetic";
import { sample } from "../scalar/random";
import { type Csr, findEntry } from "../sparse/csr";

/** What the diagonal shows. */
export interface Diagonal {
  /** The modulus of each entry. */
  readonly sizes: Float64Array;
  readonly positive: number;
  readonly zero: number;
  /** The rows with no other nonzero entry, as where a value is prescribed. */
  readonly isolated: readonly number[];
  readonly longestRow: number;
}

/** Whether row `i` has nothing beside its diagonal entry, as where a value is prescribed. */
export function isIsolated(A: Csr, i: number): boolean {
  const { abs } = arithmeticOf(A.field);
  for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++) {
    if (A.colIndices[k] !== i && abs(A.data, k) !== 0) return false;
  }
  return true;
}

/** Looks at the diagonal of `A`. */
export function diagonalOf(A: Csr): Diagonal {
  const { rows, rowPointers, data } = A;
  const arithmetic = arithmeticOf(A.field);
  const { width } = arithmetic;
  const sizes = new Float64Array(rows);
  const isolated: number[] = [];
  const found = { sizes, positive: 0, zero: 0, isolated, longestRow: 0 };
  // Engines optimise a function that is called often much sooner than a long loop.
  function look(i: number): void {
    found.longestRow = Math.max(found.longestRow, rowPointers[i + 1] - rowPointers[i]);
    if (isIsolated(A, i)) isolated.push(i);
    const at = findEntry(A, i, i);
    if (at >= 0) sizes[i] = arithmetic.abs(data, at);
    found.zero += Number(sizes[i] === 0);
    found.positive += Number(at >= 0 && data[width * at] > 0);
  }
  for (let i = 0; i < rows; i++) look(i);
  return found;
}

/** Beyond this ratio, dominance promises nothing. */
const WEAK = 0.99;

/** The largest ratio of the other entries to the diagonal one, by rows or by columns if that is less; at most 1. */
export function dominanceOf(A: Csr, sizes: Float64Array, isSymmetric: boolean): number {
  const { rows, rowPointers, colIndices, data } = A;
  const arithmetic = arithmeticOf(A.field);
  let byRows = 0;
  for (let i = 0; i < rows && byRows < WEAK; i++) {
    let sum = 0;
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) sum += arithmetic.abs(data, k);
    byRows = Math.max(byRows, sum / sizes[i] - 1);
  }
  if (byRows < WEAK || isSymmetric) return byRows < WEAK ? byRows : 1;
  const room = sizes.slice();
  for (let k = 0; k < colIndices.length; k++) {
    room[colIndices[k]] -= arithmetic.abs(data, k) / (1 + WEAK);
    if (room[colIndices[k]] < 0) return 1;
  }
  let byColumns = 0;
  for (let j = 0; j < rows; j++)
    byColumns = Math.max(byColumns, (1 + WEAK) * (1 - room[j] / sizes[j]) - 1);
  return byColumns;
}

/** A row is balanced if its sum is at most this share of its diagonal entry. */
const BALANCE = 0.02;
/** Diffusion outweighs convection while mirrored entries differ by less than this share of their sum. */
const CONVECTION = 0.5;
/** Rows that are looked at to judge the kind of problem. */
const SAMPLE = 101;

/** Whether `A` is like a discrete Laplacian or a stiffness matrix: nearly Hermitian, and most rows sum to nearly nothing. */
export function isDiffusive(A: Csr): boolean {
  const { rows, rowPointers, colIndices, data } = A;
  const arithmetic = arithmeticOf(A.field);
  const { width } = arithmetic;
  const chosen = sample(rows, SAMPLE);
  let typical = 0;
  for (const i of chosen) {
    const sum = new Float64Array(2);
    let [diagonal, even, odd] = [0, 0, 0];
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
      arithmetic.add(sum, 0, data, k);
      if (colIndices[k] === i) {
        diagonal = arithmetic.abs(data, k);
        continue;
      }
      const mirror = findEntry(A, colIndices[k], i);
      const other = mirror < 0 ? 0 : data[width * mirror];
      even += Math.abs(data[width * k] + other);
      odd += Math.abs(data[width * k] - other);
    }
    if (arithmetic.abs(sum, 0) <= BALANCE * diagonal && odd <= CONVECTION * even) typical++;
  }
  return typical > chosen.length / 2;
}

/** Whether nearly all of a sample of the rows have clearly negative sums, so that `1ᴴ A 1` is negative, as for a wave. */
export function seemsIndefinite(
  { rows, rowPointers, data, field }: Csr,
  sizes: Float64Array,
): boolean {
  const { width } = arithmeticOf(field);
  const chosen = sample(rows, 31);
  const negative = chosen.filter((i) => {
    let sum = 0;
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) sum += data[width * k];
    return sum < -1e-9 * sizes[i];
  });
  return negative.length > 0.75 * chosen.length;
}
