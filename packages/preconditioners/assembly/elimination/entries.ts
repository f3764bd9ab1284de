// Work on a run of sparse entries: `count` words at `columns`, and as many values at `values`.

import { Entry } from "@favard/kernels/assembly/core/entries";
import { Address } from "@favard/kernels/assembly/core/job";
import { sortWords } from "../shared/sort";

/** The 2-norm of the magnitudes, at any scale. */
export function normOf(values: usize, count: usize, size: usize): f64 {
  const end = values + count * size;
  let largest: f64 = 0;
  for (let at = values; at < end; at += size) largest = max(largest, Entry.magnitude(at, size));
  if (largest === 0) return 0;
  let sum: f64 = 0;
  for (let at = values; at < end; at += size) {
    const ratio = Entry.magnitude(at, size) / largest;
    sum += ratio * ratio;
  }
  return largest * sqrt(sum);
}

/** Rearranges `count` doubles so that the first `limit` are the largest, and returns the least of those. */
function select(doubles: usize, count: i32, limit: i32): f64 {
  for (let low = 0, high = count - 1; low < high; ) {
    const split = load<f64>(doubles + 8 * ((low + high) >> 1));
    let i = low;
    let j = high;
    while (i <= j) {
      while (load<f64>(doubles + 8 * i) > split) i++;
      while (load<f64>(doubles + 8 * j) < split) j--;
      if (i > j) break;
      const kept = load<f64>(doubles + 8 * i);
      store<f64>(doubles + 8 * i++, load<f64>(doubles + 8 * j));
      store<f64>(doubles + 8 * j--, kept);
    }
    if (limit <= j + 1) high = j;
    else if (limit > i) low = i;
    else break;
  }
  return load<f64>(doubles + 8 * (limit - 1));
}

/** Keeps the `limit` largest entries, in their order, and returns how many are left. */
export function keepLargest(
  columns: usize,
  values: usize,
  count: usize,
  limit: usize,
  size: usize,
  scratch: usize,
): usize {
  if (count <= limit || limit === 0) return min(count, limit);
  for (let t: usize = 0; t < count; t++) {
    store<f64>(scratch + 8 * t, Entry.magnitude(values + t * size, size));
  }
  const least = select(scratch, <i32>count, <i32>limit);
  let ties = 0;
  for (let t: usize = 0; t < limit; t++) if (load<f64>(scratch + 8 * t) === least) ties++;
  let kept: usize = 0;
  for (let t: usize = 0; t < count; t++) {
    const magnitude = Entry.magnitude(values + t * size, size);
    if (magnitude < least || (magnitude === least && ties-- <= 0)) continue;
    store<u32>(columns + 4 * kept, load<u32>(columns + 4 * t));
    Entry.write(values + kept * size, Entry.read(values + t * size, size), size);
    kept++;
  }
  return kept;
}

/** Replaces each column of `matrix` by its place, and sorts the rows. */
export function renumberAndSort(
  matrix: Address,
  rows: usize,
  placeOf: Address,
  size: usize,
  scratch: Address,
): void {
  const pointers = load<usize>(matrix);
  for (let pointer = pointers; pointer < pointers + 4 * rows; pointer += 4) {
    const count = load<usize>(pointer, 4) - load<usize>(pointer);
    const columns = load<usize>(matrix, 4) + 4 * load<usize>(pointer);
    const values = load<usize>(matrix, 8) + size * load<usize>(pointer);
    for (let t: usize = 0; t < count; t++) {
      const place = load<usize>(placeOf + 4 * load<usize>(columns + 4 * t));
      store<usize>(columns + 4 * t, place);
      Entry.write(scratch + place * size, Entry.read(values + t * size, size), size);
    }
    sortWords(columns, count);
    for (let t: usize = 0; t < count; t++) {
      const source = scratch + load<usize>(columns + 4 * t) * size;
      Entry.write(values + t * size, Entry.read(source, size), size);
    }
  }
}
