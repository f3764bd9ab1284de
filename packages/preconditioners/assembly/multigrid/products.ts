// A matrix is the address of three words: those of its row pointers, its columns and its values.
// A row under construction is that of three too: its columns, its values, and for each column of
// the product the place that it last had in such a row.
import { Entry } from "../shared/entries";

class Rows {
  /** Writes `Σ values[t] · B[columns[t]]` over `count` terms to `row`, and returns its length. */
  @inline static combine(
    columns: usize,
    values: usize,
    count: usize,
    B: usize,
    row: usize,
    size: usize,
  ): usize {
    const pointers = load<usize>(B);
    const indices = load<usize>(B, 4);
    const entries = load<usize>(B, 8);
    const rowColumns = load<usize>(row);
    const rowValues = load<usize>(row, 4);
    const places = load<usize>(row, 8);
    let length: usize = 0;
    for (let t: usize = 0; t < count; t++) {
      const factor = Entry.read(values + t * size, size);
      const pointer = pointers + 4 * load<usize>(columns + 4 * t);
      const end = load<usize>(pointer, 4);
      for (let k = load<usize>(pointer); k < end; k++) {
        const j = load<usize>(indices + 4 * k);
        const term = Entry.times(entries + k * size, factor, size);
        const place = load<usize>(places + 4 * j);
        // A place is believed only if the row confirms it, so `places` never needs clearing.
        if (place < length && load<usize>(rowColumns + 4 * place) === j) {
          const target = rowValues + place * size;
          Entry.write(target, f64x2.add(Entry.read(target, size), term), size);
        } else {
          store<usize>(places + 4 * j, length);
          store<usize>(rowColumns + 4 * length, j);
          Entry.write(rowValues + length * size, term, size);
          length++;
        }
      }
    }
    return length;
  }
}

function combine(
  columns: usize,
  values: usize,
  count: usize,
  B: usize,
  row: usize,
  size: usize,
): usize {
  if (size === 8) return Rows.combine(columns, values, count, B, row, 8);
  return Rows.combine(columns, values, count, B, row, 16);
}

/** Shell's sort, in place. */
function sortWords(words: usize, count: usize): void {
  for (let gap = (count >> 2) | 1; ; gap = (gap / 3) | 1) {
    const step = 4 * gap;
    for (let at = words + step; at < words + 4 * count; at += 4) {
      const word = load<u32>(at);
      let hole = at;
      for (; hole >= words + step && load<u32>(hole - step) > word; hole -= step) {
        store<u32>(hole, load<u32>(hole - step));
      }
      store<u32>(hole, word);
    }
    if (gap === 1) return;
  }
}

/**
 * Writes rows of `A B`, or if `C` is not 0 the sorted rows of `A B C`, from row `first` on, to the
 * matrix `out`. It stops at row `end` or once it has `enough` entries, and returns the next row.
 */
export function multiplyRows(
  A: usize,
  B: usize,
  C: usize,
  first: usize,
  end: usize,
  inner: usize,
  outer: usize,
  out: usize,
  enough: usize,
  size: usize,
): usize {
  const row = C === 0 ? inner : outer;
  let total: usize = 0;
  let i = first;
  for (; i < end && total < enough; i++) {
    const start = load<usize>(load<usize>(A) + 4 * i);
    const count = load<usize>(load<usize>(A) + 4 * i, 4) - start;
    const terms = load<usize>(A, 4) + 4 * start;
    let length = combine(terms, load<usize>(A, 8) + start * size, count, B, inner, size);
    if (C !== 0) {
      length = combine(load<usize>(inner), load<usize>(inner, 4), length, C, outer, size);
      sortWords(load<usize>(outer), length);
    }
    for (let t: usize = 0; t < length; t++, total++) {
      const j = load<usize>(load<usize>(row) + 4 * t);
      const value = load<usize>(row, 4) + load<usize>(load<usize>(row, 8) + 4 * j) * size;
      store<usize>(load<usize>(out, 4) + 4 * total, j);
      Entry.write(load<usize>(out, 8) + total * size, Entry.read(value, size), size);
    }
    store<usize>(load<usize>(out) + 4 * (i - first), total);
  }
  return i;
}

/** Writes the conjugate transpose of `A` to `out`. */
export function adjoint(A: usize, rows: usize, cols: usize, out: usize, size: usize): void {
  const pointers = load<usize>(A);
  const indices = load<usize>(A, 4);
  const ends = load<usize>(out);
  let k = load<usize>(pointers + 4 * rows);
  memory.fill(ends, 0, 4 * cols + 4);
  for (let at = indices; at < indices + 4 * k; at += 4) {
    const counter = ends + 4 * load<usize>(at);
    store<u32>(counter, load<u32>(counter) + 1);
  }
  for (let at = ends; at < ends + 4 * cols; at += 4) {
    store<u32>(at, load<u32>(at) + load<u32>(at, 4), 4);
  }
  for (let i = rows; i-- > 0; ) {
    while (k > load<usize>(pointers + 4 * i)) {
      const counter = ends + 4 * load<usize>(indices + 4 * --k);
      const slot = load<usize>(counter) - 1;
      const value = Entry.conjugate(Entry.read(load<usize>(A, 8) + k * size, size));
      store<usize>(counter, slot);
      store<usize>(load<usize>(out, 4) + 4 * slot, i);
      Entry.write(load<usize>(out, 8) + slot * size, value, size);
    }
  }
}
