import type { Field } from "@favard/kernels";
import {
  type Arithmetic,
  arithmeticOf,
  type Csr,
  type RowWriter,
} from "@favard/kernels/internal-data";

/** The value that has `rank` larger ones among the first `count`, which it rearranges. */
function selectLargest(values: Float64Array, count: number, rank: number): number {
  for (let low = 0, high = count - 1; low < high; ) {
    const split = values[(low + high) >> 1];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] > split) i++;
      while (values[j] < split) j--;
      if (i > j) break;
      const kept = values[i];
      values[i++] = values[j];
      values[j--] = kept;
    }
    if (rank <= j) high = j;
    else if (rank >= i) low = i;
    else break;
  }
  return values[rank];
}

/** A sparse vector held at full length, so that adding to an entry takes constant time. */
export class Accumulator {
  /** Meaningful only at the first `size` of `indices`. */
  readonly values: Float64Array;
  /** The entries present, in the order in which they arose. */
  readonly indices: Int32Array;
  size = 0;
  private readonly arithmetic: Arithmetic;
  private readonly stamps: Int32Array;
  private readonly magnitudes: Float64Array;
  private stamp = 1;

  constructor(length: number, field: Field) {
    this.arithmetic = arithmeticOf(field);
    this.values = new Float64Array(length * this.arithmetic.width);
    this.indices = new Int32Array(length);
    this.stamps = new Int32Array(length);
    this.magnitudes = new Float64Array(length);
  }

  clear(): void {
    this.size = 0;
    this.stamp++;
  }

  has(j: number): boolean {
    return this.stamps[j] === this.stamp;
  }

  /** Makes entry `j` present, as a zero if it was not. */
  touch(j: number): void {
    if (this.stamps[j] === this.stamp) return;
    this.stamps[j] = this.stamp;
    this.indices[this.size++] = j;
    this.arithmetic.set(this.values, j, 0);
  }

  /** Becomes row `i` of `A`. */
  load(A: Csr, i: number): void {
    this.clear();
    for (let k = A.rowPointers[i], end = A.rowPointers[i + 1]; k < end; k++) {
      this.touch(A.colIndices[k]);
      this.arithmetic.copy(this.values, A.colIndices[k], A.data, k);
    }
  }

  /** Subtracts `factors[at]` times the entries `start` to `end` − 1 of `A`. */
  subtract(
    factors: Float64Array,
    at: number,
    { colIndices, data }: Pick<Csr, "colIndices" | "data">,
    start: number,
    end: number,
  ): void {
    const { arithmetic, values, stamps, stamp } = this;
    for (let k = start; k < end; k++) {
      const j = colIndices[k];
      if (stamps[j] !== stamp) this.touch(j);
      arithmetic.subtractProduct(values, j, factors, at, data, k);
    }
  }

  /** The 2-norm of the first `count` entries of `list`. */
  norm(list = this.indices, count = this.size): number {
    const { arithmetic, magnitudes, values } = this;
    for (let t = 0; t < count; t++) magnitudes[t] = arithmetic.abs(values, list[t]);
    return arithmeticOf("real").norm(count, magnitudes, 0);
  }

  /**
   * Shortens the first `count` of `list` to the `limit` entries that are largest and above
   * `floor`, in their order, and returns how many are left. Earlier ones win ties.
   */
  keepLargest(list: Int32Array, count: number, floor: number, limit: number): number {
    const { arithmetic, magnitudes, values } = this;
    let size = 0;
    for (let t = 0; t < count; t++) {
      magnitudes[size] = arithmetic.abs(values, list[t]);
      if (!(magnitudes[size] <= floor)) list[size++] = list[t];
    }
    if (size <= limit) return size;
    if (limit === 0) return 0;
    const least = selectLargest(magnitudes, size, limit - 1);
    let ties = 0;
    for (let t = 0; t < limit; t++) if (magnitudes[t] === least) ties++;
    let kept = 0;
    for (let t = 0; t < size; t++) {
      const magnitude = arithmetic.abs(values, list[t]);
      if (magnitude > least || (magnitude === least && ties-- > 0)) list[kept++] = list[t];
    }
    return kept;
  }

  /** Adds the first `count` entries of `list` to the current row of `writer`. */
  writeTo(writer: RowWriter, list = this.indices, count = this.size): void {
    for (let t = 0; t < count; t++) writer.push(list[t], this.values, list[t]);
  }
}
