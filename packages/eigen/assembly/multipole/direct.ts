// A point is a base plus an offset, so that even close points have accurate differences.
import { Address } from "@favard/kernels/assembly/core/job";
import { Lanes } from "@favard/kernels/assembly/core/lanes";

/**
 * Adds `Σ charge / (source − target)^power` to the sum of each target. Targets go in pairs, so an
 * odd count also changes the double after the last sum.
 */
export function addField(
  power: i32,
  bases: Address,
  offsets: Address,
  charges: Address,
  sources: usize,
  targetBases: Address,
  targetOffsets: Address,
  sums: Address,
  targets: usize,
): void {
  const end: usize = 8 * sources;
  for (let t: usize = 0; t < 8 * targets; t += 16) {
    const base = v128.load(targetBases + t);
    const offset = v128.load(targetOffsets + t);
    let sum = v128.load(sums + t);
    let s: usize = 0;
    // Two sources share a division.
    for (; s + 16 <= end; s += 16) {
      let x = Gaps.from(bases + s, offsets + s, base, offset);
      let y = Gaps.from(bases + s + 8, offsets + s + 8, base, offset);
      if (power === 2) {
        x = f64x2.mul(x, x);
        y = f64x2.mul(y, y);
      }
      const first = f64x2.mul(v128.load64_splat(charges + s), y);
      const both = Lanes.addProduct(first, v128.load64_splat(charges + s, 8), x);
      sum = f64x2.add(sum, f64x2.div(both, f64x2.mul(x, y)));
    }
    if (s < end) {
      const x = Gaps.from(bases + s, offsets + s, base, offset);
      sum = f64x2.add(
        sum,
        f64x2.div(v128.load64_splat(charges + s), power === 2 ? f64x2.mul(x, x) : x),
      );
    }
    v128.store(sums + t, sum);
  }
}

/** Differences of points. */
export class Gaps {
  /** The point stored at `bases` and `offsets`, less the two given. */
  @inline static from(bases: usize, offsets: usize, base: v128, offset: v128): v128 {
    return f64x2.add(
      f64x2.sub(v128.load64_splat(bases), base),
      f64x2.sub(v128.load64_splat(offsets), offset),
    );
  }
}

/**
 * Adds `Σ w / (d − origin − tau)` and its derivative to the two doubles at `sums`, going up or
 * down the poles so that the large terms can come last.
 */
export function addSecularSums(
  poles: Address,
  weights: Address,
  count: i32,
  isDown: bool,
  origin: f64,
  tau: f64,
  sums: Address,
): void {
  if (count <= 0) return;
  const origins = f64x2.splat(origin);
  const taus = f64x2.splat(tau);
  const ones = f64x2.splat(1);
  const step = isDown ? -16 : 16;
  let value = f64x2.splat(0);
  let slope = value;
  let p: usize = isDown ? 8 * count - 16 : 0;
  for (let pairs = count >> 1; pairs > 0; pairs--) {
    const inverse = f64x2.div(ones, f64x2.sub(f64x2.sub(v128.load(poles + p), origins), taus));
    const term = f64x2.mul(v128.load(weights + p), inverse);
    value = f64x2.add(value, term);
    slope = Lanes.addProduct(slope, term, inverse);
    p += step;
  }
  const last: usize = isDown ? 0 : p;
  const inverse = count & 1 ? 1 / (load<f64>(poles + last) - origin - tau) : 0;
  const term = count & 1 ? load<f64>(weights + last) * inverse : 0;
  store<f64>(sums, load<f64>(sums) + Lanes.total(value) + term);
  store<f64>(sums, load<f64>(sums, 8) + Lanes.total(slope) + term * inverse, 8);
}

/** `Π (root − x) / (pole − x)` over `count` pairs of a root and a pole. */
export function ratioProduct(
  bases: Address,
  offsets: Address,
  poles: Address,
  count: i32,
  x: f64,
): f64 {
  const xs = f64x2.splat(x);
  let products = f64x2.splat(1);
  let p: usize = 0;
  for (; count >= 2; count -= 2) {
    const gap = f64x2.add(f64x2.sub(v128.load(bases + p), xs), v128.load(offsets + p));
    products = f64x2.mul(products, f64x2.div(gap, f64x2.sub(v128.load(poles + p), xs)));
    p += 16;
  }
  const product = f64x2.extract_lane(products, 0) * f64x2.extract_lane(products, 1);
  if (count <= 0) return product;
  return (
    product * ((load<f64>(bases + p) - x + load<f64>(offsets + p)) / (load<f64>(poles + p) - x))
  );
}
