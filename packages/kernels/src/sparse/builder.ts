import { checkArray, checkChoice, checkInteger, findNonFinite } from "../checks/arguments";
import { arithmeticOf } from "../scalar/arithmetic";
import type { Field, Scalar } from "../scalar/scalar";
import { dataOf } from "../vector/vector";
import { asIndices, checkFiniteCsr } from "./assemble";
import { BlockList, withRoom } from "./block-list";
import { type Pattern, placeBlocks } from "./block-pattern";
import { findEntry, MAX_INDEX } from "./csr";
import { type BlockValues, isPlainBlock, readBlock } from "./read-block";
import { type SparseMatrix, sparseOf } from "./sparse-matrix";
import { ValueLog } from "./value-log";

/**
 * Assembles a sparse matrix from entries and blocks in any order. Repeated entries are summed, in
 * the order in which they came. A call that throws adds nothing.
 *
 * @example
 * const builder = new SparseBuilder(3, 3);
 * for (const ends of [[0, 1], [1, 2]]) builder.addBlock(ends, ends, [1, -1, -1, 1]);
 * const K = builder.build();
 */
export class SparseBuilder<F extends Field = "real"> {
  /** The doubles in an entry. */
  private readonly parts: number;
  /** The entries of the last matrix built, and their sums. */
  private pattern: Pattern;
  private data = new Float64Array(0);
  /** Whether `data` belongs to a matrix, and must be copied before it is changed. */
  private isLent = false;
  /** The last matrix built, which `refill` overwrites. */
  private matrix: SparseMatrix<F> | undefined;
  /** The blocks that have no place in `pattern` yet, and their values. */
  private waiting: BlockList;
  private log = new ValueLog();
  /** The blocks of the last filling, and the slot of each of their entries. A refill follows them. */
  private script: BlockList;
  private slots: Int32Array = new Int32Array(0);
  /** How far this filling has come in `script`, and in `slots`. */
  private position = 0;
  private entry = 0;
  /** An entry as a block. */
  private readonly single = {
    row: new Int32Array(1),
    col: new Int32Array(1),
    value: new Float64Array(1),
  };

  /** A builder of a `rows`×`cols` matrix, which takes complex values if `field` is `"complex"`. */
  constructor(
    readonly rows: number,
    readonly cols: number,
    readonly field = "real" as F,
  ) {
    checkInteger("rows", rows, 0, MAX_INDEX);
    checkInteger("cols", cols, 0, MAX_INDEX);
    checkChoice("field", field, ["real", "complex"]);
    this.parts = arithmeticOf(field).width;
    this.pattern = { rowPointers: new Int32Array(rows + 1), colIndices: new Int32Array(0) };
    this.waiting = new BlockList(rows, cols);
    this.script = new BlockList(rows, cols);
  }

  /** Adds `value` to entry `(i, j)`. */
  add(i: number, j: number, value: Scalar): this {
    checkInteger("i", i, 0, this.rows - 1);
    checkInteger("j", j, 0, this.cols - 1);
    const { row, col, value: plain } = this.single;
    row[0] = i;
    col[0] = j;
    if (this.parts === 2 || !Number.isFinite(value))
      return this.take(row, col, readBlock("value", row, col, [value], this.field));
    plain[0] = value as number;
    return this.take(row, col, plain);
  }

  /** Adds a block, such as the matrix of a finite element, with its `values` row by row. */
  addBlock(
    rowIndices: ArrayLike<number>,
    colIndices: ArrayLike<number>,
    values: BlockValues,
  ): this {
    const count = rowIndices?.length * colIndices?.length;
    if (count > 0 && this.parts === 1 && isPlainBlock(values, count))
      return this.take(rowIndices, colIndices, values);
    checkArray("rowIndices", rowIndices);
    checkArray("colIndices", colIndices);
    const doubles = readBlock("values", rowIndices, colIndices, values, this.field);
    return count > 0 ? this.take(rowIndices, colIndices, doubles) : this;
  }

  /** The sum of all that was added since the last `reset`. No later call but `refill` changes it. */
  build(): SparseMatrix<F> {
    if (this.waiting.entries > 0) this.extendPattern();
    const { rows, cols, field, data, matrix } = this;
    const isRefilled = matrix && !this.isLent && dataOf(matrix.values) === data;
    this.isLent = true;
    if (isRefilled && findNonFinite(data) < 0) return matrix;
    this.matrix = sparseOf<F>(
      checkFiniteCsr("the sums of the values", { rows, cols, field, ...this.pattern, data }),
    );
    return this.matrix;
  }

