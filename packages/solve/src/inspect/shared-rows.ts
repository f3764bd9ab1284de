// A process's rows as one matrix, on which the code for one process can work.
import { allocateCsr, arithmeticOf, type Csr, hasPattern } from "@favard/kernels/internal-data";
import type { DistributedOperator } from "@favard/preconditioners";
import {
  globalOf,
  type Halo,
  joinRows,
  type Share,
  totalOver,
} from "@favard/preconditioners/internal";

/** The rows of one process. Every call is made by all processes together. */
export class SharedRows {
  /** The columns of the ghosts follow the process's own. */
  readonly A: Csr;
  private readonly halo: Halo;

  constructor(private readonly share: Share) {
    ({ A: this.A, halo: this.halo } = joinRows(share, 1));
  }

  /** `own`, with `width` doubles for each row, and then the same for the ghosts. */
  extend(own: Float64Array, width = 1): Float64Array {
    const exchange = this.halo.exchange(width);
    exchange.fetch(own);
    const all = new Float64Array(width * this.A.cols);
    all.set(own);
    all.set(exchange.ghosts, own.length);
    return all;
  }

  /** The columns that belong to the rows `indices` of any process. */
  columnsOf(indices: Iterable<number>): number[] {
    const flags = new Float64Array(this.A.rows);
    for (const i of indices) flags[i] = 1;
    const columns: number[] = [];
    for (const [j, flag] of this.extend(flags).entries()) if (flag) columns.push(j);
    return columns;
  }

  /** Replaces a number for each column by its sum over the processes. */
  sumColumns(values: Float64Array): void {
    sumOverHalo(this.halo, values);
  }

  /** The distributed matrix of which `rows`, with the columns of `A`, is this process's part. */
  distribute({ rows, field, rowPointers, colIndices, data }: Csr): DistributedOperator {
    const { halo, share } = this;
    const { offset, dimension } = halo.partition;
    const { copy } = arithmeticOf(field);
    const B = allocateCsr(rows, dimension, field, colIndices.length);
    for (let i = 0, size = 0; i < rows; B.rowPointers[++i] = size) {
      // The ghosts of earlier processes go first, which leaves the row sorted.
      for (const isEarlier of [true, false]) {
        for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
          const j = globalOf(halo, colIndices[k]);
          if (j < offset !== isEarlier) continue;
          B.colIndices[size] = j;
          copy(B.data, size++, data, k);
        }
      }
    }
    return share.distribute(B);
  }
}

/** Replaces a number for each row and each ghost of `halo` by its sum over the processes. Together. */
export function sumOverHalo(halo: Halo, values: Float64Array): void {
  const { length } = halo.partition;
  const exchange = halo.exchange(1);
  exchange.ghosts.set(values.subarray(length));
  exchange.giveBack(() => values);
  exchange.fetch(values);
  values.set(exchange.ghosts, length);
}

/** Whether two distributed matrices have the same field and pattern. Together. */
export function areAlike(a: Share, b: Share): boolean {
  const isSame = (u: Float64Array, v: Float64Array): boolean =>
    u.length === v.length && u.every((value, k) => value === v[k]);
  const isAlike =
    a.block.field === b.block.field &&
    hasPattern(a.block, b.block) &&
    hasPattern(a.border, b.border) &&
    isSame(a.borderRows, b.borderRows) &&
    isSame(a.halo.indices, b.halo.indices);
  return totalOver(a.partition, Number(!isAlike)) === 0;
}
