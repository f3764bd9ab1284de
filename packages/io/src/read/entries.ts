import type { Field, SparseMatrix, Symmetry } from "@favard/kernels";
import { findNonFinite } from "@favard/kernels/internal-checks";
import { allocateCsr, type Csr, canonicalize, sparseOf } from "@favard/kernels/internal-data";
import { expected } from "../errors";
import { resolveRowRange } from "./options";
import type { Reading } from "./reading";

/** What a file says of its matrix before the entries. */
export interface Declaration {
  readonly rows: number;
  readonly cols: number;
  readonly field: Field;
  /** The entries that the file stores. */
  readonly count: number;
  readonly symmetry?: Symmetry;
  /** Whether repeats on both sides of the diagonal are meant, as where finite elements meet. */
  readonly overlaps?: boolean;
  /** Where the file says so. */
  readonly line?: number;
}

interface Block {
  /** Row and column, interleaved. */
  readonly positions: Int32Array;
  readonly data: Float64Array;
  size: number;
}

const [FIRST_BLOCK, LARGEST_BLOCK] = [2 ** 8, 2 ** 18];

/** Replaces counts by their running totals, and returns the last, which may be too large to store. */
function accumulate(counts: Int32Array): number {
  let total = 0;
  for (let i = 0; i < counts.length; i++) {
    total += counts[i] >>> 0;
    counts[i] = total;
  }
  return total;
}

/**
 * Gathers entries in any order into a matrix, keeping only the rows asked for. Memory is taken in
 * blocks as entries come, so a false count claims none, and growing copies nothing.
 */
export class Entries {
  private readonly blocks: Block[] = [];
  private block: Block = { positions: new Int32Array(0), data: new Float64Array(0), size: 0 };
  private readonly start: number;
  private readonly end: number;
  private readonly width: number;
  private readonly isMirrored: boolean;
  private hasLower = false;
  private hasUpper = false;

  constructor(
    private readonly declared: Declaration,
    private readonly reading: Reading,
  ) {
    const { rows, cols, field, count, symmetry = "general", line } = declared;
    reading.budget.checkSize(rows, cols, count, line);
    this.isMirrored = symmetry !== "general";
    if (this.isMirrored && rows !== cols)
      expected(`the number of columns of a ${symmetry} matrix to be ${rows}`, cols, line);
    [this.start, this.end] = resolveRowRange(reading.options.rowRange, rows);
    this.width = field === "complex" ? 2 : 1;
  }

  /** Adds an entry, whose zero-based position the caller has checked. */
  add(i: number, j: number, re: number, im: number): void {
    if (this.isMirrored) {
      if (i > j) this.hasLower = true;
      else if (i < j) this.hasUpper = true;
      if (!this.keeps(i) && !this.keeps(j)) return;
    } else if (!this.keeps(i)) return;
    if (2 * this.block.size === this.block.positions.length) this.grow();
    const { positions, data } = this.block;
    const k = this.block.size++;
    positions[2 * k] = i;
    positions[2 * k + 1] = j;
    data[this.width * k] = re;
    if (this.width === 2) data[2 * k + 1] = im;
  }

  /** As `add` for `count` entries, with rows and columns interleaved, as are the parts of values. */
  addAll(positions: Int32Array, data: Float64Array, count: number): void {
    const { width } = this;
    if (this.end - this.start < this.declared.rows) {
      for (let k = 0; k < count; k++)
        this.add(
          positions[2 * k],
          positions[2 * k + 1],
          data[width * k],
          data[width * k + width - 1],
        );
      return;
    }
    for (let k = 0; k < count && this.isMirrored; k++) {
      if (positions[2 * k] > positions[2 * k + 1]) this.hasLower = true;
      else if (positions[2 * k] < positions[2 * k + 1]) this.hasUpper = true;
    }
    for (let k = 0; k < count; ) {
      if (2 * this.block.size === this.block.positions.length) this.grow();
      const { block } = this;
      const next = Math.min(count, k + block.positions.length / 2 - block.size);
      block.positions.set(positions.subarray(2 * k, 2 * next), 2 * block.size);
      block.data.set(data.subarray(width * k, width * next), width * block.size);
      block.size += next - k;
      k = next;
    }
  }

