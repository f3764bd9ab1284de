// Each part of the rows counts its own entries in each column, so that all can then write at once.
import { Address } from "@favard/kernels/assembly/core/job";
import { Job, Matrix, Words } from "../shared/matrix";

@unmanaged
class Transposition extends Job {
  A: Matrix;
  counters: Address;
  T: Matrix;
}

/** The counters of a part. */
function countersOf(job: Transposition, part: usize): usize {
  return job.counters + 4 * part * job.A.cols;
}

/* */
export function countColumns(job: Transposition, start: usize, end: usize, _sums: usize): void {
  const A = job.A;
  for (let part = Job.part(start); Job.part(end) > part; part++) {
    const counters = countersOf(job, part);
    memory.fill(counters, 0, 4 * A.cols);
    const last = A.columns + 4 * Words.get(A.pointers, job.firstOf(part + 1));
    for (let at = A.columns + 4 * Words.get(A.pointers, job.firstOf(part)); at < last; at += 4) {
      const j = load<usize>(at);
      Words.set(counters, j, Words.get(counters, j) + 1);
    }
  }
}

@unmanaged
class Placing extends Job {
  T: Matrix;
  counters: Address;
  parts: usize;
}

/** Turns the counts into places. Runs in turn. */
export function placeColumns(job: Placing, start: usize, end: usize, _sums: usize): void {
  const T = job.T;
  const counters = job.counters;
  const all = job.parts * T.rows;
  if (start === 0) Words.set(T.pointers, 0, 0);
  for (let j = job.row(start), last = job.row(end); j < last; j++) {
    let place = Words.get(T.pointers, j);
    for (let at = j; at < all; at += T.rows) {
      const count = Words.get(counters, at);
      Words.set(counters, at, place);
      place += count;
    }
    Words.set(T.pointers, j + 1, place);
  }
}

/* */
export function fillColumns(job: Transposition, start: usize, end: usize, _sums: usize): void {
  const A = job.A;
  const T = job.T;
  const height = A.height;
  const width = A.width;
  const bytes: usize = 8 * height * width;
  for (let part = Job.part(start); Job.part(end) > part; part++) {
    const counters = countersOf(job, part);
    for (let i = job.firstOf(part), last = job.firstOf(part + 1); i < last; i++) {
      for (let k = Words.get(A.pointers, i), stop = Words.get(A.pointers, i + 1); k < stop; k++) {
        const j = Words.get(A.columns, k);
        const place = Words.get(counters, j);
        Words.set(counters, j, place + 1);
        Words.set(T.columns, place, i);
        let source = A.values + k * bytes;
        const target = T.values + place * bytes;
        if (bytes === 8) {
          store<f64>(target, load<f64>(source));
          continue;
        }
        for (let c: usize = 0; c < width; c++) {
          for (let r: usize = 0; r < height; r++, source += 8)
            store<f64>(target + 8 * (r * width + c), load<f64>(source));
        }
      }
    }
  }
}
