// How the diagonal of a square matrix stands to the rest of its rows.
import { binary } from "../generated/survey";
import { entryBytes, type StoredMatrix, store } from "../layout/stored";
import { withArena } from "../runtime/arena";
import { kernelsOf, runtime } from "../runtime/runtime";
import { doublesAt, intsAt } from "../runtime/views";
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
}

/** Whether row `i` has nothing beside its diagonal entry, as where a value is prescribed. */
export function isIsolated(A: Csr, i: number): boolean {
  const { abs } = arithmeticOf(A.field);
  for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++) {
    if (A.colIndices[k] !== i && abs(A.data, k) !== 0) return false;
  }
  return true;
}

/** Looks at the diagonal of `A`, in its `copy` if it has one. */
export function diagonalOf(A: Csr, copy?: StoredMatrix): Diagonal {
  const { rows } = A;
  const { batch } = runtime();
  return withArena((arena) => {
    const arrays = { sizes: arena.allocate(8 * rows), isIsolated: arena.allocate(4 * rows) };
    const job = { ...arrays, A: (copy ?? store(arena, A)).address, size: entryBytes(A.field) };
    batch.call(kernelsOf(binary).lookAtDiagonal, job, rows, 8 * rows, 3);
    const [positive, zero, count] = [0, 1, 2].map((k) => batch.total(k));
    const [isolated, flags] = [[] as number[], intsAt(job.isIsolated, rows)];
    while (isolated.length < count) isolated.push(flags.indexOf(1, (isolated.at(-1) ?? -1) + 1));
    return { sizes: doublesAt(job.sizes, rows).slice(), positive, zero, isolated };
  });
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
