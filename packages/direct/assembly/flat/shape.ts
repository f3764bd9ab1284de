// The exact pattern of `L U` for a fixed order of pivots, a row at a time.
import { Ints, Sparse } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";
import { fetchRows } from "../ordering/graph";

/** The most rows of `U` that are subtracted in one pass. */
const WIDEST_RUN = 4;
/** Up to this order, the matrix stays in the cache. */
export const CACHED = 1 << 13;

/**
 * Step `k` takes row `rowOrder[k]` of the matrix, and pivots in column `unknowns[k]`. Columns are
 * numbered by their steps. A row of `L` starts with its entries in earlier blocks, which are not
 * eliminated. A symmetric factor has no `L`.
 */
@unmanaged
export class Shape {
  order: i32;
  isSymmetric: bool;
  rowOrder: Ints;
  unknowns: Ints;
  columnOf: Ints;
  /** Where each diagonal block ends. */
  blockEnds: Ints;
  lowerStarts: Ints;
  lowerColumns: Ints;
  upperStarts: Ints;
  upperColumns: Ints;
  /**
   * What each row subtracts, as runs of neighbouring rows of `U` that end in the same columns. A run is
   * two integers: its first row, and four times the number of those columns plus its further rows.
   */
  runStarts: Ints;
  runs: Ints;
}

@unmanaged
class Tracing {
  /** The work stops once either is passed. */
  mostMultiplications: f64;
  room: i32;
  multiplications: f64 = 0;
  A: Sparse;
  shape: Shape;
  /** A bit for each column, and one for each word of those. They start and end as zeros. */
  bits: Address;
  groups: Address;
  /** The columns of the current row. */
  list: Ints;
  /** For each row of `U`: the end of the part that a search must read, and its entries not yet passed. */
  pruned: Ints;
  left: Ints;
  /** Whether each row of `U` is the one before it less its first entry. */
  follows: Ints;
  block: i32 = 0;

  /** Lists column `j` after the `count` others, unless it is there. Returns the new count. */
  @inline mark(j: i32, count: i32): i32 {
    const word = this.bits + 8 * usize(j >> 6);
    const old = load<u64>(word);
    store<u64>(word, old | (u64(1) << u64(j)));
    this.list[count] = j;
    return count + i32(~(old >> u64(j)) & 1);
  }
}

/** Lists the columns of row `k` with their fill, in no order, and returns their number. */
function reach(job: Tracing, k: i32, first: i32): i32 {
  const A = job.A;
  const shape = job.shape;
  const columns = shape.upperColumns;
  const row = shape.rowOrder[k];
  let count = job.mark(k, 0);
  for (let p = A.starts[row], end = A.starts[row + 1]; p < end; p++)
    count = job.mark(shape.columnOf[A.columns[p]], count);
  for (let t = 1; t < count; t++) {
    const j = job.list[t];
    if (j >= k || j < first) continue;
    for (let p = shape.upperStarts[j], end = job.pruned[j]; p < end; p++) {
      count = job.mark(columns[p], count);
      // The rest of row j is in row k from now on (Eisenstat and Liu, 1992).
      if (columns[p] === k) job.pruned[j] = p + 1;
    }
  }
  return count;
}

/** Sorts the list by reading its bits, which it clears. */
function sortList(job: Tracing, count: i32): void {
  const list = job.list;
  let low = list[0];
  for (let t = 0; t < count; t++) {
    const group = job.groups + 8 * usize(list[t] >> 12);
    store<u64>(group, load<u64>(group) | (u64(1) << u64(list[t] >> 6)));
    low = min(low, list[t]);
  }
  for (let group = low >> 12, size = 0; size < count; group++) {
    const at = job.groups + 8 * usize(group);
    for (let words = load<u64>(at); words !== 0; words &= words - 1) {
      const word = (group << 6) + i32(ctz(words));
      for (let bits = load<u64>(job.bits + 8 * usize(word)); bits !== 0; bits &= bits - 1)
        list[size++] = (word << 6) + i32(ctz(bits));
      store<u64>(job.bits + 8 * usize(word), 0);
    }
    store<u64>(at, 0);
  }
}

/** Writes the runs of row `k`, whose first `lower` columns lie before the diagonal. */
function listRuns(job: Tracing, k: i32, first: i32, lower: i32): void {
  const shape = job.shape;
  const runs = shape.runs;
  let size = shape.runStarts[k];
  for (let t = 0; t < lower; t++) {
    const j = job.list[t];
    if (j < first) continue;
    let last = j;
    while (last + 1 < k && last + 1 - j < WIDEST_RUN && job.follows[last + 1]) last++;
    t += last - j;
    const tail = job.left[last];
    // A symmetric row needs only the columns from its own on.
    for (let i = j; shape.isSymmetric && i <= last; i++) job.left[i] -= 1;
    if (tail === 0 && last === j) continue;
    runs[size++] = j;
    runs[size++] = (tail << 2) | (last - j);
    job.multiplications += f64(tail) * f64(last - j + 1);
  }
  shape.runStarts[k + 1] = size;
}

function traceRow(job: Tracing, k: i32, first: i32): bool {
  const shape = job.shape;
  const list = job.list;
  const count = reach(job, k, first);
  sortList(job, count);
  let lower = 0;
  while (list[lower] < k) lower++;
  const upper = count - lower - 1;
  const kept = shape.isSymmetric ? 0 : lower;
  const l = shape.lowerStarts[k];
  const u = shape.upperStarts[k];
  if (max(max(l + kept, u + upper), (shape.runStarts[k] >> 1) + lower) > job.room) return false;
  for (let t = 0; t < kept; t++) shape.lowerColumns[l + t] = list[t];
  for (let t = 0; t < upper; t++) shape.upperColumns[u + t] = list[lower + 1 + t];
  shape.lowerStarts[k + 1] = l + kept;
  shape.upperStarts[k + 1] = job.pruned[k] = u + upper;
  job.left[k] = upper;
  const isCoupled = k > first && lower > 0 && list[lower - 1] === k - 1;
  const before = isCoupled ? shape.upperStarts[k - 1] : 0;
  job.follows[k] = i32(isCoupled && u - before === upper + 1 && shape.upperColumns[before] === k);
  listRuns(job, k, first, lower);
  return job.multiplications <= job.mostMultiplications;
}

/** Traces the rows from `first` to `end`. False if the factor outgrows its limits. */
export function traceRows(tracing: Tracing, first: i32, end: i32): bool {
  const ends = tracing.shape.blockEnds;
  for (let k = first; k < end; k++) {
    if (k % 32 === 0 && tracing.shape.order > CACHED)
      fetchRows(tracing.A, tracing.shape.rowOrder, k, min(k + 32, end), 0);
    if (k === ends[tracing.block]) tracing.block++;
    if (!traceRow(tracing, k, tracing.block === 0 ? 0 : ends[tracing.block - 1])) return false;
  }
  return true;
}
