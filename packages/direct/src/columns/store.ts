// A symmetric factor by columns; `assembly/columns/columns.ts` describes the form.

import { type Field, MemoryError } from "@favard/kernels";
import { arithmeticOf, invertPermutation, MAX_INDEX } from "@favard/kernels/internal-data";
import {
  type Address,
  type Arena,
  doublesAt,
  entryBytes,
  intsAt,
  kernelsOf,
  Movable,
  past,
  withArena,
} from "@favard/kernels/internal-heap";
import { Columns, type Kernels, binary as real } from "../generated/columns";
import { binary as complex } from "../generated/columns-complex";

/** A factor that can be copied into columns. */
export interface ColumnSource {
  readonly field: Field;
  readonly isHermitian: boolean;
  /** The unknown of each step. */
  readonly unknowns: Int32Array;
  /** The entries below the diagonal. */
  readonly entries: number;
  /** Fills the `Columns` at `target`. */
  copyTo(kernels: Kernels, target: Address): void;
}

/** The arrays of a store in the heap. `marks` are zeros, for any who leave them so. */
export type ColumnLayout = Columns & { readonly address: Address; readonly marks: Address };

/** The columns of one factor, with room for so many more entries. */
export class ColumnStore implements ColumnSource {
  readonly field: Field;
  readonly isHermitian: boolean;
  readonly unknowns: Int32Array;
  readonly stepOf: Int32Array;
  entries: number;
  /** The entries that have been given out. A column that grows leaves its old ones behind. */
  used: number;
  private readonly capacity: number;
  private readonly storage: Movable;

  constructor(source: ColumnSource, room = 0) {
    ({ field: this.field, isHermitian: this.isHermitian, unknowns: this.unknowns } = source);
    this.stepOf = invertPermutation(this.unknowns);
    this.entries = this.used = source.entries;
    this.capacity = source.entries + room;
    if (this.capacity > MAX_INDEX)
      throw new MemoryError(`A factor with ${source.entries} entries is too large`);
    const [n, size] = [this.order, entryBytes(this.field)];
    this.storage = withArena((arena) =>
      Movable.allocate(arena, (size + 4) * (this.capacity + 3 * n) + 16),
    );
    withArena((arena) => {
      const { address, marks, couplings } = this.layOut(arena);
      intsAt(marks, n).fill(0);
      doublesAt(couplings, (size / 8) * n).fill(0);
      source.copyTo(this.kernels, address);
    });
  }

  get order(): number {
    return this.unknowns.length;
  }

  get kernels(): Kernels {
    return kernelsOf(this.field === "real" ? real : complex);
  }

  /** Holds the columns in the heap for as long as `arena` lasts. */
  layOut(arena: Arena): ColumnLayout {
    const { order, isHermitian, used, capacity } = this;
    const size = entryBytes(this.field);
    let next = this.storage.holdIn(arena);
    function take(bytes: number): Address {
      next = past(next, bytes);
      return past(next, -bytes);
    }
    const [pivots, inverses, couplings, values] = [order, order, order, capacity].map((count) =>
      take(size * count),
    );
    const [starts, ends, marks, rows] = [order, order, order, capacity].map((count) =>
      take(4 * count),
    );
    const fields = {
      order,
      isHermitian,
      used,
      capacity,
      pivots,
      inverses,
      couplings,
      values,
      starts,
      ends,
      rows,
    };
    return { ...fields, marks, address: arena.record(Columns, fields) };
  }

  /** Runs `work` on views of the arrays, which last until something is allocated in the heap. */
  read<T>(
    work: (
      arrays: Record<"starts" | "ends" | "rows", Int32Array> &
        Record<"values" | "pivots" | "couplings", Float64Array>,
    ) => T,
  ): T {
    const { order, used } = this;
    const { width } = arithmeticOf(this.field);
    return withArena((arena) => {
      const { starts, ends, rows, values, pivots, couplings } = this.layOut(arena);
      return work({
        starts: intsAt(starts, order),
        ends: intsAt(ends, order),
        rows: intsAt(rows, used),
        values: doublesAt(values, width * used),
        pivots: doublesAt(pivots, width * order),
        couplings: doublesAt(couplings, width * order),
      });
    });
  }

  /** Counts the entries again, after a change that did not. */
  recount(): void {
    this.entries = this.read(({ starts, ends }) =>
      ends.reduce((sum, end, j) => sum + end - starts[j], 0),
    );
  }

  copyTo(kernels: Kernels, target: Address): void {
    withArena((arena) => kernels.pack({ from: this.layOut(arena).address, to: target }));
  }

  discard(): void {
    this.storage.discard();
  }
}
