// Between the caller's vectors and the rows of a solve. In a pass of its own, the cache misses of a
// scattered order overlap, which they cannot between the short loops of the fronts.

import { Doubles, Ints } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";

/** `count` vectors, `stride` bytes apart, with entries of `size` bytes. */
@unmanaged
class Transfer {
  isWrite: bool;
  conjugates: bool;
  vectors: Address;
  stride: usize;
  count: usize;
  size: usize;
  order: Ints;
  scales: Doubles;
  rows: Address;
  rowBytes: usize;
}

/**
 * A chunked kernel over the rows. `order` has the entry of the vectors for each row.
 *
 * With several vectors it takes the row for each entry instead, and goes through the entries in turn:
 * a row is one line of the cache, where its entries are on one line each.
 */
export function transfer(job: Transfer, start: i32, end: i32, _sums: usize): void {
  const isWrite = job.isWrite;
  const signs = f64x2(1, job.conjugates ? -1 : 1);
  const size = job.size;
  const order = job.order;
  const scales = job.scales;
  const rows = job.rows;
  const rowBytes = job.rowBytes;
  const vectors = job.vectors;
  const stride = job.stride;
  const filled = job.count * size;
  const isByEntry = filled > size;
  for (let k = start; k < end; k++) {
    const i = select(k, order[k], isByEntry);
    const first = rows + rowBytes * usize(select(order[k], k, isByEntry));
    const scale = scales[i];
    let entry = vectors + size * usize(i);
    for (let row = first; row < first + filled; row += size, entry += stride) {
      const from = select(row, entry, isWrite);
      const to = select(entry, row, isWrite);
      if (size === 8) store<f64>(to, scale * load<f64>(from));
      else v128.store(to, f64x2.mul(f64x2.mul(signs, f64x2.splat(scale)), v128.load(from)));
    }
  }
}
