// A core is the matrix [c −s̄; s c̄] in two adjacent rows. It is stored as four doubles: c, then s.
import type { Complex, Scalar } from "@favard/kernels";
import {
  abs,
  add,
  conj,
  div,
  hypot,
  im,
  isSafeSquare,
  mul,
  re,
  sub,
} from "@favard/kernels/internal-data";

/** Below this, a length has too few digits to divide by. */
const UNDERFLOW = 2 ** -1000;

/** The `c` of core `k`; beyond either end, that of the identity. */
export function cosine(cores: Float64Array, k: number): Complex {
  return k < 0 || 4 * k >= cores.length
    ? { re: 1, im: 0 }
    : { re: cores[4 * k], im: cores[4 * k + 1] };
}

/** The `s` of core `k`. */
export function sine(cores: Float64Array, k: number): Complex {
  return { re: cores[4 * k + 2], im: cores[4 * k + 3] };
}

/** Makes core `k` that whose first column lies along `(c, s)`, and returns the length of this. */
export function setCore(cores: Float64Array, k: number, c: Scalar, s: Scalar): number {
  const length = hypot(abs(c), abs(s));
  const [x, y] = length < UNDERFLOW ? [1, 0] : [div(c, length), div(s, length)];
  cores[4 * k] = re(x);
  cores[4 * k + 1] = im(x);
  cores[4 * k + 2] = re(y);
  cores[4 * k + 3] = im(y);
  return length;
}

/** Makes core `k` the product of the cores `(c, s)` and `(d, t)`. */
export function fuse(
  cores: Float64Array,
  k: number,
  c: Scalar,
  s: Scalar,
  d: Scalar,
  t: Scalar,
): void {
  setCore(cores, k, sub(mul(c, d), mul(conj(s), t)), add(mul(s, d), mul(conj(c), t)));
}

/**
 * Refactors `A B G` as `G A B`, where `A` and `B` are the cores `upper` and `lower`, and the bulge
 * `G` moves from the rows of `A` to those of `B`. The product of the sines of `A` and `B` keeps
 * its relative accuracy, on which the stability of root finding rests.
 */
export function turnOver(
  cores: Float64Array,
  upper: number,
  lower: number,
  bulge: Float64Array,
): void {
  const a = 4 * upper;
  const b = 4 * lower;
  const acRe = cores[a];
  const acIm = cores[a + 1];
  const asRe = cores[a + 2];
  const asIm = cores[a + 3];
  const bcRe = cores[b];
  const bcIm = cores[b + 1];
  const bsRe = cores[b + 2];
  const bsIm = cores[b + 3];
  const gcRe = bulge[0];
  const gcIm = bulge[1];
  const gsRe = bulge[2];
  const gsIm = bulge[3];
  // The first column (top, x, y) of the product gives the new bulge and the new A.
  const tRe = bcRe * gsRe - bcIm * gsIm;
  const tIm = bcRe * gsIm + bcIm * gsRe;
  const topRe = acRe * gcRe - acIm * gcIm - (asRe * tRe + asIm * tIm);
  const topIm = acRe * gcIm + acIm * gcRe - (asRe * tIm - asIm * tRe);
  let xRe = asRe * gcRe - asIm * gcIm + (acRe * tRe + acIm * tIm);
  let xIm = asRe * gcIm + asIm * gcRe + (acRe * tIm - acIm * tRe);
  let yRe = bsRe * gsRe - bsIm * gsIm;
  let yIm = bsRe * gsIm + bsIm * gsRe;
  const square = xRe * xRe + xIm * xIm + (yRe * yRe + yIm * yIm);
  const length = isSafeSquare(square) ? Math.sqrt(square) : hypot(hypot(xRe, xIm), hypot(yRe, yIm));
  // Its last column gives the new B, whose sine is u times that of the old.
  let uRe: number;
  let uIm: number;
  if (length < UNDERFLOW) {
    xRe = 1;
    xIm = yRe = yIm = 0;
    uRe = topRe * acRe + topIm * acIm;
    uIm = topRe * acIm - topIm * acRe;
  } else {
    const inverse = 1 / length;
    xRe *= inverse;
    xIm *= inverse;
    yRe *= inverse;
    yIm *= inverse;
    uRe = asRe * inverse;
    uIm = asIm * inverse;
  }
  const vRe = acRe * bsRe - acIm * bsIm;
  const vIm = acRe * bsIm + acIm * bsRe;
  const cRe = yRe * vRe + yIm * vIm + (xRe * bcRe + xIm * bcIm);
  const cIm = yRe * vIm - yIm * vRe + (xRe * bcIm - xIm * bcRe);
  const sRe = uRe * bsRe - uIm * bsIm;
  const sIm = uRe * bsIm + uIm * bsRe;
  // One Newton step restores a length that is within rounding of 1.
  const aScale = 1.5 - 0.5 * (topRe * topRe + topIm * topIm + square);
  const bScale = 1.5 - 0.5 * (cRe * cRe + cIm * cIm + (sRe * sRe + sIm * sIm));
  cores[a] = aScale * topRe;
  cores[a + 1] = aScale * topIm;
  cores[a + 2] = aScale * length;
  cores[a + 3] = 0;
  cores[b] = bScale * cRe;
  cores[b + 1] = bScale * cIm;
  cores[b + 2] = bScale * sRe;
  cores[b + 3] = bScale * sIm;
  bulge[0] = xRe;
  bulge[1] = xIm;
  bulge[2] = yRe;
  bulge[3] = yIm;
}
