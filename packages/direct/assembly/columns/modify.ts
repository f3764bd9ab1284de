// `L D Lᴴ + α w wᴴ`, along the path from the first row of `w` to the root (Davis and Hager, 1999). The
// numbers follow method C1 of Gill, Golub, Murray and Saunders (1974).
import { Ints } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";
import { Num } from "@favard/kernels/assembly/dense/numbers";
import { Columns } from "./columns";

/** A 2×2 block is refused if its determinant is below this share of its terms. */
const LEAST_DETERMINANT: f64 = 1e-4;

@unmanaged
export class Modification {
  /** The first `α`. The change is refused once `α` has grown past `mostGrowth`, or if `isDefinite` and a pivot is not positive. */
  sign: f64;
  mostGrowth: f64;
  alpha: f64 = 0;
  isDefinite: bool;
  /** Whether only to find out if the change would be refused. It needs a `D` with no blocks. */
  isTrial: bool = false;
  columns: Columns;
  /** The entries of `w`, by ascending rows. */
  count: i32;
  rows: Ints;
  values: Address;
  /** Room for a column each. */
  work: Address;
  spare: Address;
}

/** The number of `rows` that column `j` lacks. */
function countMissing(columns: Columns, j: i32, rows: Ints, count: i32): i32 {
  const own = columns.rowsOf(j);
  const length = columns.length(j);
  let missing = 0;
  for (let k = 0, p = 0; k < count; k++) {
    while (p < length && own[p] < rows[k]) p++;
    missing += i32(p === length || own[p] !== rows[k]);
  }
  return missing;
}

/** Moves column `j` to the free end, with zeros in those of `rows` that it lacks. */
function enlarge<S>(columns: Columns, j: i32, rows: Ints, count: i32): void {
  const end = columns.ends[j];
  let to = columns.used;
  for (let k = 0, p = columns.starts[j]; k < count || p < end; to++) {
    const own = p < end ? columns.rows[p] : columns.order;
    const other = k < count ? rows[k] : columns.order;
    columns.rows[to] = min(own, other);
    const value = own <= other ? Num.read<S>(Num.at<S>(columns.values, p++)) : f64x2.splat(0);
    Num.write<S>(Num.at<S>(columns.values, to), value);
    if (other <= own) k++;
  }
  columns.starts[j] = columns.used;
  columns.ends[j] = columns.used = to;
}

/**
 * Gives the columns on the path the fill that `w` brings. Returns the new entries, or −1 if the room ran out.
 * Then it can be called again, and must be told that it `isResumed`.
 */
export function makeFill<S>(job: Modification, isResumed: bool): i32 {
  const columns = job.columns;
  let added = 0;
  for (let rows = job.rows, count = job.count; count > 0; ) {
    const own = i32(!columns.isPair<S>(rows[0] - 1));
    const j = rows[0] + own - 1;
    const missing = countMissing(columns, j, rows.from(own), count - own);
    if (missing === 0 && !isResumed) break;
    if (missing > 0) {
      if (columns.length(j) + missing > columns.capacity - columns.used) return -1;
      enlarge<S>(columns, j, rows.from(own), count - own);
      added += missing;
    }
    rows = columns.rowsOf(j);
    count = columns.length(j);
    if (!columns.isPair<S>(j)) continue;
    // The second column of a block has the rows of the first, but for its own.
    const lacked = count - 1 - columns.length(j + 1);
    if (lacked > 0 && count > columns.capacity - columns.used) return -1;
    if (lacked > 0) enlarge<S>(columns, j + 1, rows.from(1), count - 1);
    added += lacked;
    rows = rows.from(1);
    count--;
  }
  return added;
}

class Entries {
  @inline static read<S>(address: usize, isLast: bool): v128 {
    return isLast ? Num.read<S>(address) : v128.load(address);
  }

  @inline static write<S>(address: usize, value: v128, isLast: bool): void {
    if (isLast) Num.write<S>(address, value);
    else v128.store(address, value);
  }

  /** Returns `x − p l`, and if it `writes` adds `beta` times that to `l`. */
  @inline static change<S>(
    l: usize,
    x: v128,
    p: v128,
    beta: v128,
    writes: bool,
    isLast: bool,
  ): v128 {
    const entries = Entries.read<S>(l, isLast);
    const rest = f64x2.sub(x, Num.mul<S>(entries, p));
    if (writes) Entries.write<S>(l, f64x2.add(entries, Num.mul<S>(rest, beta)), isLast);
    return rest;
  }

