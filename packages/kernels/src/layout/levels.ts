// A real triangle in slices of independent rows, for rows that are short and ragged, as on an
// unstructured mesh. `assembly/triangular/slices.ts` describes the form.

import type { Heap } from "../runtime/heap";
import { type Address, past } from "../runtime/record";
import type { VectorSpace } from "../space/vector-space";
import type { Csr } from "../sparse/csr";
import { enlarged } from "../sparse/rows";
import type { Piece, StoredPieces } from "./sweep";

/** The rows in a slice, and the kernels' number for pieces of slices. */
const [LANES, SLICES] = [4, 3];
/** Rows are reordered only within this many, so that their unknowns stay in the cache. */
const WINDOW = 2048;
/** The windows by which the padding is judged. */
const SAMPLES = 8;
/** Longer rows than this keep the processor busy on their own. */
const LONG_ROW = 12;
/** Rows are regular if fewer than this share differ in length from the one before. */
const IRREGULAR = 0.15;
/** Slices pay until they hold this many times the entries of the triangle. */
const MAX_PADDING = 1.6;

/** Whether the rows are short and of such varied lengths that a loop over each is mispredicted. */
export function isRagged({ rows, rowPointers }: Csr): boolean {
  let changes = 0;
  for (let i = 1; i < rows; i++) {
    if (rowPointers[i + 1] - rowPointers[i] !== rowPointers[i] - rowPointers[i - 1]) changes++;
  }
  return rows >= WINDOW && rowPointers[rows] <= 2 * LONG_ROW * rows && changes > IRREGULAR * rows;
}

/** Where each row's part of a triangle starts, and its length. */
export interface Parts {
  readonly starts: Int32Array;
  readonly lengths: Int32Array;
}

/** The parts of the rows of `A` that lie strictly inside the triangle. */
export function findParts({ rows, rowPointers, colIndices }: Csr, direction: number): Parts {
  const [starts, lengths] = [new Int32Array(rows), new Int32Array(rows)];
  for (let i = 0; i < rows; i++) {
    const start = rowPointers[i];
    const end = rowPointers[i + 1];
    // Counted, and not searched for: the end of a search is mispredicted as often as that of the row.
    let length = 0;
    for (let k = start; k < end; k++) length += Math.imul(colIndices[k] - i, direction) >>> 31;
    starts[i] = direction > 0 ? start : end - length;
    lengths[i] = length;
  }
  return { starts, lengths };
}

/** Writes the first `count` of `items` into `sorted` by ascending `keys[item]`, keeping ties in order. */
function sortByKey(
  items: Int32Array,
  count: number,
  keys: Int32Array,
  sorted: Int32Array,
  next: Int32Array,
  largest: number,
): void {
  next.fill(0, 0, largest + 2);
  for (let k = 0; k < count; k++) next[keys[items[k]] + 1]++;
  for (let key = 1; key <= largest; key++) next[key] += next[key - 1];
  for (let k = 0; k < count; k++) sorted[next[keys[items[k]]]++] = items[k];
}

/** Rows in slices, each of which depends only on earlier ones. */
interface Schedule {
  /** The rows, slice by slice. The last row of a level is repeated to fill its slice. */
  readonly order: Int32Array;
  /** Where each piece ends in `order`. */
  readonly ends: readonly number[];
  /** The entries of all slices, with padding and without the diagonal. */
  readonly slots: number;
}

/** Orders a window of rows at a time: by level, and then by length. */
class Scheduler {
  order: Int32Array;
  size = 0;
  slots = 0;
  entries = 0;
  /** The level of each row so far. Those of the current window start at `base`. */
  private readonly depths: Int32Array;
  private base = 1;
  private count = 0;
  private readonly rows = new Int32Array(WINDOW);
  private readonly levels = new Int32Array(WINDOW);
  private readonly sizes = new Int32Array(WINDOW);
  private readonly sorted = new Int32Array(WINDOW);
  private readonly byLength = new Int32Array(WINDOW);
  private readonly next = new Int32Array(WINDOW + 1);

  constructor(
    private readonly columns: Int32Array,
    private readonly parts: Parts,
    count: number,
  ) {
    this.depths = new Int32Array(parts.lengths.length);
    this.order = new Int32Array(Math.ceil(MAX_PADDING * count));
  }

  /** Takes the rows from `first` to just before `stop`. */
  add(first: number, stop: number, direction: number): void {
    for (let i = first | 0; i !== stop; i += direction) {
      this.rows[this.count++] = i;
      if (this.count === WINDOW) this.closeWindow();
    }
  }

