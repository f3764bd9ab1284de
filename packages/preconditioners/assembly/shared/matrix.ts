// What the kernels for matrices of blocks share. A kernel is `(job, start, end, sums)`. Its rows
// are cut into parts, and each part stands for 2¹⁴ entries, which is the longest chunk.
import { Address } from "@favard/kernels/assembly/core/job";

/** Compressed rows of dense blocks, each stored by columns. Rows and columns count blocks. */
@unmanaged
export class Matrix {
  pointers: Address;
  columns: Address;
  values: Address;
  rows: usize;
  cols: usize;
  height: usize;
  width: usize;
}

/** Every job extends this. Its `rows` are cut into parts of `span`. */
@unmanaged
export class Job {
  span: usize;
  rows: usize;

  /** The part at which the chunk boundary `position` falls. */
  @inline static part(position: usize): usize {
    return position >> 14;
  }

  @inline firstOf(part: usize): usize {
    return min(part * this.span, this.rows);
  }

  /** The row at which the chunk boundary `position` falls. */
  @inline row(position: usize): usize {
    return this.firstOf(Job.part(position));
  }
}

/** Arrays of 32-bit words. */
export class Words {
  @inline static get(array: usize, index: usize): usize {
    return load<usize>(array + 4 * index);
  }

  @inline static set(array: usize, index: usize, value: usize): void {
    store<usize>(array + 4 * index, value);
  }
}

/** Marks a node that has no place yet, or is in no aggregate. */
export const NONE: usize = 0xffffffff;
