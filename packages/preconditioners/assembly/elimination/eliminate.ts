// A matrix is the address of three words: those of its row pointers, its columns and its values.
// The state is in globals, which `eliminate` sets from its job at each call.

import { Entry, invert } from "@favard/kernels/assembly/core/entries";
import { Address } from "@favard/kernels/assembly/core/job";
import { keepLargest, normOf } from "./entries";

/** The current row at full length, and a byte for each column that says whether it is present. */
let w: usize = 0;
let present: usize = 0;
/** The place of each column, and the column at each place. */
let placeOf: usize = 0;
let columnAt: usize = 0;
/** A bit for each place that waits to be eliminated, and one for each 64 of those. */
let due: usize = 0;
let dueGroups: usize = 0;
let firstGroup: usize = 0;
/** The columns of the row that are not yet pivots. */
let candidates: usize = 0;
let candidatesEnd: usize = 0;

/** The arrays behind the globals of the same names, and what else lasts from call to call. */
@unmanaged
class Work {
  w: Address;
  present: Address;
  placeOf: Address;
  columnAt: Address;
  due: Address;
  dueGroups: Address;
  candidates: Address;
  /** The most entries that each row keeps. */
  limits: Address;
  scratch: Address;
  replacedPivots: u32 = 0;
}

class Row {
  @inline static setBit(bits: usize, index: usize): void {
    const word = bits + 8 * (index >> 6);
    store<u64>(word, load<u64>(word) | ((<u64>1) << (<u64>index)));
  }

  @inline static admit(j: usize, i: usize): void {
    store<u8>(present + j, 1);
    const place = load<usize>(placeOf + 4 * j);
    if (place < i) {
      Row.setBit(due, place);
      Row.setBit(dueGroups, place >> 6);
      firstGroup = min(firstGroup, place >> 12);
    } else {
      store<usize>(candidatesEnd, j);
      candidatesEnd += 4;
    }
  }

  /** Subtracts `factor` times row `k` of `matrix` from row `i`. */
  @inline static subtract(factor: v128, matrix: usize, k: usize, i: usize, size: usize): void {
    const pointer = load<usize>(matrix) + 4 * k;
    const end = load<usize>(matrix, 4) + 4 * load<usize>(pointer, 4);
    let entry = load<usize>(matrix, 8) + size * load<usize>(pointer);
    const values = w;
    const flags = present;
    for (let at = load<usize>(matrix, 4) + 4 * load<usize>(pointer); at < end; at += 4) {
      const j = load<usize>(at);
      const target = values + j * size;
      const rest = f64x2.sub(Entry.read(target, size), Entry.times(entry, factor, size));
      Entry.write(target, rest, size);
      if (!load<u8>(flags + j)) Row.admit(j, i);
      entry += size;
    }
  }

  @inline static take(j: usize, size: usize): v128 {
    const value = Entry.read(w + j * size, size);
    Entry.write(w + j * size, f64x2.splat(0), size);
    store<u8>(present + j, 0);
    return value;
  }

  @inline static put(matrix: usize, k: usize, column: usize, value: v128, size: usize): void {
    store<usize>(load<usize>(matrix, 4) + 4 * k, column);
    Entry.write(load<usize>(matrix, 8) + k * size, value, size);
  }

  /** Loads row `i`, subtracts earlier rows in order, and writes the multipliers. Returns their end. */
  @inline static reduce(A: usize, L: usize, U: usize, i: usize, floor: f64, size: usize): usize {
    candidatesEnd = candidates;
    firstGroup = i >> 12;
    Row.subtract(f64x2(-1, 0), A, i, i, size);
    let end = load<usize>(load<usize>(L) + 4 * i);
    for (let group = firstGroup; group <= i >> 12; ) {
      const words = load<u64>(dueGroups + 8 * group);
      if (words === 0) {
        group++;
        continue;
      }
      const word = (group << 6) + <usize>ctz(words);
      const bits = load<u64>(due + 8 * word);
      const others = bits & (bits - 1);
      store<u64>(due + 8 * word, others);
      store<u64>(dueGroups + 8 * group, others === 0 ? words & (words - 1) : words);
      const place = (word << 6) + <usize>ctz(bits);
      const j = load<usize>(columnAt + 4 * place);
      const isSmall = Entry.magnitude(w + j * size, size) <= floor;
      const multiplier = Row.take(j, size);
      if (isSmall) continue;
      Row.put(L, end++, place, multiplier, size);
      Row.subtract(multiplier, U, place, i, size);
    }
    return end;
  }
}

