// The transposed product of a real matrix, without the transpose. It is stored as triplets, since
// the processor cannot predict where short rows end.
import { Address, listed } from "@favard/kernels/assembly/core/job";

/** `cuts` has the first entry of each band, and `sums` the address of its sum, of `length` numbers. */
@unmanaged
class Bands {
  rows: Address;
  columns: Address;
  values: Address;
  length: usize;
  x: Address;
  cuts: Address;
  sums: Address;
}

function addEntries(job: Bands, first: usize, last: usize, y: usize): void {
  const rows = job.rows;
  const columns = job.columns;
  const values = job.values;
  const x = job.x;
  for (let at = 4 * first; at < 4 * last; at += 4) {
    const target = y + 8 * load<usize>(columns + at);
    const term = load<f64>(values + 2 * at) * load<f64>(x + 8 * load<usize>(rows + at));
    store<f64>(target, load<f64>(target) + term);
  }
}

/** Each band has a chunk. */
export function sumBands(job: Bands, start: usize, end: usize, _sums: usize): void {
  for (let band = start; band < end; band++) {
    const sum = listed(job.sums, band);
    memory.fill(sum, 0, 8 * job.length);
    addEntries(job, listed(job.cuts, band), listed(job.cuts, band + 1), sum);
  }
}
