// Extended interpolation. A fine node takes its value from the coarse nodes on which it depends, and
// from those on which its fine neighbours depend. Each row is first made in slots of its own.
import { Address } from "@favard/kernels/assembly/core/job";
import { List } from "../shared/list";
import { Job, Matrix, NONE, Words } from "../shared/matrix";
import { KEPT } from "./strength";

/** The most coarse nodes that one row weighs. */
const MOST_SOURCES: usize = 62;

/** A row keeps at most `slots` weights, and none below `cutoff` times its largest. */
@unmanaged
class Interpolation extends Job {
  A: Matrix;
  marks: Address;
  owners: Address;
  slots: usize;
  cutoff: f64;
  columns: Address;
  weights: Address;
  counts: Address;
}

/** Adds to the `length` at `list` the coarse nodes on which `i` depends within `reach` steps. */
function listSources(
  job: Interpolation,
  i: usize,
  reach: usize,
  list: usize,
  length: usize,
): usize {
  const A = job.A;
  let count = length;
  for (let k = Words.get(A.pointers, i), stop = Words.get(A.pointers, i + 1); k < stop; k++) {
    if (!(load<u8>(job.marks + k) & KEPT)) continue;
    const j = Words.get(A.columns, k);
    const owner = Words.get(job.owners, j);
    if (owner !== NONE)
      count = min(MOST_SOURCES, count + <usize>(List.find(list, count, owner) === count));
    else if (reach > 1 && j < A.rows) count = listSources(job, j, reach - 1, list, count);
  }
  return count;
}

/**
 * Shares out `entry`, which couples `i` to the fine node `j`, as `j` is coupled to the sources and to
 * `i`. Returns the share of `i`. The shares wait in `shares` until their total is known.
 */
function shareOut(
  job: Interpolation,
  i: usize,
  j: usize,
  entry: f64,
  list: usize,
  length: usize,
  sums: usize,
): f64 {
  const A = job.A;
  const owners = job.owners;
  const shares = sums + 8 * (MOST_SOURCES + 2);
  let back: f64 = 0;
  let total: f64 = 0;
  let last = shares;
  for (let k = Words.get(A.pointers, j), stop = Words.get(A.pointers, j + 1); k < stop; k++) {
    const node = Words.get(A.columns, k);
    const owner = Words.get(owners, node);
    // Only couplings of the same sign as `entry` pull.
    const pull = load<f64>(A.values + 8 * k);
    if (pull < 0 !== entry < 0) continue;
    if (node === i) back = pull;
    if (owner === NONE) continue;
    const place = List.find(list, length, owner);
    if (place === length) continue;
    store<f64>(last, pull);
    store<usize>(last, place, 8);
    last += 16;
    total += pull;
  }
  if (total === 0) return entry;
  const factor = entry / (total + back);
  for (let at = shares; at < last; at += 16) {
    const sum = sums + 8 * load<usize>(at, 8);
    store<f64>(sum, load<f64>(sum) + factor * load<f64>(at));
  }
  return factor * back;
}

/** Puts the largest of the weights `−sums / diagonal` in the slots of row `i`, and keeps their total. */
function keepLargest(
  job: Interpolation,
  i: usize,
  diagonal: f64,
  list: usize,
  length: usize,
  sums: usize,
): usize {
  const columns = job.columns + 4 * job.slots * i;
  const weights = job.weights + 8 * job.slots * i;
  const sign = copysign<f64>(1, -diagonal);
  let total: f64 = 0;
  for (let t: usize = 0; t < length; t++) total += load<f64>(sums + 8 * t);
  let kept: f64 = 0;
  let count: usize = 0;
  for (let floor: f64 = 0; count < job.slots; count++) {
    let best = length;
    let largest = floor;
    for (let t: usize = 0; t < length; t++) {
      const size = sign * load<f64>(sums + 8 * t);
      best = select<usize>(t, best, size > largest);
      largest = select<f64>(size, largest, size > largest);
    }
    if (best === length) break;
    if (count === 0) floor = job.cutoff * largest;
    Words.set(columns, count, Words.get(list, best));
    store<f64>(weights + 8 * count, largest);
    store<f64>(sums + 8 * best, 0);
    kept += largest;
  }
  // A row that outweighs its diagonal must not magnify what it interpolates.
  const factor = (total === 0 ? 0 : min<f64>(1, abs(total / diagonal))) / kept;
  for (let at = weights; at < weights + 8 * count; at += 8) store<f64>(at, factor * load<f64>(at));
  return count;
}

function weighRow(job: Interpolation, i: usize, list: usize, sums: usize): usize {
  const A = job.A;
  const length = listSources(job, i, 2, list, 0);
  for (let t: usize = 0; t <= length; t++) store<f64>(sums + 8 * t, 0);
  let diagonal: f64 = 0;
  for (let k = Words.get(A.pointers, i), stop = Words.get(A.pointers, i + 1); k < stop; k++) {
    const j = Words.get(A.columns, k);
    const entry = load<f64>(A.values + 8 * k);
    const owner = Words.get(job.owners, j);
    const place = owner === NONE ? length : List.find(list, length, owner);
    if (place < length) store<f64>(sums + 8 * place, load<f64>(sums + 8 * place) + entry);
    else if (owner === NONE && j < A.rows && load<u8>(job.marks + k) & KEPT)
      diagonal += shareOut(job, i, j, entry, list, length, sums);
    else diagonal += entry;
  }
  return keepLargest(job, i, diagonal, list, length, sums);
}

/** Fills the slots of each row, and counts them. Scratch: 224. */
export function weighSources(job: Interpolation, start: usize, end: usize, list: usize): void {
  const sums = list + 4 * (MOST_SOURCES + 2);
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    const owner = Words.get(job.owners, i);
    Words.set(job.columns, job.slots * i, owner);
    store<f64>(job.weights + 8 * job.slots * i, 1);
    Words.set(job.counts, i + 1, owner === NONE ? weighRow(job, i, list, sums) : 1);
  }
}

@unmanaged
class Closing extends Job {
  slots: usize;
  columns: Address;
  weights: Address;
  P: Matrix;
}

/** Moves the rows from their slots to `P`. */
export function closeSlots(job: Closing, start: usize, end: usize, _sums: usize): void {
  const P = job.P;
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    let slot = job.slots * i;
    for (let k = Words.get(P.pointers, i), stop = Words.get(P.pointers, i + 1); k < stop; k++) {
      Words.set(P.columns, k, Words.get(job.columns, slot));
      store<f64>(P.values + 8 * k, load<f64>(job.weights + 8 * slot++));
    }
  }
}
