import { allocateCsr, arithmeticOf, type Csr } from "@favard/kernels/internal-data";
import type {
  DistributedOperator,
  Resplit,
  Share,
  Subdomain,
} from "@favard/preconditioners/internal";
import { Halo, positionOf } from "./halo";
import { moveRows } from "./moved-rows";
import type { Partition } from "./partition";
import { productOf } from "./product";
import { growSubdomain } from "./subdomain";

/** One process's rows, split by whose columns they touch. All processes construct it together. */
export class LocalRows implements Share {
  /** The square part in this process's own columns. */
  readonly block: Csr;
  /** The rest, with a row for each of `borderRows` and a column for each ghost. */
  readonly border: Csr;
  /** The local numbers of the rows that touch a ghost, ascending. */
  readonly borderRows: Float64Array;
  readonly halo: Halo;

  constructor(
    { rows, field, rowPointers, colIndices, data }: Csr,
    readonly partition: Partition,
  ) {
    const outside: number[] = [];
    const touching: number[] = [];
    for (let i = 0; i < rows; i++) {
      for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
        if (partition.owns(colIndices[k])) continue;
        outside.push(colIndices[k]);
        if (touching.at(-1) !== i) touching.push(i);
      }
    }
    const ghosts = Float64Array.from(new Set(outside)).sort();
    const arithmetic = arithmeticOf(field);
    const block = allocateCsr(rows, rows, field, colIndices.length - outside.length);
    const border = allocateCsr(touching.length, ghosts.length, field, outside.length);
    for (let i = 0, inBlock = 0, inBorder = 0, borderRow = 0; i < rows; i++) {
      for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
        if (partition.owns(colIndices[k])) {
          block.colIndices[inBlock] = colIndices[k] - partition.offset;
          arithmetic.copy(block.data, inBlock++, data, k);
        } else {
          border.colIndices[inBorder] = positionOf(ghosts, colIndices[k]);
          arithmetic.copy(border.data, inBorder++, data, k);
        }
      }
      block.rowPointers[i + 1] = inBlock;
      if (inBorder > border.rowPointers[borderRow]) border.rowPointers[++borderRow] = inBorder;
    }
    this.block = block;
    this.border = border;
    this.borderRows = Float64Array.from(touching);
    this.halo = new Halo(partition, ghosts);
  }

  rowsAt(indices: Float64Array): Csr {
    const { block, border, borderRows, halo, partition } = this;
    const { offset } = partition;
    const { width } = arithmeticOf(block.field);
    const edges = indices.map((row) => positionOf(borderRows, row - offset));
    const lengthOf = ({ rowPointers }: Csr, i: number): number =>
      i < 0 ? 0 : rowPointers[i + 1] - rowPointers[i];
    const entries = indices.reduce(
      (sum, row, t) => sum + lengthOf(block, row - offset) + lengthOf(border, edges[t]),
      0,
    );
    const A = allocateCsr(indices.length, partition.dimension, block.field, entries);
    let size = 0;
    const put = (column: number, data: Float64Array, k: number): void => {
      for (let part = 0; part < width; part++) A.data[width * size + part] = data[width * k + part];
      A.colIndices[size++] = column;
    };
    const ghostAt = (k: number): number => halo.indices[border.colIndices[k]];
    for (let t = 0; t < indices.length; A.rowPointers[++t] = size) {
      const i = indices[t] - offset;
      let outer = edges[t] < 0 ? 0 : border.rowPointers[edges[t]];
      const end = outer + lengthOf(border, edges[t]);
      for (; outer < end && ghostAt(outer) < offset; outer++)
        put(ghostAt(outer), border.data, outer);
      for (let k = block.rowPointers[i]; k < block.rowPointers[i + 1]; k++)
        put(offset + block.colIndices[k], block.data, k);
      for (; outer < end; outer++) put(ghostAt(outer), border.data, outer);
    }
    return A;
  }

  resplit(length: number): Resplit {
    const partition = this.partition.withLength(length);
    const indices = new Float64Array(length).map((_, k) => partition.offset + k);
    const { rows, move, around } = moveRows(this, indices);
    return { share: new LocalRows(rows, partition), move, around };
  }

  distribute(rows: Csr): DistributedOperator {
    return productOf(new LocalRows(rows, this.partition.withLength(rows.rows)));
  }

  widen(overlap: number): Subdomain {
    return growSubdomain(this, overlap);
  }
}
