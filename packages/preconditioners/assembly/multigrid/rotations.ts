// The matrix whose smoothest vector holds the positions of a solid's nodes.
import { Address } from "@favard/kernels/assembly/core/job";
import { Job } from "../shared/matrix";

/** Its rows are the blocks at `source`, of order `height`. */
@unmanaged
class Turning extends Job {
  source: Address;
  target: Address;
  height: usize;
}

/** Writes `tr(a) I − aᵀ` for each block `a`. That is the sum of `Rᵀ a R` over the turns `R` about each axis. */
export function turnBlocks(job: Turning, start: usize, end: usize, _sums: usize): void {
  const n = job.height;
  const bytes: usize = 8 * n * n;
  for (let k = job.row(start), last = job.row(end); k < last; k++) {
    const source = job.source + k * bytes;
    const target = job.target + k * bytes;
    let trace: f64 = 0;
    for (let r: usize = 0; r < n; r++) trace += load<f64>(source + 8 * r * (n + 1));
    for (let c: usize = 0; c < n; c++) {
      for (let r: usize = 0; r < n; r++) {
        const entry = load<f64>(source + 8 * (r * n + c));
        store<f64>(target + 8 * (c * n + r), r === c ? trace - entry : -entry);
      }
    }
  }
}