  /**
   * Sets all values to zero, for a refill. The entries of the last matrix built stay stored, so
   * adding to them sorts nothing, and is fastest in the order of the last filling. A new entry
   * extends the pattern.
   */
  reset(): this {
    this.data = new Float64Array(this.data.length);
    return this.refill();
  }

  /**
   * Like `reset`, for a loop that allocates nothing: what is added next overwrites the last matrix
   * built, and `build` returns that matrix again. A new entry gives a new matrix.
   *
   * @example
   * builder.refill();
   * for (const element of elements) builder.addBlock(element.nodes, element.nodes, stiffnessOf(element));
   * F.update(builder.build());
   */
  refill(): this {
    this.data.fill(0);
    this.isLent = false;
    if (this.waiting.entries > 0) this.clearWaiting();
    this.position = this.entry = 0;
    return this;
  }

  /** Adds a block whose values have been checked. */
  private take(rows: ArrayLike<number>, cols: ArrayLike<number>, values: ArrayLike<number>): this {
    const count = rows.length * cols.length;
    if (this.data.length === 0) {
      if (!this.waiting.push(rows, cols)) this.refuse(rows, cols);
      this.log.push(values, count * this.parts);
      return this;
    }
    if (this.isLent) this.data = this.data.slice();
    this.isLent = false;
    const next = this.script.match(this.position, rows, cols) || this.record(rows, cols, values);
    if (next === 0) return this;
    const { data, slots, entry, parts } = this;
    if (parts === 1) for (let k = 0; k < count; k++) data[slots[entry + k]] += values[k];
    else
      for (let k = 0; k < 2 * count; k++) data[2 * slots[entry + (k >> 1)] + (k & 1)] += values[k];
    this.position = next;
    this.entry = entry + count;
    return this;
  }

  /**
   * Makes a block the rest of the script, and returns where it ends. One that leaves the pattern
   * is added here instead, and gives 0.
   */
  private record(
    rows: ArrayLike<number>,
    cols: ArrayLike<number>,
    values: ArrayLike<number>,
  ): number {
    const { script, entry, parts } = this;
    const count = rows.length * cols.length;
    script.size = this.position;
    this.slots = withRoom(this.slots, entry + count);
    if (!script.push(rows, cols)) this.refuse(rows, cols);
    let isInside = true;
    for (let r = 0, k = entry; r < rows.length; r++) {
      for (let c = 0; c < cols.length; c++, k++) {
        this.slots[k] = findEntry(this.pattern, rows[r], cols[c]);
        isInside &&= this.slots[k] >= 0;
      }
    }
    if (isInside) return script.size;
    script.size = this.position;
    const [row, col, value] = [[0], [0], [0, 0]];
    for (let k = 0; k < count; k++) {
      const slot = this.slots[entry + k];
      for (let part = 0; part < parts; part++) {
        value[part] = values[parts * k + part];
        if (slot >= 0) this.data[parts * slot + part] += value[part];
      }
      if (slot >= 0) continue;
      row[0] = rows[Math.floor(k / cols.length)];
      col[0] = cols[k % cols.length];
      this.waiting.push(row, col);
      this.log.push(value, parts);
    }
    return 0;
  }

  /** Throws for the first bad index. */
  private refuse(rows: ArrayLike<number>, cols: ArrayLike<number>): void {
    asIndices("rowIndices", rows, this.rows - 1);
    asIndices("colIndices", cols, this.cols - 1);
  }

  private extendPattern(): void {
    const { waiting, pattern: old } = this;
    const arithmetic = arithmeticOf(this.field);
    const { slots, ...pattern } = placeBlocks(waiting, old);
    const data = new Float64Array(pattern.colIndices.length * this.parts);
    const isFirst = this.data.length === 0;
    for (let i = 0; i < this.rows && !isFirst; i++) {
      for (
        let k = old.rowPointers[i], slot = pattern.rowPointers[i];
        k < old.rowPointers[i + 1];
        k++
      ) {
        while (pattern.colIndices[slot] < old.colIndices[k]) slot++;
        arithmetic.copy(data, slot, this.data, k);
      }
    }
    this.log.sumInto(data, slots, this.parts);
    // The slots of an older script belong to the older pattern.
    this.script = isFirst ? waiting : new BlockList(this.rows, this.cols);
    this.position = this.script.size;
    this.entry = this.script.entries;
    [this.pattern, this.data, this.slots] = [pattern, data, slots];
    this.clearWaiting();
  }

  private clearWaiting(): void {
    this.waiting = new BlockList(this.rows, this.cols);
    this.log = new ValueLog();
  }
}