function choosePivot(i: usize, threshold: f64, leftmost: bool, size: usize): usize {
  const diagonal = load<usize>(columnAt + 4 * i);
  if (threshold === 0 && !leftmost) return diagonal;
  const own = Entry.magnitude(w + diagonal * size, size);
  let best = diagonal;
  let largest = own;
  for (let at = candidates; at < candidatesEnd; at += 4) {
    const magnitude = Entry.magnitude(w + load<usize>(at) * size, size);
    if (!(magnitude > largest)) continue;
    best = load<usize>(at);
    largest = magnitude;
  }
  if (!leftmost) return own >= threshold * largest ? diagonal : best;
  let outermost = best;
  for (let at = candidates; at < candidatesEnd; at += 4) {
    const j = load<usize>(at);
    if (Entry.magnitude(w + j * size, size) > 0) outermost = min(outermost, j);
  }
  return Entry.magnitude(w + outermost * size, size) >= threshold * largest ? outermost : best;
}

function moveToPlace(pivot: usize, i: usize): void {
  const displaced = load<usize>(columnAt + 4 * i);
  const place = load<usize>(placeOf + 4 * pivot);
  store<usize>(placeOf + 4 * displaced, place);
  store<usize>(columnAt + 4 * place, displaced);
  store<usize>(placeOf + 4 * pivot, i);
  store<usize>(columnAt + 4 * i, pivot);
}

/** Moves the candidates from column `from` on that exceed `floor` to `U`, and clears the others. */
function collect(U: usize, start: usize, from: usize, floor: f64, size: usize): usize {
  let end = start;
  for (let at = candidates; at < candidatesEnd; at += 4) {
    const j = load<usize>(at);
    if (j < from) continue;
    const isSmall = Entry.magnitude(w + j * size, size) <= floor;
    Row.put(U, end, j, Row.take(j, size), size);
    end += isSmall ? 0 : 1;
  }
  return end;
}

/** Keeps the `limit` largest of the entries `start` to `end` of `matrix`, and returns the new end. */
function shorten(
  matrix: usize,
  start: usize,
  end: usize,
  limit: usize,
  size: usize,
  scratch: usize,
): usize {
  const columns = load<usize>(matrix, 4) + 4 * start;
  return (
    start +
    keepLargest(columns, load<usize>(matrix, 8) + size * start, end - start, limit, size, scratch)
  );
}

/**
 * Eliminates rows from `first` on, until they end, a factor has more than `room` entries, or a zero
 * pivot is refused. It returns the next row, or −1 less the refused one.
 * A pivot of at most `lost` times its row's norm becomes `replacement` times it, unless that is negative.
 */
export function eliminate(
  A: Address,
  L: Address,
  U: Address,
  work: Work,
  first: usize,
  rows: usize,
  cols: usize,
  room: usize,
  size: usize,
  dropTolerance: f64,
  keepFrom: usize,
  threshold: f64,
  leftmost: bool,
  lost: f64,
  replacement: f64,
): i32 {
  w = work.w;
  present = work.present;
  placeOf = work.placeOf;
  columnAt = work.columnAt;
  due = work.due;
  dueGroups = work.dueGroups;
  candidates = work.candidates;
  const scratch = work.scratch;
  for (let i = first; i < rows; i++) {
    const lower = load<usize>(load<usize>(L) + 4 * i);
    const upper = load<usize>(load<usize>(U) + 4 * i);
    if (max(lower, upper) > room) return <i32>i;
    const start = load<usize>(load<usize>(A) + 4 * i);
    const count = load<usize>(load<usize>(A) + 4 * i, 4) - start;
    const norm = normOf(load<usize>(A, 8) + start * size, count, size);
    const floor = dropTolerance * norm;
    const limit = load<usize>(work.limits + 4 * i);
    const reduced =
      size === 8 ? Row.reduce(A, L, U, i, floor, 8) : Row.reduce(A, L, U, i, floor, 16);
    let lowerEnd = shorten(L, lower, reduced, limit, size, scratch);
    let upperEnd = upper;
    if (i < cols) {
      const pivot = choosePivot(i, threshold, leftmost, size);
      moveToPlace(pivot, i);
      if (Entry.magnitude(w + pivot * size, size) <= lost * norm) {
        if (replacement < 0 || (replacement > 0 && norm === 0)) return -1 - <i32>i;
        Entry.write(w + pivot * size, f64x2(replacement * norm, 0), size);
        work.replacedPivots++;
      }
      const value = Row.take(pivot, size);
      Row.put(L, lowerEnd++, i, value, size);
      const protectedEnd = keepFrom < cols ? collect(U, upper, keepFrom, 0, size) : upper;
      upperEnd = collect(U, protectedEnd, 0, floor, size);
      upperEnd = shorten(U, protectedEnd, upperEnd, limit, size, scratch);
      Entry.write(scratch, value, size);
      invert(scratch, size);
      const values = load<usize>(U, 8);
      for (let at = values + upper * size; at < values + upperEnd * size; at += size) {
        Entry.write(at, Entry.times(scratch, Entry.read(at, size), size), size);
      }
    }
    store<usize>(load<usize>(L) + 4 * i, lowerEnd, 4);
    store<usize>(load<usize>(U) + 4 * i, upperEnd, 4);
  }
  return <i32>rows;
}
