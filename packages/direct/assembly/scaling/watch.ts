// Whether new values can be factored as the old ones were.
import { Doubles, Ints, Sparse } from "@favard/kernels/assembly/core/arrays";
import { Lanes } from "@favard/kernels/assembly/core/lanes";
import { Power } from "@favard/kernels/assembly/core/powers";

@unmanaged
class Watch {
  /** Mirrored entries may differ by this share of their own size and of their diagonal entries'. */
  tolerance: f64;
  A: Sparse;
  order: i32;
  /** The bytes of an entry. */
  size: usize;
  isHermitian: bool;
  /** For a symmetric matrix: where each row reaches the diagonal, and where each entry's mirror is. */
  middles: Ints;
  mirrors: Ints;
  /** If not null, this gets the diagonal times the squares of `scales`. */
  diagonal: Doubles;
  scales: Doubles;

  @inline diagonalAt(i: i32): f64 {
    const k = this.middles[i];
    const isStored = k < this.A.starts[i + 1] && this.A.columns[k] === i;
    return isStored ? Power.modulus(this.A.values, k, this.size) : 0;
  }

  @inline mirrorsItself(size: usize): bool {
    const A = this.A;
    const values = A.values;
    const signs = f64x2(1, this.isHermitian ? -1 : 1);
    for (let i = 0; i < this.order; i++) {
      for (let k = this.middles[i], end = A.starts[i + 1]; k < end; k++) {
        const a = Lanes.read(values + size * usize(k), size === 8);
        const b = Lanes.read(values + size * usize(this.mirrors[k]), size === 8);
        const gap = f64x2.sub(a, size === 8 ? b : f64x2.mul(b, signs));
        if (!v128.any_true(gap)) continue;
        const around = sqrt(this.diagonalAt(i)) * sqrt(this.diagonalAt(A.columns[k]));
        const limit = this.tolerance * (Lanes.total(f64x2.abs(a)) + around);
        if (Lanes.total(f64x2.abs(gap)) > limit) return false;
      }
    }
    return true;
  }
}

/** Whether the values are finite, and as symmetric as they were. */
export function isAsBefore(watch: Watch): bool {
  let at = watch.A.values;
  const end = at + watch.size * usize(watch.A.starts[watch.order]);
  // Less itself, a finite number has no bit set.
  let bits = f64x2.splat(0);
  for (; at + 16 <= end; at += 16) bits = v128.or(bits, f64x2.sub(v128.load(at), v128.load(at)));
  if (v128.any_true(bits) || (at < end && load<f64>(at) - load<f64>(at) !== 0)) return false;
  if (changetype<usize>(watch.mirrors) === 0) return true;
  for (let i = 0; changetype<usize>(watch.diagonal) !== 0 && i < watch.order; i++)
    watch.diagonal[i] = watch.scales[i] * watch.diagonalAt(i) * watch.scales[i];
  return watch.size === 8 ? watch.mirrorsItself(8) : watch.mirrorsItself(16);
}

/** Whether each of `count` sizes is zero, or within `factor` of 1. */
export function isWithin(sizes: Doubles, count: i32, factor: i32): bool {
  for (let i = 0; i < count; i++)
    if (sizes[i] > f64(factor) || (sizes[i] * f64(factor) < 1 && sizes[i] !== 0)) return false;
  return true;
}
