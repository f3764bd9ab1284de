// Aggregates stay within a process: the columns of ghosts, which follow the rows, have no owner.
import { Address } from "@favard/kernels/assembly/core/job";
import { Job, Matrix, NONE, Words } from "../shared/matrix";
import { STRENGTH } from "./strength";

/** Whether no node within `reach` strong couplings of node `i` is in an aggregate. */
function isClear(A: Matrix, marks: usize, owners: usize, i: usize, reach: usize): bool {
  const first = Words.get(A.pointers, i);
  const stop = Words.get(A.pointers, i + 1);
  for (let k = first; k < stop; k++) {
    if (load<u8>(marks + k) & STRENGTH && Words.get(owners, Words.get(A.columns, k)) !== NONE)
      return false;
  }
  for (let k = first; reach > 1 && k < stop; k++) {
    if (
      load<u8>(marks + k) & STRENGTH &&
      Words.get(A.columns, k) < A.rows &&
      !isClear(A, marks, owners, Words.get(A.columns, k), reach - 1)
    )
      return false;
  }
  return true;
}

/** A node whose couplings sum to 0 has a prescribed value, and stays out. */
@unmanaged
class Seeding extends Job {
  A: Matrix;
  marks: Address;
  owners: Address;
  reach: usize;
  counter: Address;
  sums: Address;
}

/**
 * Makes an aggregate of the strong neighbourhood of each node that is clear of the others. Runs in
 * turn.
 */
export function seedAggregates(job: Seeding, start: usize, end: usize, _sums: usize): void {
  const A = job.A;
  const marks = job.marks;
  const owners = job.owners;
  let count = load<usize>(job.counter);
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    if (Words.get(owners, i) !== NONE || !isClear(A, marks, owners, i, job.reach)) continue;
    for (let k = Words.get(A.pointers, i), stop = Words.get(A.pointers, i + 1); k < stop; k++) {
      const j = Words.get(A.columns, k);
      if (!(load<u8>(marks + k) & STRENGTH)) continue;
      if (j < A.rows && load<f64>(job.sums + 8 * j) === 0) continue;
      Words.set(owners, i, count);
      if (j < A.rows) Words.set(owners, j, count);
    }
    if (Words.get(owners, i) !== NONE) count++;
  }
  store<usize>(job.counter, count);
}

@unmanaged
class Joining extends Job {
  A: Matrix;
  marks: Address;
  before: Address;
  after: Address;
}

/** Gives each free node to its strongest neighbour's aggregate. */
export function joinAggregates(job: Joining, start: usize, end: usize, _sums: usize): void {
  const A = job.A;
  const marks = job.marks;
  const before = job.before;
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    let owner = Words.get(before, i);
    const stop = owner === NONE ? Words.get(A.pointers, i + 1) : 0;
    for (let k = Words.get(A.pointers, i), best: u8 = 0; k < stop; k++) {
      const strength = load<u8>(marks + k) & STRENGTH;
      const other = Words.get(before, Words.get(A.columns, k));
      if (strength <= best || other === NONE) continue;
      best = strength;
      owner = other;
    }
    Words.set(job.after, i, owner);
  }
}