  /** Appends the slices of the rows taken since the last call. */
  closeWindow(): void {
    const { columns, depths, base, count, rows, levels, sizes, sorted, byLength, next } = this;
    const { starts, lengths } = this.parts;
    let deepest = 0;
    let longest = 0;
    for (let t = 0; t < count; t++) {
      const i = rows[t];
      let depth = base;
      for (let k = starts[i], end = k + lengths[i]; k < end; k++) {
        const deeper = depths[columns[k]] + 1 - depth;
        depth += deeper & ~(deeper >> 31);
      }
      depths[i] = depth;
      levels[t] = depth - base;
      sizes[t] = Math.min(lengths[i], WINDOW - 1);
      sorted[t] = t;
      deepest = Math.max(deepest, levels[t]);
      longest = Math.max(longest, sizes[t]);
    }
    sortByKey(sorted, count, sizes, byLength, next, longest);
    sortByKey(byLength, count, levels, sorted, next, deepest);
    this.order = enlarged(this.order, this.size + count + LANES * (deepest + 1));
    const { order } = this;
    let { size, slots, entries } = this;
    for (let k = 0, width = 0; k < count; k++) {
      const i = rows[sorted[k]];
      const endsLevel = k + 1 === count || levels[sorted[k + 1]] !== levels[sorted[k]];
      do order[size++] = i;
      while (endsLevel && size % LANES !== 0);
      entries += lengths[i];
      width = Math.max(width, lengths[i]);
      if (size % LANES !== 0) continue;
      slots += LANES * width;
      width = 0;
    }
    [this.size, this.slots, this.entries] = [size, slots, entries];
    this.base += deepest + 1;
    this.count = 0;
  }
}

/** The rows of each of `pieces` in slices. */
function scheduleLevels(
  A: Csr,
  parts: Parts,
  direction: number,
  pieces: readonly Piece[],
): Schedule {
  const scheduler = new Scheduler(A.colIndices, parts, A.rows);
  const ends = pieces.map(({ runs }) => {
    for (let k = 0; k < runs.length; k += 2) scheduler.add(runs[k], runs[k + 1], direction);
    scheduler.closeWindow();
    return scheduler.size;
  });
  return { order: scheduler.order, ends, slots: scheduler.slots };
}

/** Whether enough rows of the triangle are independent, and of like length, for slices to pay. */
export function fillsSlices(A: Csr, parts: Parts, direction: number): boolean {
  const windows = Math.min(SAMPLES, Math.floor(A.rows / WINDOW));
  const rows = windows * WINDOW;
  const scheduler = new Scheduler(A.colIndices, parts, rows);
  for (let k = 0; k < windows; k++) {
    const done = Math.floor(((k + 0.5) * A.rows) / windows - WINDOW / 2);
    const first = direction > 0 ? done : A.rows - 1 - done;
    scheduler.add(first, first + direction * WINDOW, direction);
  }
  const { size, slots, entries } = scheduler;
  return size <= MAX_PADDING * rows && slots + size <= MAX_PADDING * (entries + rows);
}

/** Stores the slice of the rows at `order[first]`, at the indices `value` and `word`. Returns its width. */
function writeSlice(
  { colIndices, data }: Csr,
  { starts, lengths }: Parts,
  order: Int32Array,
  first: number,
  direction: number,
  unit: boolean,
  { f64, u32 }: Heap,
  value: number,
  word: number,
): number {
  // Padding must read an unknown that is already there; the longest row names some.
  let longest = order[first + LANES - 1];
  for (let k = first; k < first + LANES - 1; k++)
    if (lengths[order[k]] > lengths[longest]) longest = order[k];
  const width = lengths[longest];
  const padding = starts[longest];
  u32[word + LANES] = width;
  for (let lane = 0; lane < LANES; lane++) {
    const i = order[first + lane];
    const start = starts[i];
    const length = lengths[i];
    const inverse = unit ? 1 : 1 / data[direction > 0 ? start + length : start - 1];
    u32[word + lane] = i << 3;
    f64[value + lane] = inverse;
    for (let t = 0, at = LANES + lane; t < width; t++, at += LANES) {
      f64[value + at] = t < length ? -inverse * data[start + t] : 0;
      u32[word + 1 + at] = colIndices[(t < length ? start : padding) + t] << 3;
    }
  }
  return width;
}

/** Stores the rows of each of `pieces` in slices. */
export function storeLevels(
  A: Csr,
  parts: Parts,
  direction: number,
  unit: boolean,
  pieces: readonly Piece[],
  { arena }: VectorSpace,
): StoredPieces {
  const { order, ends, slots } = scheduleLevels(A, parts, direction, pieces);
  const size = ends[ends.length - 1];
  let value = (arena.allocate(8 * (slots + size)) / 8) | 0;
  let word = (arena.allocate(4 * (slots + size + size / LANES)) / 4) | 0;
  const bounds = pieces.flatMap(({ runs }) =>
    direction > 0 ? runs : runs.map((_, k) => runs[k ^ 1] + 1),
  );
  let run = arena.store(Uint32Array.from(bounds, (row) => 8 * row));
  const { heap } = arena;
  const addresses: StoredPieces["addresses"][number][] = [];
  for (let k = 0, first = 0; k < ends.length; k++) {
    const [values, columns] = [8 * value, 4 * word] as Address[];
    for (const end = ends[k]; first < end; first += LANES) {
      const width = writeSlice(A, parts, order, first, direction, unit, heap, value, word);
      value += LANES * (width + 1);
      word += LANES * (width + 1) + 1;
    }
    const last = past(run, 4 * pieces[k].runs.length);
    addresses.push({ first: run, last, values, columns, columnsEnd: (4 * word) as Address });
    run = last;
  }
  return {
    form: { kind: SLICES, isBackward: false, isUnit: false },
    addresses,
    work: slots + 2 * size,
  };
}
