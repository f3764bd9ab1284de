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

class Rows {
  /** The sizes and `hasUnits` are constants, so that each use is compiled for its own. */
  @inline static measure(
    task: Task,
    start: i32,
    end: i32,
    sums: Doubles,
    entrySize: usize,
    size: usize,
    hasUnits: bool,
  ): void {
    const starts = task.A.starts;
    const columns = task.A.columns;
    const values = task.A.values;
    const x = task.x;
    let givenSum: f64 = 0;
    let givenTerms: f64 = 0;
    let rough = 0;
    let balancedSum: f64 = 0;
    let balancedTerms: f64 = 0;
    let sideSum: f64 = 0;
    for (let i = start, k = starts[start]; i < end; i++) {
      const b = Entry.read(task.b + size * usize(i), size);
      let r = b;
      let terms = f64x2.abs(b);
      let largest = f64x2.splat(0);
      for (const last = starts[i + 1]; k < last; k++) {
        const j = columns[k];
        const entry = values + entrySize * usize(k);
        const term = Entry.times(entry, Entry.read(x + size * usize(j), size), entrySize);
        r = f64x2.sub(r, term);
        terms = f64x2.add(terms, f64x2.abs(term));
        let magnitude =
          entrySize === 8
            ? f64x2.abs(v128.load64_splat(entry))
            : f64x2.splat(Entry.magnitude(entry, entrySize));
        if (hasUnits) magnitude = f64x2.mul(magnitude, f64x2.splat(task.units[j]));
        largest = f64x2.pmax(largest, magnitude);
      }
      const total = Lanes.total(terms);
      Entry.write(task.r + size * usize(i), r, size);
      task.terms[i] = total;
      const given = f64x2.mul(r, f64x2.splat(task.givenScale));
      givenSum += Lanes.total(f64x2.mul(given, given));
      givenTerms += total * task.givenScale * (total * task.givenScale);
      rough += i32(Lanes.total(f64x2.abs(r)) > task.roughness * total);
      // A row of zeros has no scale, and is judged as given.
      const rowSize = f64x2.extract_lane(largest, 0);
      if (rowSize === 0) continue;
      const weight = 1 / rowSize;
      const scale = task.balancedScale;
      const balanced = f64x2.mul(f64x2.mul(r, f64x2.splat(weight)), f64x2.splat(scale));
      const side = f64x2.mul(f64x2.mul(b, f64x2.splat(weight)), f64x2.splat(scale));
      balancedSum += Lanes.total(f64x2.mul(balanced, balanced));
      balancedTerms += total * weight * scale * (total * weight * scale);
      sideSum += Lanes.total(f64x2.mul(side, side));
    }
    sums[0] = givenSum;
    sums[1] = givenTerms;
    sums[2] = rough;
    sums[3] = balancedSum;
    sums[4] = balancedTerms;
    sums[5] = sideSum;
  }
}

/** A chunked kernel. */
export function measure(job: Task, start: i32, end: i32, sums: usize): void {
  const hasUnits = changetype<usize>(job.units) !== 0;
  if (job.size === 8 && !hasUnits) Rows.measure(job, start, end, Doubles.at(sums), 8, 8, false);
  else Rows.measure(job, start, end, Doubles.at(sums), job.entrySize, job.size, hasUnits);
}