  /** `changeColumn` for `l` and then for `m`, in one pass. */
  @inline static changeTwo<S>(
    l: usize,
    m: usize,
    w: usize,
    count: i32,
    p: v128,
    beta: v128,
    q: v128,
    gamma: v128,
    writes: bool,
  ): void {
    const end = Num.at<S>(w, count);
    for (; w + 32 <= end; l += 32, m += 32, w += 32) {
      const x = Entries.change<S>(l, v128.load(w), p, beta, writes, false);
      const y = Entries.change<S>(l + 16, v128.load(w, 16), p, beta, writes, false);
      v128.store(w, Entries.change<S>(m, x, q, gamma, writes, false));
      v128.store(w, Entries.change<S>(m + 16, y, q, gamma, writes, false), 16);
    }
    for (; w < end; l += sizeof<S>(), m += sizeof<S>(), w += sizeof<S>()) {
      const x = Entries.change<S>(l, Num.read<S>(w), p, beta, writes, true);
      Num.write<S>(w, Entries.change<S>(m, x, q, gamma, writes, true));
    }
  }
}

/** `w −= p l`, and then if it `writes` `l += beta w`. */
function changeColumn<S>(
  l: usize,
  w: usize,
  count: i32,
  p: v128,
  beta: v128,
  writes: bool = true,
): void {
  const end = Num.at<S>(l, count);
  for (; l + 16 <= end; l += 16, w += 16)
    v128.store(w, Entries.change<S>(l, v128.load(w), p, beta, writes, false));
  if (l < end) Num.write<S>(w, Entries.change<S>(l, Num.read<S>(w), p, beta, writes, true));
}

function squareOf<S>(a: v128): f64 {
  return Num.real<S>(Num.mul<S>(a, Num.conj<S>(a)));
}

/** Changes the 2×2 block at `j`, where `w` is `p` and then the entries at `w`. Returns the next `α`, or NaN. */
function changePair<S>(columns: Columns, j: i32, p: v128, w: usize, alpha: f64): f64 {
  const q = Num.read<S>(w);
  const pivots = Num.at<S>(columns.pivots, j);
  const coupling = Num.at<S>(columns.couplings, j);
  const a = load<f64>(pivots) + alpha * squareOf<S>(p);
  const c = load<f64>(pivots + sizeof<S>()) + alpha * squareOf<S>(q);
  const b = f64x2.add(
    Num.read<S>(coupling),
    f64x2.mul(Num.mul<S>(q, Num.conj<S>(p)), f64x2.splat(alpha)),
  );
  const determinant = a * c - squareOf<S>(b);
  if (Num.size<S>(b) === 0 || !(abs(determinant) > LEAST_DETERMINANT * squareOf<S>(b))) return NaN;
  store<f64>(pivots, a);
  store<f64>(pivots + sizeof<S>(), c);
  Num.write<S>(coupling, b);
  const scale = f64x2.splat(alpha / determinant);
  const first = f64x2.mul(
    f64x2.sub(f64x2.mul(Num.conj<S>(p), f64x2.splat(c)), Num.mul<S>(Num.conj<S>(q), b)),
    scale,
  );
  const second = f64x2.mul(
    f64x2.sub(f64x2.mul(Num.conj<S>(q), f64x2.splat(a)), Num.conj<S>(Num.mul<S>(p, b))),
    scale,
  );
  const zero = f64x2.splat(0);
  const left = Num.at<S>(columns.values, columns.starts[j] + 1);
  const right = Num.at<S>(columns.values, columns.starts[j + 1]);
  const count = columns.length(j + 1);
  changeColumn<S>(left, w + sizeof<S>(), count, p, zero);
  changeColumn<S>(right, w + sizeof<S>(), count, q, second);
  changeColumn<S>(left, w + sizeof<S>(), count, zero, first);
  return alpha * (1 - Num.real<S>(f64x2.add(Num.mul<S>(first, p), Num.mul<S>(second, q))));
}

/** Changes pivot `j`, and `job.alpha` with it, which becomes NaN if the pivot is refused. Returns the `beta` of its column. */
function changePivot<S>(job: Modification, j: i32, p: v128): v128 {
  const columns = job.columns;
  const alpha = job.alpha;
  const before = load<f64>(Num.at<S>(columns.pivots, j));
  const after = before + alpha * squareOf<S>(p);
  const inverse = 1 / after;
  const next = alpha * (before * inverse);
  const isSound = abs(after) < Infinity && (after > 0 || !job.isDefinite);
  job.alpha = isSound && abs(next) <= job.mostGrowth ? next : NaN;
  if (!job.isTrial) {
    store<f64>(Num.at<S>(columns.pivots, j), after);
    store<f64>(Num.at<S>(columns.inverses, j), inverse);
  }
  return f64x2.mul(Num.conj<S>(p), f64x2.splat(alpha * inverse));
}

