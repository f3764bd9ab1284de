import { Ints } from "@favard/kernels/assembly/core/arrays";

/**
 * The fronts of a multifrontal factorisation (Liu, 1992), in postorder. Columns are numbered in the
 * order of elimination.
 */
@unmanaged
export class Tree {
  count: i32;
  /** The columns from this one on are dense. */
  firstDense: i32;
  /** The unknown of each column, and the column of each unknown. */
  unknowns: Ints;
  columnOf: Ints;
  /** The pivots of front `f` are the columns from `firstColumn[f]` to `firstColumn[f + 1]`. */
  firstColumn: Ints;
  /** `count` for a root. */
  parent: Ints;
  /** The first front of each subtree. */
  firstBelow: Ints;
  /** The other rows of each front, ascending, and their places in the parent's front. */
  rowStarts: Ints;
  rows: Ints;
  places: Ints;
  /** Each begins with its length. The roots of the subtrees that one thread takes whole. */
  subtrees: Ints;
  /** Those, and as `−1 − f` each front above them, parents before children. */
  descent: Ints;

  @inline pivots(f: i32): i32 {
    return this.firstColumn[f + 1] - this.firstColumn[f];
  }

  @inline others(f: i32): i32 {
    return this.rowStarts[f + 1] - this.rowStarts[f];
  }

  /** The children of `f` run from `f − 1` through this, while they are at least `firstBelow[f]`. */
  @inline sibling(child: i32): i32 {
    return this.firstBelow[child] - 1;
  }

  /** Writes into `map` the place of each column of front `f`, counting from `offset`. */
  locate(f: i32, offset: i32, map: Ints): void {
    for (let j = this.firstColumn[f], end = this.firstColumn[f + 1]; j < end; j++)
      map[j] = offset++;
    const rows = this.rows;
    for (let k = this.rowStarts[f], end = this.rowStarts[f + 1]; k < end; k++)
      map[rows[k]] = offset++;
  }
}
