import type { DenseMatrix, SparseMatrix } from "@favard/kernels";
import { checkTime, doublesAt, intsAt, kernelsOf, withArena } from "@favard/kernels/internal-heap";
import { binary } from "../generated/scaling";
import { allocateInts } from "../input/heap-arrays";
import { type Input, withSquare } from "../input/input";
import { balance, type Scaling } from "./equilibrate";

/** A row for each column, and scales by the rows and columns of the matrix as given. */
export interface Matching extends Scaling {
  /** Row `rowOrder[j]` goes to place `j`, so that its entry in column `j` is on the diagonal. */
  readonly rowOrder: Int32Array;
  /** The most nonzero entries that any order puts on the diagonal. */
  readonly structuralRank: number;
  /** The rows that are left without one. If there are any, the matrix is singular. */
  readonly unmatchedRows: Int32Array;
}

/** The rows that are matched between looks at the clock. */
const BATCH = 1024;

/** The matching of `maximumProductMatching`. */
export function match(input: Input): Matching {
  const { address, nnz, size } = input;
  const n = input.A.rows;
  const { startMatching, matchRows, finishMatching } = kernelsOf(binary);
  return withArena((arena) => {
    const [rowOf, columnOf] = [allocateInts(arena, n), allocateInts(arena, n)];
    const [u, v] = [arena.allocate(8 * n), arena.allocate(8 * n)];
    const work = arena.allocate(20 * (nnz + n) + 256);
    const assignment = startMatching({ A: address, n, size, rowOf, columnOf, u, v, work });
    for (let first = 0; first < n; first += BATCH) {
      matchRows({ assignment, first, end: Math.min(first + BATCH, n) });
      checkTime();
    }
    const scaling = finishMatching({ assignment, n })
      ? { rowScales: doublesAt(u, n).slice(), colScales: doublesAt(v, n).slice() }
      : balance(input);
    const rowOrder = intsAt(rowOf, n).slice();
    const columns = intsAt(columnOf, n);
    const unmatched: number[] = [];
    for (let i = columns.indexOf(-1), j = -1; i >= 0; i = columns.indexOf(-1, i + 1)) {
      j = rowOrder.indexOf(-1, j + 1);
      rowOrder[j] = i;
      unmatched.push(i);
    }
    return {
      ...scaling,
      rowOrder,
      structuralRank: n - unmatched.length,
      unmatchedRows: Int32Array.from(unmatched),
    };
  });
}

/**
 * The order of the rows that makes the product of the diagonal entries largest, with scales that
 * give those entries modulus 1 and no other entry more. If the matrix is structurally singular, or
 * those scales would overflow, the scales are those of `equilibrate`.
 *
 * @example
 * const { rowOrder, structuralRank } = maximumProductMatching(A);
 * @see Duff and Koster, "On algorithms for permuting large entries to the diagonal of a sparse
 * matrix" (2001)
 */
export function maximumProductMatching(A: SparseMatrix | DenseMatrix): Matching {
  return withSquare(A, match);
}
