import { exchange, subtractMultiple } from "@favard/kernels/assembly/core/entries";
import { Address } from "@favard/kernels/assembly/core/job";
import { Block } from "../shared/block";
import { Job, Matrix, Words } from "../shared/matrix";

/** `sizes` may be 0. */
@unmanaged
class DiagonalCopy extends Job {
  A: Matrix;
  blocks: Address;
  sizes: Address;
}

/** Copies out the diagonal blocks, and the sizes of their diagonal entries. */
export function copyDiagonal(job: DiagonalCopy, start: usize, end: usize, _sums: usize): void {
  const A = job.A;
  const sizes = job.sizes;
  const n = A.height;
  const bytes: usize = 8 * n * n;
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    const block = job.blocks + i * bytes;
    const stop = Words.get(A.pointers, i + 1);
    let k = Words.get(A.pointers, i);
    while (k < stop && Words.get(A.columns, k) !== i) k++;
    if (k < stop) Block.copy(block, A.values + k * bytes, bytes);
    else Block.zero(block, bytes);
    for (let r: usize = 0; sizes && r < n; r++) {
      store<f64>(sizes + 8 * (i * n + r), abs(load<f64>(block + 8 * r * (n + 1))));
    }
  }
}

/** The column from `k` on whose entry in row `k` is largest. */
function findPivot(block: usize, n: usize, k: usize): usize {
  let best = k;
  for (let j = k + 1; j < n; j++) {
    if (abs(load<f64>(block + 8 * (j * n + k))) > abs(load<f64>(block + 8 * (best * n + k))))
      best = j;
  }
  return best;
}

/** Gauss–Jordan elimination in place. An unknown whose pivot is within its floor is left out. */
function invertBlock(
  block: usize,
  n: usize,
  floors: usize,
  share: f64,
  pivots: bool,
  scratch: usize,
): void {
  const step: usize = 8 * n;
  const swaps = scratch + 8;
  for (let k: usize = 0; k < n; k++) {
    const column = block + k * step;
    const other = pivots ? findPivot(block, n, k) : k;
    Words.set(swaps, k, other);
    if (other !== k) exchange(column, block + other * step, n, 8, 8);
    const pivot = load<f64>(column + 8 * k);
    const inverse = abs(pivot) > share * load<f64>(floors + 8 * k) ? 1 / pivot : 0;
    store<f64>(column + 8 * k, 1);
    for (let at = column; at < column + step; at += 8) store<f64>(at, load<f64>(at) * inverse);
    for (let target = block; target < block + n * step; target += step) {
      if (target === column) continue;
      store<f64>(scratch, load<f64>(target + 8 * k));
      store<f64>(target + 8 * k, 0);
      subtractMultiple(target, scratch, column, step, 8);
    }
  }
  for (let k = n; k-- > 0; ) {
    if (Words.get(swaps, k) !== k)
      exchange(block + 8 * k, block + 8 * Words.get(swaps, k), n, step, 8);
  }
}

/** A pivot counts as zero at `share` of its unknown's floor. */
@unmanaged
class Inversion extends Job {
  blocks: Address;
  height: usize;
  floors: Address;
  pivots: bool;
  share: f64;
}

/**
 * Inverts square blocks in place. Scratch: the order plus 1.
 */
export function invertBlocks(job: Inversion, start: usize, end: usize, scratch: usize): void {
  const blocks = job.blocks;
  const n = job.height;
  const floors = job.floors;
  const share = job.share;
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    if (n > 1) {
      invertBlock(blocks + 8 * n * n * i, n, floors + 8 * n * i, share, job.pivots, scratch);
      continue;
    }
    const pivot = load<f64>(blocks + 8 * i);
    store<f64>(blocks + 8 * i, abs(pivot) > share * load<f64>(floors + 8 * i) ? 1 / pivot : 0);
  }
}