/** Changes column `j`, and with it the next if that has the same rows. Returns the further columns that it has changed. */
function changeSingles<S>(job: Modification, j: i32, p: v128, w: usize): i32 {
  const columns = job.columns;
  const count = columns.length(j) - 1;
  const l = Num.at<S>(columns.values, columns.starts[j]);
  const beta = changePivot<S>(job, j, p);
  const next = count > 0 ? columns.rowsOf(j)[0] : -1;
  const isChain =
    next === j + 1 &&
    columns.length(next) === count &&
    !columns.isPair<S>(next) &&
    abs(job.alpha) >= 0;
  changeColumn<S>(l, w, isChain ? 1 : count + 1, p, beta, !job.isTrial);
  if (!isChain) return 0;
  const q = Num.read<S>(w);
  const gamma = changePivot<S>(job, next, q);
  const m = Num.at<S>(columns.values, columns.starts[next]);
  if (job.isTrial)
    Entries.changeTwo<S>(l + sizeof<S>(), m, w + sizeof<S>(), count, p, beta, q, gamma, false);
  else Entries.changeTwo<S>(l + sizeof<S>(), m, w + sizeof<S>(), count, p, beta, q, gamma, true);
  return 1;
}

/**
 * Changes the values, once the fill is there. `w` is kept in the pattern of the column in hand, so that a chain of
 * like columns reads no indices. Returns the column that refused the change, or −1.
 */
export function changeValues<S>(job: Modification, isTrial: bool): i32 {
  const columns = job.columns;
  job.isTrial = isTrial;
  job.alpha = job.sign;
  let w = job.spare;
  let free = job.work;
  memory.copy(w, job.values, usize(job.count) * sizeof<S>());
  for (let rows = job.rows, count = job.count; count > 0; ) {
    const own = i32(!columns.isPair<S>(rows[0] - 1));
    const j = rows[0] + own - 1;
    const p = own ? Num.read<S>(w) : f64x2.splat(0);
    const wider = columns.rowsOf(j);
    const length = columns.length(j);
    w = Num.at<S>(w, own);
    if (count - own < length) {
      memory.fill(free, 0, usize(length) * sizeof<S>());
      for (let k = own, at = 0; k < count; k++, w += sizeof<S>()) {
        while (wider[at] < rows[k]) at++;
        Num.write<S>(Num.at<S>(free, at), Num.read<S>(w));
      }
      w = free;
      free = free === job.work ? job.spare : job.work;
    }
    let more = 1;
    if (columns.isPair<S>(j)) job.alpha = changePair<S>(columns, j, p, w, job.alpha);
    else more = changeSingles<S>(job, j, p, w);
    if (!(abs(job.alpha) <= job.mostGrowth)) return j + more;
    w = Num.at<S>(w, more);
    rows = wider.from(more);
    count = length - more;
  }
  return -1;
}

/** The columns of a factor with no 2×2 blocks that a change will touch, and their old values. */
@unmanaged
export class Backup {
  columns: Columns;
  /** These start and end as zeros. */
  marks: Ints;
  list: Ints;
  count: i32 = 0;
}

/** Lists the path from column `j`, as far as it is new. Returns the entries that it takes to save that. */
export function listPath(backup: Backup, j: i32): i32 {
  const columns = backup.columns;
  let entries = 0;
  while (j >= 0 && !backup.marks[j]) {
    backup.marks[j] = 1;
    backup.list[backup.count++] = j;
    entries += columns.length(j) + 1;
    j = columns.length(j) > 0 ? columns.rowsOf(j)[0] : -1;
  }
  return entries;
}

/** Copies the listed columns to `saved`, or back from it. */
export function copyListed<S>(backup: Backup, saved: usize, restores: bool): void {
  const columns = backup.columns;
  for (let k = 0; k < backup.count; k++) {
    const j = backup.list[k];
    const values = Num.at<S>(columns.values, columns.starts[j]);
    const pivot = Num.at<S>(columns.pivots, j);
    const bytes = usize(columns.length(j)) * sizeof<S>();
    backup.marks[j] = 0;
    if (restores) {
      memory.copy(values, saved, bytes);
      store<f64>(pivot, load<f64>(saved + bytes));
      store<f64>(Num.at<S>(columns.inverses, j), 1 / load<f64>(pivot));
    } else {
      memory.copy(saved, values, bytes);
      store<f64>(saved + bytes, load<f64>(pivot));
    }
    saved += bytes + sizeof<S>();
  }
}
