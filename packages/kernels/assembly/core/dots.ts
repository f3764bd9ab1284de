// Inner products vⱼᴴ w of several vectors with one or two others, reading each vⱼ once.

import { Address, listed, tailOf } from "./job";
import { Lanes } from "./lanes";

/** One real sum for each vⱼ. */
const SINGLE = 0;
/** Two real sums for each vⱼ, one with each w. */
const PAIR = 1;
/** The real and imaginary part of one complex sum for each vⱼ. */
const CONJUGATE = 2;
/** The same, with vⱼ not conjugated. */
const BILINEAR = 3;

/** The list of the vⱼ follows it. `shift` is log₂ of the bytes in an entry, and `other` the second w. */
@unmanaged
class Products {
  shift: usize;
  w: Address;
  other: Address;
  count: usize;
}

class Dots {
  @inline static save(sums: usize, index: usize, a: v128, b: v128, kind: i32): void {
    if (kind === SINGLE) {
      store<f64>(sums + (index << 3), Lanes.total(f64x2.add(a, b)));
    } else {
      const first = kind === BILINEAR ? f64x2.mul(a, f64x2(1, -1)) : a;
      const second = kind === CONJUGATE ? f64x2.mul(b, f64x2(1, -1)) : b;
      store<f64>(sums + (index << 4), Lanes.total(first));
      store<f64>(sums + (index << 4), Lanes.total(second), 8);
    }
  }

  /**
   * The products for the `count` vectors listed at `list`. Each has two accumulators, which
   * take alternate entries (SINGLE), the two w (PAIR), or w and w with its parts swapped.
   */
  @inline static pass(
    list: usize,
    count: i32,
    w: usize,
    other: usize,
    from: usize,
    to: usize,
    sums: usize,
    kind: i32,
  ): void {
    const v0 = listed(list, 0);
    const v1 = listed(list, 1);
    const v2 = listed(list, 2);
    const v3 = listed(list, 3);
    // With more vectors, alternate entries would not fit in registers, and are not needed.
    const hasSecond = kind !== SINGLE || count < 3;
    const step: usize = kind === SINGLE && hasSecond ? 32 : 16;
    const next: usize = step - 16;
    let a0 = f64x2.splat(0);
    let a1 = a0;
    let a2 = a0;
    let a3 = a0;
    let b0 = a0;
    let b1 = a0;
    let b2 = a0;
    let b3 = a0;
    let at = from;
    for (; at + step <= to; at += step) {
      const x = v128.load(w + at);
      const y =
        kind >= CONJUGATE ? Lanes.swap(x) : v128.load((kind === PAIR ? other : w) + at + next);
      let v = v128.load(v0 + at);
      a0 = Lanes.addProduct(a0, v, x);
      if (hasSecond) b0 = Lanes.addProduct(b0, kind === SINGLE ? v128.load(v0 + at, 16) : v, y);
      if (count > 1) {
        v = v128.load(v1 + at);
        a1 = Lanes.addProduct(a1, v, x);
        if (hasSecond) b1 = Lanes.addProduct(b1, kind === SINGLE ? v128.load(v1 + at, 16) : v, y);
      }
      if (count > 2) {
        v = v128.load(v2 + at);
        a2 = Lanes.addProduct(a2, v, x);
        if (hasSecond) b2 = Lanes.addProduct(b2, kind === SINGLE ? v128.load(v2 + at, 16) : v, y);
      }
      if (count > 3) {
        v = v128.load(v3 + at);
        a3 = Lanes.addProduct(a3, v, x);
        if (hasSecond) b3 = Lanes.addProduct(b3, kind === SINGLE ? v128.load(v3 + at, 16) : v, y);
      }
    }
    Dots.save(sums, 0, a0, b0, kind);
    if (count > 1) Dots.save(sums, 1, a1, b1, kind);
    if (count > 2) Dots.save(sums, 2, a2, b2, kind);
    if (count > 3) Dots.save(sums, 3, a3, b3, kind);
    for (; kind < CONJUGATE && at < to; at += 8) {
      for (let j: usize = 0; j < <usize>count; j++) {
        const v = load<f64>(listed(list, j) + at);
        const sum = sums + (j << (kind === PAIR ? 4 : 3));
        store<f64>(sum, load<f64>(sum) + v * load<f64>(w + at));
        if (kind === PAIR) store<f64>(sum, load<f64>(sum, 8) + v * load<f64>(other + at), 8);
      }
    }
  }

  @inline static run(job: Products, start: usize, end: usize, sums: usize, kind: i32): void {
    const from = start << job.shift;
    const to = end << job.shift;
    const w = job.w;
    const other = job.other;
    const total = job.count;
    for (let j: usize = 0; j < total; j += 4) {
      const list = tailOf(job) + (j << 2);
      const out = sums + (j << (kind === SINGLE ? 3 : 4));
      switch (<i32>(total - j)) {
        case 1:
          Dots.pass(list, 1, w, other, from, to, out, kind);
          break;
        case 2:
          Dots.pass(list, 2, w, other, from, to, out, kind);
          break;
        case 3:
          Dots.pass(list, 3, w, other, from, to, out, kind);
          break;
        default:
          Dots.pass(list, 4, w, other, from, to, out, kind);
      }
    }
  }
}

/** vⱼᵀ w; on complex vectors, the real part of vⱼᴴ w. */
export function dotsReal(job: Products, start: usize, end: usize, sums: usize): void {
  Dots.run(job, start, end, sums, SINGLE);
}

/** vⱼᵀ w for both w. */
export function dotPairsReal(job: Products, start: usize, end: usize, sums: usize): void {
  Dots.run(job, start, end, sums, PAIR);
}

/** vⱼᴴ w. */
export function dotsComplex(job: Products, start: usize, end: usize, sums: usize): void {
  Dots.run(job, start, end, sums, CONJUGATE);
}

/** vⱼᵀ w on complex vectors. */
export function dotsBilinear(job: Products, start: usize, end: usize, sums: usize): void {
  Dots.run(job, start, end, sums, BILINEAR);
}