  /** Adds an entry of a dense array, unless it is +0. */
  addNonzero(i: number, j: number, re: number, im: number): void {
    if (!Object.is(re, 0) || !Object.is(im, 0)) this.add(i, j, re, im);
  }

  /** The matrix of the rows kept. */
  finish(): SparseMatrix {
    const { cols, field, symmetry, overlaps, line } = this.declared;
    const rows = this.end - this.start;
    this.reading.budget.hold(4 * Math.max(rows, cols), line);
    // Counts go two places up, so that filling each row moves its pointer to where it belongs.
    const pointers = new Int32Array(rows + 2);
    for (const block of this.blocks) this.countRows(block, pointers);
    const total = accumulate(pointers);
    const rowPointers = pointers.subarray(0, rows + 1);
    const grouped = { ...allocateCsr(0, cols, field, total), rows, rowPointers };
    for (const block of this.blocks.splice(0)) this.scatter(block, grouped);

    const A = canonicalize({ ...grouped, rowPointers: rowPointers.slice() });
    if (this.hasLower && this.hasUpper && !overlaps && A.colIndices.length < total) {
      const found = 'entries repeated in both; a file that lists them all is "general"';
      expected(`one triangle of a ${symmetry} matrix`, found, line);
    }
    const bad = findNonFinite(A.data);
    if (bad >= 0) {
      const k = Math.floor(bad / this.width);
      const row = this.start + A.rowPointers.findIndex((pointer) => pointer > k);
      expected("finite numbers", `${A.data[bad]} in row ${row}, column ${A.colIndices[k] + 1}`);
    }
    return sparseOf(A);
  }

  private keeps(row: number): boolean {
    return row >= this.start && row < this.end;
  }

  private grow(): void {
    const capacity = Math.min(Math.max(2 * this.block.size, FIRST_BLOCK), LARGEST_BLOCK);
    this.reading.budget.hold(8 * capacity * (1 + this.width));
    const data = new Float64Array(this.width * capacity);
    this.block = { positions: new Int32Array(2 * capacity), data, size: 0 };
    this.blocks.push(this.block);
  }

  private countRows({ positions, size }: Block, pointers: Int32Array): void {
    const { start, end } = this;
    for (let k = 0; k < size; k++) {
      const i = positions[2 * k];
      if (i >= start && i < end) pointers[i - start + 2]++;
    }
    for (let k = this.isMirrored ? 0 : size; k < size; k++) {
      const j = positions[2 * k + 1];
      if (j !== positions[2 * k] && j >= start && j < end) pointers[j - start + 2]++;
    }
  }

  private scatter({ positions, data, size }: Block, A: Csr): void {
    const { width, start, end, isMirrored } = this;
    const { rowPointers, colIndices, data: target } = A;
    const realSign = this.declared.symmetry === "skew-symmetric" ? -1 : 1;
    const imaginarySign = this.declared.symmetry === "symmetric" ? 1 : -1;
    for (let k = 0; k < size; k++) {
      const i = positions[2 * k];
      const j = positions[2 * k + 1];
      if (i >= start && i < end) {
        const slot = rowPointers[i - start + 1]++;
        colIndices[slot] = j;
        target[width * slot] = data[width * k];
        if (width === 2) target[2 * slot + 1] = data[2 * k + 1];
      }
      if (isMirrored && i !== j && j >= start && j < end) {
        const slot = rowPointers[j - start + 1]++;
        colIndices[slot] = i;
        target[width * slot] = realSign * data[width * k];
        if (width === 2) target[2 * slot + 1] = imaginarySign * data[2 * k + 1];
      }
    }
  }
}
