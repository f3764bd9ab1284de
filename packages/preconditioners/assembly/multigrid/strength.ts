// Each block of A gets a byte. Its low bits are 0 for a weak coupling, and else grow with its
// strength; the bit KEPT says that the prolongator is smoothed along it.
//
// A coupling has two sizes. Its pull is what one node feels from the other. Its bond is the product
// of the two pulls, and so is weak across a jump. Both are held as the bits of single-precision
// numbers, which compare as integers without a branch, and are negative for the wrong sign.
import { Address } from "@favard/kernels/assembly/core/job";
import { setProduct } from "../shared/block";
import { Job, Matrix, Words } from "../shared/matrix";

export const STRENGTH: u8 = 127;
export const KEPT: u8 = 128;
/** If a node's couplings sum to less than this of its diagonal, smoothing alone settles it. */
export const DOMINATED: f64 = 0.2;
/** A coupling of the wrong sign is never strong, but at an eighth of its size it can outweigh others. */
const EIGHTH: i32 = 3 << 23;

/** A bound on the square of the Frobenius norm of `Dᵢ^(−1/2) Aᵢⱼ Dⱼ^(−1/2)`, with no roots of blocks. */
function blockBond(block: usize, left: usize, right: usize, n: usize, scratch: usize): f64 {
  const bytes: usize = 8 * n * n;
  setProduct(scratch, left, block, n, n, n);
  setProduct(scratch + bytes, block, right, n, n, n);
  let sum: f64 = 0;
  for (let at = scratch; at < scratch + bytes; at += 8)
    sum += abs(load<f64>(at) * load<f64>(at + bytes));
  return sum;
}

/** `StrengthRule` explains the last three. */
@unmanaged
class Weighing extends Job {
  A: Matrix;
  inverse: Address;
  marks: Address;
  sums: Address;
  leavingSums: Address;
  partSpan: usize;
  isSigned: bool;
  threshold: f64;
  smoothing: f64;
}

class Couplings {
  /** What the size `bits` counts for against the others, if the wrong sign costs it `penalty`. */
  @inline static weight(bits: i32, penalty: i32): i32 {
    return (bits & 0x7fffffff) - (penalty & (bits >> 31));
  }

  /** The bits of `share` times the size `bits`; below every size, if `share` is negative. */
  @inline static floor(bits: i32, share: f64): i32 {
    return share < 0 ? -1 : reinterpret<i32>(<f32>share * reinterpret<f32>(bits));
  }

  @inline static weigh(
    job: Weighing,
    start: usize,
    end: usize,
    scratch: usize,
    isScalar: bool,
  ): void {
    const A: Matrix = job.A;
    const inverse = job.inverse;
    const marks = job.marks;
    const span = job.partSpan;
    const signs: i32 = job.isSigned ? -1 : 0x7fffffff;
    const n = A.height;
    const bytes: usize = 8 * n * n;
    const columns = A.columns;
    const values = A.values;
    const row = scratch + 2 * bytes;
    let i = job.row(start);
    for (let part = i - (i % span), last = job.row(end); i < last; i++) {
      if (i - part === span) part = i;
      const first = Words.get(A.pointers, i);
      const stop = Words.get(A.pointers, i + 1);
      const own = -load<f64>(inverse + i * bytes);
      let all: f64 = 0;
      let leaving: f64 = 0;
      let largestPull: i32 = 0;
      let largestBond: i32 = 0;
      for (let k = first, at = row; k < stop; k++, at += 8) {
        const j = Words.get(columns, k);
        let pull: f64;
        let bond: f64;
        if (isScalar) {
          const entry = reinterpret<f64>(load<i64>(values + 8 * k) & -(<i64>(j !== i)));
          pull = own * entry;
          bond = pull * abs(entry * load<f64>(inverse + 8 * j));
        } else {
          bond =
            j === i
              ? 0
              : blockBond(values + k * bytes, inverse + i * bytes, inverse + j * bytes, n, scratch);
          pull = sqrt(bond);
        }
        all += abs(pull);
        if (j - part >= span || j >= A.rows) leaving += abs(pull);
        const sizes = f32x4.demote_f64x2_zero(f64x2(pull, bond));
        const pullBits = i32x4.extract_lane(sizes, 0) & signs;
        const bondBits = i32x4.extract_lane(sizes, 1) & signs;
        store<i32>(at, pullBits);
        store<i32>(at, bondBits, 4);
        largestPull = max(largestPull, Couplings.weight(pullBits, EIGHTH));
        largestBond = max(largestBond, Couplings.weight(bondBits, 2 * EIGHTH));
      }
      store<f64>(job.sums + 8 * i, all);
      store<f64>(job.leavingSums + 8 * i, leaving);
      const leastBond = Couplings.floor(
        largestBond,
        all < DOMINATED ? 1 : job.threshold * job.threshold,
      );
      const leastPull = Couplings.floor(largestPull, job.smoothing);
      for (let k = first, at = row; k < stop; k++, at += 8) {
        const bond = load<i32>(at, 4);
        // Sixteen steps for each factor of two below the largest.
        const strength =
          max(1, <i32>STRENGTH - ((largestBond - bond) >> 19)) & -(<i32>(bond > leastBond));
        store<u8>(marks + k, strength | ((<i32>(load<i32>(at) > leastPull)) << 7));
      }
    }
  }
}

/**
 * Marks the couplings, and sums their pulls for each node: all of them, and those that leave its part.
 * Scratch: two blocks, and a number for each block of the longest row.
 */
export function weighCouplings(job: Weighing, start: usize, end: usize, scratch: usize): void {
  switch (<u32>job.A.height) {
    case 1:
      Couplings.weigh(job, start, end, scratch, true);
      break;
    default:
      Couplings.weigh(job, start, end, scratch, false);
  }
}

/** `size` is the doubles in a block. */
@unmanaged
class Damping extends Job {
  inverse: Address;
  size: usize;
  sums: Address;
  damped: Address;
  columnSums: Address;
  leavingSums: Address;
  offset: f64;
  slope: f64;
  cutSlope: f64;
}

/**
 * Turns each node's sum into its factor of damping, and divides its block of D⁻¹ by that.
 */
export function dampDiagonal(job: Damping, start: usize, end: usize, _sums: usize): void {
  const bytes: usize = 8 * job.size;
  for (let i = job.row(start), last = job.row(end); i < last; i++) {
    const sum = job.sums + 8 * i;
    const least = min(load<f64>(sum), load<f64>(job.columnSums + 8 * i));
    const cut = min(least, load<f64>(job.leavingSums + 8 * i));
    const whole = job.offset + job.slope * least;
    const factor = max(1, max(whole, 0.5 + job.cutSlope * cut));
    store<f64>(sum, factor);
    for (let at = i * bytes; at < (i + 1) * bytes; at += 8) {
      store<f64>(job.damped + at, load<f64>(job.inverse + at) / factor);
    }
  }
}
