// Members claim pieces of the rows in order. Each factors those rows of its piece whose earlier rows are
// finished, and comes back for the others. The first unfinished row is always ready and claimed, so
// nobody waits for a member that has not come.
import { Ints } from "@favard/kernels/assembly/core/arrays";
import { Row } from "./row";
import { CLAIMED, FAILED, raise, Task } from "./task";

/** Finished rows are announced in groups of 32, a bit each. The words of groups are this far apart. */
const GROUP_BYTES = 16;
/** After this many groups with no row ready, the member that is ahead has been caught up with. */
const BARREN = 4;
/** Fruitless tries after which that member has probably lost its core. */
const PATIENCE = 1 << 11;

class Piece {
  /** Whether row `i` needs only finished rows. Those of its own group are the bits `known`. */
  @inline static isReady(task: Task, i: i32, known: u32): bool {
    const columns = task.matrix.columns;
    for (let p = task.diagonal[i] - 1, start = task.matrix.starts[i]; p >= start; p--) {
      const k = columns[p];
      const announced = atomic.load<u32>(task.done + (k >> 5) * GROUP_BYTES);
      if (!((select<u32>(known, announced, k >> 5 === i >> 5) >> k) & 1)) return false;
    }
    return true;
  }

  @inline static row(task: Task, row: usize, marks: Ints, i: i32): bool {
    switch (task.size + i32(task.isCholesky)) {
      case 8:
        return Row.lu(task, row, marks, i, 8);
      case 9:
        return Row.cholesky(task, row, i, 8);
      case 16:
        return Row.lu(task, row, marks, i, 16);
      default:
        return Row.cholesky(task, row, i, 16);
    }
  }
}

/**
 * Factors the rows `first` to `stop`, or as many as come before a failure, and says whether it waited
 * unduly long. It is exported so that it stays a function: engines optimise only between calls.
 */
export function factorPiece(task: Task, member: i32, first: i32, stop: i32): bool {
  const row = usize(task.members[2 * member]);
  const marks = Ints.at(task.members[2 * member + 1]);
  const isShared = task.done !== 0;
  let hasStalled = false;
  for (let oldest = first, tries = 0; oldest < stop; ) {
    let from = oldest;
    oldest = stop;
    for (let barren = 0; from < stop && barren < BARREN; from = (from | 31) + 1) {
      if (from >= task.rows - atomic.load<i32>(task.counters + FAILED)) break;
      const group = task.done + (from >> 5) * GROUP_BYTES;
      const before = isShared ? atomic.load<u32>(group) : 0;
      let known = before;
      let isBlocked = false;
      for (let i = from, end = min(stop, (from | 31) + 1); i < end; i++) {
        if ((known >> i) & 1) continue;
        if (isShared && !Piece.isReady(task, i, known)) {
          oldest = min(oldest, i);
          isBlocked = true;
          continue;
        }
        if (!Piece.row(task, row, marks, i)) raise(task.counters + FAILED, task.rows - i);
        known |= 1 << i;
      }
      if (known !== before) {
        if (isShared) atomic.or<u32>(group, known);
        tries = 0;
      } else if (isBlocked) barren++;
    }
    if (++tries > PATIENCE) hasStalled = true;
  }
  return hasStalled;
}

/** A chunk is a member.  Its sum says whether it waited unduly long. */
export function factorPieces(job: Task, member: i32, _end: i32, sums: usize): void {
  store<f64>(sums, 0);
  for (;;) {
    const piece = atomic.add<i32>(job.counters + CLAIMED, 1);
    if (piece >= job.pieces) return;
    if (factorPiece(job, member, job.cuts[piece], job.cuts[piece + 1])) store<f64>(sums, 1);
  }
}
