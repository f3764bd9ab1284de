// Householder's reductions, with one pass over the matrix for each column: Van Zee, van de Geijn,
// Quintana-Ortí and Elizondo, Families of algorithms for reducing a matrix to condensed form (2012).
// A step leaves its update `A −= p leftFactors + q rightFactors` pending, and the next step makes it.
import { Address } from "@favard/kernels/assembly/core/job";
import { innerProduct, subtractMultiple } from "@favard/kernels/assembly/dense/columns";
import { Num } from "@favard/kernels/assembly/dense/numbers";
import { makeReflector, normOf } from "@favard/kernels/assembly/dense/reflector";
import { DOT, LEFT, Pass, RIGHT, SUM } from "./pass";

/** In a matrix of norm near 1, a shorter vector is taken as zero: subnormal numbers have too few digits. */
const UNDERFLOW: f64 = 1e-280;
/** The same for a vector that multiplies the matrix before it is normalised. */
const NEGLIGIBLE: f64 = 1e-150;

/** Reflections `I − tau v vᴴ`, with the vectors as the columns of a matrix that starts as zero. */
@unmanaged
class Reflectors {
  vectors: Address;
  stride: usize;
  taus: Address;

  @inline v(k: i32): usize {
    return this.vectors + usize(k) * this.stride;
  }
}

/** A matrix padded with zeros, its reflections, and the work space of a reduction. */
@unmanaged
class Reduction<S> {
  a: Address;
  stride: usize;
  rows: i32;
  cols: i32;
  left: Reflectors;
  /** Only for the bidiagonal form. */
  right: Reflectors;
  /** Its vectors are distinct and zero at first, each with room for a padded column. */
  pass: Pass<S>;

  @inline at(i: i32, j: i32): usize {
    return Num.at<S>(this.a, i) + usize(j) * this.stride;
  }

  /** Makes the pending update of column `k`, from row `top` down. */
  finishColumn(k: i32, top: i32): void {
    this.subtract(k, top, this.pass.p, Num.at<S>(this.pass.leftFactors, k));
    this.subtract(k, top, this.pass.q, Num.at<S>(this.pass.rightFactors, k));
  }

  private subtract(k: i32, top: i32, x: usize, factor: usize): void {
    const end = Num.at<S>(x, this.rows);
    subtractMultiple<S>(this.at(top, k), Num.read<S>(factor), Num.at<S>(x, top), end);
    // A pass takes columns in pairs, and may meet this one again.
    Num.write<S>(factor, f64x2.splat(0));
  }

  /** Clears column `k` below row `top` by reflection `k`, readies a pass with it, and returns its `tau`. */
  clearColumn(k: i32, top: i32): f64 {
    const v = this.left.v(k);
    const bytes = Num.at<S>(0, this.rows - top);
    memory.copy(Num.at<S>(v, top), this.at(top, k), bytes);
    memory.fill(this.at(top, k), 0, bytes);
    const tau = reflectorOf<S>(
      Num.at<S>(v, top),
      Num.at<S>(v, this.rows),
      UNDERFLOW,
      this.at(top, k),
    );
    store<f64>(this.left.taus + 8 * usize(k), tau);
    this.pass.v = v;
    memory.fill(this.pass.sum, 0, this.stride);
    return tau;
  }

  /** Makes `q = tau sum − overlap v`, from row `top` down, and the reflection's vector the next `p`. */
  leavePending(top: i32, tau: f64, overlap: v128): void {
    const pass = this.pass;
    memory.fill(pass.q, 0, Num.at<S>(0, top));
    for (let at = Num.at<S>(0, top); at < Num.at<S>(0, this.rows); at += 16) {
      const scaled = f64x2.mul(v128.load(pass.sum + at), f64x2.splat(tau));
      v128.store(pass.q + at, f64x2.sub(scaled, Num.mul<S>(v128.load(pass.v + at), overlap)));
    }
    pass.p = pass.v;
  }
}

/** As `makeReflector`, but a vector no longer than `floor` is taken to be zero after its first entry. */
function reflectorOf<S>(x: usize, end: usize, floor: f64, image: usize): f64 {
  const norm = normOf<S>(x, end);
  if (norm <= floor) memory.fill(x + sizeof<S>(), 0, end - x - sizeof<S>());
  if (Num.size<S>(Num.read<S>(x)) < 1e-20 * UNDERFLOW) Num.write<S>(x, f64x2.splat(0));
  return makeReflector<S>(x, end, norm, image);
}

/** `y = factor x`, or its conjugate, in entries `start` to `end − 1`. */
function assign<S>(y: usize, factor: f64, x: usize, conjugates: bool, start: i32, end: i32): void {
  for (let at = Num.at<S>(0, start); at < Num.at<S>(0, end); at += 16)
    v128.store(y + at, Num.conj<S>(f64x2.mul(v128.load(x + at), f64x2.splat(factor)), conjugates));
}

/** `factor xᴴ y`, over entries `start` to `end − 1`. */
function overlapOf<S>(factor: f64, x: usize, y: usize, start: i32, end: i32): v128 {
  const product = innerProduct<S>(Num.at<S>(y, start), Num.at<S>(x, start), Num.at<S>(x, end));
  return f64x2.mul(product, f64x2.splat(factor));
}

