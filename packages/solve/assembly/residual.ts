// The residual of a matrix as it was given, with all that is needed to judge it, in one pass.

import { Doubles, Sparse } from "@favard/kernels/assembly/core/arrays";
import { Entry } from "@favard/kernels/assembly/core/entries";
import { Address } from "@favard/kernels/assembly/core/job";
import { Lanes } from "@favard/kernels/assembly/core/lanes";

@unmanaged
class Task {
  /** These keep the squares in range: of the system as given, and of the equilibrated one. */
  givenScale: f64;
  balancedScale: f64;
  /** A row is rough if its residual exceeds this share of its terms. */
  roughness: f64;
  A: Sparse;
  /** The bytes of an entry of the matrix, and of the vectors. */
  entrySize: usize;
  size: usize;
  x: Address;
  b: Address;
  /** The natural size of each unknown, or null if all are 1. */
  units: Doubles;
  /** Results: `b − A x`, and `|A| |x| + |b|`. */
  r: Address;
  terms: Doubles;
}

function measureRow(task: Task, i: i32, sums: Doubles): void {
  const A = task.A;
  const size = task.size;
  const x = task.x;
  const units = task.units;
  const b = Entry.read(task.b + size * usize(i), size);
  let r = b;
  let terms = f64x2.abs(b);
  let largest = f64x2.splat(0);
  for (let k = A.starts[i], end = A.starts[i + 1]; k < end; k++) {
    const j = A.columns[k];
    const entry = A.values + task.entrySize * usize(k);
    const term = Entry.times(entry, Entry.read(x + size * usize(j), size), task.entrySize);
    r = f64x2.sub(r, term);
    terms = f64x2.add(terms, f64x2.abs(term));
    const unit = changetype<usize>(units) === 0 ? 1 : units[j];
    largest = f64x2.pmax(largest, f64x2.splat(Entry.magnitude(entry, task.entrySize) * unit));
  }
  const total = Lanes.total(terms);
  Entry.write(task.r + size * usize(i), r, size);
  task.terms[i] = total;
  // A row of zeros has no scale, and is judged as given.
  const rowSize = f64x2.extract_lane(largest, 0);
  const scale = task.balancedScale;
  const given = f64x2.mul(r, f64x2.splat(task.givenScale));
  sums[0] += Lanes.total(f64x2.mul(given, given));
  sums[1] += total * task.givenScale * (total * task.givenScale);
  sums[2] += f64(Lanes.total(f64x2.abs(r)) > task.roughness * total);
  if (rowSize === 0) return;
  const weight = 1 / rowSize;
  const balanced = f64x2.mul(f64x2.mul(r, f64x2.splat(weight)), f64x2.splat(scale));
  const side = f64x2.mul(f64x2.mul(b, f64x2.splat(weight)), f64x2.splat(scale));
  sums[3] += Lanes.total(f64x2.mul(balanced, balanced));
  sums[4] += total * weight * scale * (total * weight * scale);
  sums[5] += Lanes.total(f64x2.mul(side, side));
}

/** A chunked kernel. */
export function measure(job: Task, start: i32, end: i32, sums: usize): void {
  Doubles.at(sums).clear(6);
  for (let i = start; i < end; i++) measureRow(job, i, Doubles.at(sums));
}
