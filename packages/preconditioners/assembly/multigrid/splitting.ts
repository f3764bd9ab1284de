// Classical coarsening: some nodes go on to the next level, and the others are interpolated from them.
// A node depends on those to which its coupling is KEPT.
import { Address } from "@favard/kernels/assembly/core/job";
import { Job, Matrix, NONE, Words } from "../shared/matrix";
import { DOMINATED, KEPT } from "./strength";

/** Nodes with more dependants than this are equally urgent. */
const MOST_DEPENDANTS: usize = 31;
/** What is known of a node: nothing, that it is coarse, or that it depends on a coarse one. */
const OPEN: u8 = 0;
const COARSE: u8 = 1;
const SERVED: u8 = 2;

/** A node with a row beyond `longest` is coarse. `states` has a byte for each node, and `links` a word. */
@unmanaged
class Splitting extends Job {
  A: Matrix;
  marks: Address;
  sums: Address;
  reach: usize;
  longest: usize;
  states: Address;
  links: Address;
}

/** Whether node `i` depends on a coarse node from `first` to `last`, in at most `reach` steps. */
function isServed(job: Splitting, i: usize, first: usize, last: usize, reach: usize): bool {
  const A = job.A;
  const start = Words.get(A.pointers, i);
  const stop = Words.get(A.pointers, i + 1);
  for (let k = start; k < stop; k++) {
    const j = Words.get(A.columns, k);
    if (!(load<u8>(job.marks + k) & KEPT) || j - first >= last - first) continue;
    if (load<u8>(job.states + j) === COARSE) return true;
    if (reach > 1 && isServed(job, j, first, last, reach - 1)) return true;
  }
  return false;
}

/** Chains the nodes from `first` to `last` by their number of dependants, from the words at `heads`. */
function rankNodes(job: Splitting, first: usize, last: usize, heads: usize): void {
  const A = job.A;
  const links = job.links;
  memory.fill(links + 4 * first, 0, 4 * (last - first));
  for (let k = Words.get(A.pointers, first), stop = Words.get(A.pointers, last); k < stop; k++) {
    const j = Words.get(A.columns, k);
    if (j - first < last - first)
      Words.set(links, j, Words.get(links, j) + <usize>(load<u8>(job.marks + k) >> 7));
  }
  memory.fill(heads, 255, 4 * MOST_DEPENDANTS + 4);
  for (let i = last; i-- > first; ) {
    const rank = min(Words.get(links, i), MOST_DEPENDANTS);
    Words.set(links, i, Words.get(heads, rank));
    Words.set(heads, rank, i);
  }
}

/**
 * In each part on its own, takes the nodes with most dependants first, and makes each coarse unless
 * it is served already or needs only smoothing. Scratch: 16.
 */
export function splitNodes(job: Splitting, start: usize, end: usize, heads: usize): void {
  const states = job.states;
  const pointers = job.A.pointers;
  for (let part = Job.part(start); Job.part(end) > part; part++) {
    const first = job.firstOf(part);
    const last = job.firstOf(part + 1);
    memory.fill(states + first, OPEN, last - first);
    rankNodes(job, first, last, heads);
    for (let rank = MOST_DEPENDANTS + 1; rank-- > 0; ) {
      for (let i = Words.get(heads, rank); i !== NONE; i = Words.get(job.links, i)) {
        const isHub = Words.get(pointers, i + 1) - Words.get(pointers, i) > job.longest;
        const isFine =
          !isHub &&
          (load<f64>(job.sums + 8 * i) < DOMINATED || isServed(job, i, first, last, job.reach));
        store<u8>(states + i, isFine ? SERVED : COARSE);
      }
    }
  }
}

@unmanaged
class Numbering extends Job {
  states: Address;
  owners: Address;
  counter: Address;
}

/** Numbers the coarse nodes, and gives the others NONE. Runs in turn. */
export function numberCoarse(job: Numbering, start: usize, end: usize, _sums: usize): void {
  let count = load<usize>(job.counter);
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    const isCoarse = load<u8>(job.states + i) === COARSE;
    Words.set(job.owners, i, select<usize>(count, NONE, isCoarse));
    count += <usize>isCoarse;
  }
  store<usize>(job.counter, count);
}
