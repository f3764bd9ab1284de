import { allocateCsr, arithmeticOf, type Csr } from "@favard/kernels/internal";
import { Halo, positionOf } from "./halo";
import type { Partition } from "./partition";

/** One process's rows, split by whose columns they touch. All processes construct it together. */
export class LocalRows {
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

  /** Calls `visit` with the global column and the parts of each entry in the global `row`. */
  forEachEntry(row: number, visit: (column: number, re: number, im: number) => void): void {
    function scan(
      { rowPointers, colIndices, data, field }: Csr,
      i: number,
      columnOf: (j: number) => number,
    ): void {
      for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
        if (field === "real") visit(columnOf(colIndices[k]), data[k], 0);
        else visit(columnOf(colIndices[k]), data[2 * k], data[2 * k + 1]);
      }
    }
    const { offset } = this.partition;
    scan(this.block, row - offset, (j) => j + offset);
    const borderRow = positionOf(this.borderRows, row - offset);
    if (borderRow >= 0) scan(this.border, borderRow, (j) => this.halo.indices[j]);
  }
}