/** Overwrites a square matrix with its Hessenberg form. Reflection `k` starts at row `k + 1`. */
export function toHessenberg<S>(record: usize): void {
  const A = changetype<Reduction<S>>(record);
  const pass = A.pass;
  const n = A.rows;
  for (let k = 0; k < n; k++) {
    A.finishColumn(k, 0);
    if (k + 1 === n) break;
    const tau = A.clearColumn(k, k + 1);
    pass.weights = pass.v;
    for (let j = (k + 1) & -2; j < n; j += 2) {
      pass.run(RIGHT | SUM, A.a, A.stride, j, 0, k & -2);
      pass.run(LEFT | RIGHT | DOT | SUM, A.a, A.stride, j, k & -2, n);
    }
    A.leavePending(0, tau, overlapOf<S>(tau * tau, pass.v, pass.sum, k + 1, n));
    assign<S>(pass.leftFactors, tau, pass.dots, false, k + 1, n);
    assign<S>(pass.rightFactors, 1, pass.v, true, k + 1, n);
  }
}

/** The same for a Hermitian matrix, of which only the diagonal and the subdiagonal come out right. */
export function toTridiagonal<S>(record: usize): void {
  const A = changetype<Reduction<S>>(record);
  const pass = A.pass;
  const n = A.rows;
  for (let k = 0; k < n; k++) {
    A.finishColumn(k, k);
    if (k + 1 === n) break;
    const tau = A.clearColumn(k, k + 1);
    pass.weights = pass.v;
    for (let j = (k + 1) & -2; j < n; j += 2) {
      pass.run(LEFT | RIGHT | SUM, A.a, A.stride, j, j, j + 2);
      pass.run(LEFT | RIGHT | DOT | SUM, A.a, A.stride, j, j + 2, n);
    }
    // What lies below the diagonal blocks also stands for what lies above them.
    for (let at = Num.at<S>(0, k + 1); at < Num.at<S>(0, n); at += 16) {
      const mirrored = Num.conj<S>(v128.load(pass.dots + at));
      v128.store(pass.sum + at, f64x2.add(v128.load(pass.sum + at), mirrored));
    }
    const overlap = overlapOf<S>((tau * tau) / 2, pass.v, pass.sum, k + 1, n);
    A.leavePending(k + 1, tau, Num.of<S>(Num.real<S>(overlap)));
    assign<S>(pass.leftFactors, 1, pass.q, true, k + 1, n);
    assign<S>(pass.rightFactors, 1, pass.v, true, k + 1, n);
  }
}

/**
 * Reduces a matrix that is not wide to upper bidiagonal form; only those two diagonals come out
 * right. Left reflection `k` starts at row `k`, and right reflection `k` at column `k + 1`.
 */
export function toBidiagonal<S>(record: usize): void {
  const A = changetype<Reduction<S>>(record);
  const pass = A.pass;
  const m = A.rows;
  const n = A.cols;
  for (let k = 0; k < n; k++) {
    A.finishColumn(k, k);
    const tau = A.clearColumn(k, k);
    if (k + 1 === n) break;
    // A column gives its entry of the new row, and is weighted by it while still in the cache.
    const v = A.right.v(k);
    pass.weights = v;
    for (let j = (k + 1) & -2; j < n; j += 2) {
      pass.run(LEFT | RIGHT | DOT, A.a, A.stride, j, k & -2, m);
      for (let l = max(j, k + 2); l < j + 2; l++)
        Num.write<S>(Num.at<S>(v, l), rowEntry(A, k, l, tau));
      pass.run(SUM, A.a, A.stride, j, k & -2, m);
    }
    const first = rowEntry(A, k, k + 1, tau);
    Num.write<S>(Num.at<S>(v, k + 1), first);
    const rightTau = reflectorOf<S>(
      Num.at<S>(v, k + 1),
      Num.at<S>(v, n),
      NEGLIGIBLE,
      A.at(k, k + 1),
    );
    store<f64>(A.right.taus + 8 * usize(k), rightTau);
    const image = Num.read<S>(A.at(k, k + 1));
    Num.write<S>(A.at(k, k + 1), Num.conj<S>(image));
    // The sum becomes A v: the reflection has divided the weights by `first − image`.
    const factor = rightTau === 0 ? f64x2.splat(0) : Num.inverse<S>(f64x2.sub(first, image));
    for (let at = Num.at<S>(0, k + 1); at < Num.at<S>(0, m); at += 16) {
      const scaled = Num.mul<S>(v128.load(pass.sum + at), factor);
      v128.store(pass.sum + at, f64x2.add(v128.load(A.at(0, k + 1) + at), scaled));
    }
    assign<S>(pass.leftFactors, tau, pass.dots, false, k + 1, n);
    assign<S>(pass.rightFactors, 1, v, true, k + 1, n);
    A.leavePending(
      k + 1,
      rightTau,
      overlapOf<S>(rightTau, pass.rightFactors, pass.leftFactors, k + 1, n),
    );
  }
}

/** The conjugate of entry `(k, j)` after the left reflection whose products the pass has formed. */
function rowEntry<S>(A: Reduction<S>, k: i32, j: i32, tau: f64): v128 {
  const change = f64x2.mul(Num.read<S>(Num.at<S>(A.pass.dots, j)), f64x2.splat(tau));
  return Num.conj<S>(f64x2.sub(Num.read<S>(A.at(k, j)), change));
}
