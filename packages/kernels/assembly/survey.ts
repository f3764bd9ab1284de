// What one pass along the rows can tell. Looking up mirrored entries would miss the cache every
// time in a scattered mesh, so each entry is added to sums in which it cancels with its mirror.
import { Doubles, Ints, Sparse } from "./core/arrays";
import { Power } from "./core/powers";

export { rowsComplex, rowsReal } from "./core/rows";

/** The sums of a chunk. They are integers, so they cancel exactly, in any order. */
@unmanaged
class Sums {
  /** A hash of the pattern, and one that is zero if the pattern is symmetric. */
  pattern: i64;
  mirrored: i64;
  /** Random multiples of the entries, each about 2⁵⁰ at most. For a symmetric matrix the first two cancel, and for a Hermitian one the first and the last. */
  real: i64;
  imaginary: i64;
  conjugate: i64;
}

/** `size` is the bytes of an entry. */
@unmanaged
class Survey {
  A: Sparse;
  size: usize;
  roots: Doubles;
}

/** The root of the size of each row: of its diagonal entry, or if that is zero of its largest. */
export function measureRows(job: Survey, start: i32, end: i32, _sums: usize): void {
  const A = job.A;
  const size = job.size;
  for (let i = start; i < end; i++) {
    let at = -1;
    for (let k = A.starts[i], last = A.starts[i + 1]; k < last; k++)
      at = select(k, at, A.columns[k] === i);
    let largest = at < 0 ? 0 : Power.modulus(A.values, at, size);
    for (let k = A.starts[i], last = largest === 0 ? A.starts[i + 1] : 0; k < last; k++) {
      largest = max(largest, Power.modulus(A.values, k, size));
    }
    job.roots[i] = sqrt(largest);
  }
}

function surveyRow(A: Sparse, i: i32, size: usize, roots: Doubles, sums: Sums): void {
  const hasValues = changetype<usize>(roots) !== 0;
  const root = hasValues ? roots[i] : 0;
  for (let k = A.starts[i], last = A.starts[i + 1]; k < last; k++) {
    const j = A.columns[k];
    let hash = (((u64(max(i, j)) << 32) | u64(min(i, j))) + 1) * 0x9e3779b97f4a7;
    hash = (hash ^ (hash >> 29)) * 0x1f83d9abfb41bd;
    hash ^= hash >> 32;
    const side = i64(i32(j > i) - i32(j < i));
    sums.pattern += i64(hash) * (side + 2);
    sums.mirrored += i64(hash) * side;
    if (!hasValues) continue;
    const re = load<f64>(A.values + size * usize(k));
    const im = size === 8 ? 0 : load<f64>(A.values + size * usize(k), 8);
    const weight = f64((i64(hash) >> 13) | 1);
    const whole = abs(re) + abs(im) + root * roots[j] + 1e-308;
    sums.real += side * i64((re / whole) * weight);
    if (size === 8) continue;
    sums.imaginary += side * i64((im / whole) * weight);
    sums.conjugate += i64((im / whole) * weight);
  }
}

/** Adds up the rows of a chunk into its `Sums`. Without roots, it looks at the pattern alone. */
export function survey(job: Survey, start: i32, end: i32, sums: usize): void {
  memory.fill(sums, 0, offsetof<Sums>());
  for (let i = start; i < end; i++) {
    surveyRow(job.A, i, job.size, job.roots, changetype<Sums>(sums));
  }
  // The batch adds doubles, so each sum is handed over in two exact halves.
  for (let k: usize = 5; k-- > 0; ) {
    const sum = load<i64>(sums + 8 * k);
    store<f64>(sums + 16 * k, f64(sum >> 32));
    store<f64>(sums + 16 * k, f64(u32(sum)), 8);
  }
}

@unmanaged
class DiagonalLook {
  A: Sparse;
  size: usize;
  /** The modulus of each diagonal entry. */
  sizes: Doubles;
  /** Whether each row has no other entry that is not zero. */
  isIsolated: Ints;
}

/** Its sums count the diagonal entries with a positive real part, those that are zero, and the isolated rows. */
export function lookAtDiagonal(job: DiagonalLook, start: i32, end: i32, sums: usize): void {
  const A = job.A;
  const size = job.size;
  const counts = Doubles.at(sums).clear(3);
  for (let i = start; i < end; i++) {
    const last = A.starts[i + 1];
    let k = A.starts[i];
    let at = k;
    for (let left = last - k; left > 1; left -= left >> 1)
      at += select(left >> 1, 0, A.columns[at + (left >> 1)] <= i);
    const isStored = at < last && A.columns[at] === i;
    while (k < last && (A.columns[k] === i || Power.modulus(A.values, k, size) === 0)) k++;
    job.sizes[i] = isStored ? Power.modulus(A.values, at, size) : 0;
    job.isIsolated[i] = i32(k === last);
    counts[0] += f64(isStored && load<f64>(A.values + size * usize(at)) > 0);
    counts[1] += f64(job.sizes[i] === 0);
    counts[2] += f64(k === last);
  }
}
