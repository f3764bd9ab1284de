// From the compressed rows of a real or complex matrix to real blocks, in another order of nodes.
// The source's `height` is the rows in a node, and its `width` the doubles in an entry.
import { Address } from "@favard/kernels/assembly/core/job";
import { Block } from "../shared/block";
import { Job, Matrix, NONE, Words } from "../shared/matrix";

@unmanaged
class Counts extends Job {
  words: Address;
}

/** Turns counts, from word 1 on, into pointers. Runs in turn. */
export function accumulate(job: Counts, start: usize, end: usize, _sums: usize): void {
  const words = job.words;
  const last = job.row(end);
  let i = job.row(start);
  if (i === 0) Words.set(words, 0, 0);
  for (let sum = Words.get(words, i); i < last; i++) {
    sum += Words.get(words, i + 1);
    Words.set(words, i + 1, sum);
  }
}

/** The two counters start at 0. */
@unmanaged
class Search extends Job {
  source: Matrix;
  order: Address;
  places: Address;
  counters: Address;
}

/**
 * Numbers the nodes as a breadth-first search meets them, by the first row of each. Runs in turn.
 */
export function orderBreadthFirst(job: Search, start: usize, end: usize, _sums: usize): void {
  const A = job.source;
  const order = job.order;
  const places = job.places;
  const counters = job.counters;
  const columns = A.columns;
  const size = A.height;
  let count = Words.get(counters, 0);
  for (let head = job.row(start), last = job.row(end); head < last; head++) {
    if (head === count) {
      let root = Words.get(counters, 1);
      while (Words.get(places, root) !== NONE) root++;
      Words.set(counters, 1, root);
      Words.set(places, root, count);
      Words.set(order, count++, root);
    }
    const row = Words.get(order, head) * size;
    for (let k = Words.get(A.pointers, row), stop = Words.get(A.pointers, row + 1); k < stop; k++) {
      const node = size === 1 ? Words.get(columns, k) : Words.get(columns, k) / size;
      if (Words.get(places, node) !== NONE) continue;
      Words.set(places, node, count);
      Words.set(order, count++, node);
    }
  }
  Words.set(counters, 0, count);
}

/** Writes an entry into a block. A complex `a + bi` becomes `[a −b; b a]`. */
function putEntry(target: usize, source: usize, doubles: usize, step: usize): void {
  store<f64>(target, load<f64>(source));
  if (doubles === 1) return;
  store<f64>(target, load<f64>(source, 8), 8);
  store<f64>(target + step, -load<f64>(source, 8));
  store<f64>(target + step, load<f64>(source), 8);
}

/** Merges the sorted rows of `node`, and counts its blocks; unless `at` is NONE, writes them there. */
function mergeRows(
  A: Matrix,
  node: usize,
  B: Matrix,
  at: usize,
  places: usize,
  cursors: usize,
): usize {
  const size = A.height;
  const doubles = A.width;
  const columns = A.columns;
  const step: usize = 8 * size * doubles;
  const bytes = step * size * doubles;
  const pointers = A.pointers + 4 * node * size;
  for (let r: usize = 0; r < size; r++) Words.set(cursors, r, Words.get(pointers, r));
  let count: usize = 0;
  for (; ; count++) {
    let least = NONE;
    for (let r: usize = 0; r < size; r++) {
      const k = Words.get(cursors, r);
      if (Words.get(pointers, r + 1) > k) least = min(least, Words.get(columns, k));
    }
    if (least === NONE) break;
    const other = least / size;
    const first = other * size;
    const block = B.values + (at + count) * bytes;
    if (at !== NONE) {
      Words.set(B.columns, at + count, places ? Words.get(places, other) : other);
      Block.zero(block, bytes);
    }
    for (let r: usize = 0; r < size; r++) {
      let k = Words.get(cursors, r);
      for (const stop = Words.get(pointers, r + 1); k < stop; k++) {
        const c = Words.get(columns, k) - first;
        if (c >= size) break;
        if (at !== NONE)
          putEntry(block + doubles * (c * step + 8 * r), A.values + 8 * doubles * k, doubles, step);
      }
      Words.set(cursors, r, k);
    }
  }
  return count;
}

/** `order` may be 0. */
@unmanaged
class BlockCount extends Job {
  source: Matrix;
  order: Address;
  counts: Address;
}

/** Counts the blocks of each row. Scratch: a node. */
export function countBlocks(job: BlockCount, start: usize, end: usize, scratch: usize): void {
  const A = job.source;
  const order = job.order;
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    const node = order ? Words.get(order, i) : i;
    const count =
      A.height === 1
        ? Words.get(A.pointers, node + 1) - Words.get(A.pointers, node)
        : mergeRows(A, node, A, NONE, 0, scratch);
    Words.set(job.counts, i + 1, count);
  }
}

/** `order` and `places` may be 0. */
@unmanaged
class BlockFill extends Job {
  source: Matrix;
  order: Address;
  places: Address;
  result: Matrix;
}

/* Scratch: a node. */
export function fillBlocks(job: BlockFill, start: usize, end: usize, scratch: usize): void {
  const A = job.source;
  const order = job.order;
  const places = job.places;
  const B = job.result;
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    const node = order ? Words.get(order, i) : i;
    let at = Words.get(B.pointers, i);
    if (B.height > 1 || !places) {
      mergeRows(A, node, B, at, places, scratch);
      continue;
    }
    for (
      let k = Words.get(A.pointers, node), stop = Words.get(A.pointers, node + 1);
      k < stop;
      k++, at++
    ) {
      Words.set(B.columns, at, Words.get(places, Words.get(A.columns, k)));
      store<f64>(B.values + 8 * at, load<f64>(A.values + 8 * k));
    }
  }
}

@unmanaged
class Longest extends Job {
  pointers: Address;
  result: Address;
}

/** Raises a word to the length of the longest row. Runs in turn. */
export function findLongest(job: Longest, start: usize, end: usize, _sums: usize): void {
  const pointers = job.pointers;
  let longest = load<usize>(job.result);
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    longest = max(longest, Words.get(pointers, i + 1) - Words.get(pointers, i));
  }
  store<usize>(job.result, longest);
}

/** Its rows are the pages from `address` on. */
@unmanaged
class Pages extends Job {
  address: Address;
}

/** Writes to each page of 4 KiB. The system supplies a page at its first use, which costs more than filling it. */
export function touchPages(job: Pages, start: usize, end: usize, _sums: usize): void {
  for (let page = job.row(start), last = job.row(end); page < last; page++)
    store<u8>(job.address + (page << 12), 0);
}
