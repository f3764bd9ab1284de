import type { DenseMatrix } from "@favard/kernels";
import { hypot } from "@favard/kernels/internal-data";
import { ConvergenceError, MAX_SWEEPS } from "../errors";
import { mixColumns } from "../matrix/rotations";
import { EPSILON, largest, NEGLIGIBLE } from "../scaling";

/** `U B Vᴴ`, with `B` real and upper bidiagonal; either basis may be left out. */
export interface Bidiagonal {
  readonly d: Float64Array;
  readonly e: Float64Array;
  readonly U?: DenseMatrix;
  readonly V?: DenseMatrix;
}

/** Cosine, sine and length of `(x, y)`. */
export function polar(x: number, y: number): [number, number, number] {
  const length = hypot(x, y);
  if (!(length < NEGLIGIBLE)) return [x / length, y / length, length];
  if (length === 0) return [1, 0, 0];
  const [c, s] = polar(x / NEGLIGIBLE, y / NEGLIGIBLE);
  return [c, s, length];
}

/** The smaller singular value of `[f g; 0 h]`, to high relative accuracy. */
export function smallerSingularValue(f: number, g: number, h: number): number {
  const [a, b] = [Math.abs(f), Math.abs(h)];
  const larger = (hypot(a + b, g) + hypot(a - b, g)) / 2;
  return larger === 0 ? 0 : (a / larger) * b;
}

function shiftedSweep({ d, e, U, V }: Bidiagonal, lo: number, hi: number, shift: number): void {
  let x = (d[lo] - shift) * (d[lo] + shift);
  let y = d[lo] * e[lo];
  for (let k = lo; k < hi; k++) {
    const [c, s, r] = polar(x, y);
    if (k > lo) e[k - 1] = r;
    const above = c * e[k] - s * d[k];
    const below = c * d[k + 1];
    const [cLeft, sLeft, pivot] = polar(c * d[k] + s * e[k], s * d[k + 1]);
    d[k] = pivot;
    d[k + 1] = cLeft * below - sLeft * above;
    x = e[k] = cLeft * above + sLeft * below;
    if (k + 1 < hi) {
      y = sLeft * e[k + 1];
      e[k + 1] *= cLeft;
    }
    mixColumns(V, k, k + 1, c, s);
    mixColumns(U, k, k + 1, cLeft, sLeft);
  }
}

/** A sweep with no subtraction, which also deflates a zero on the diagonal exactly. */
function zeroShiftSweep({ d, e, U, V }: Bidiagonal, lo: number, hi: number): void {
  let [carried, cLeft, sLeft] = [1, 1, 0];
  for (let k = lo; k < hi; k++) {
    const [c, s, r] = polar(carried * d[k], e[k]);
    if (k > lo) e[k - 1] = sLeft * r;
    [cLeft, sLeft, d[k]] = polar(cLeft * r, s * d[k + 1]);
    carried = c;
    mixColumns(V, k, k + 1, c, s);
    mixColumns(U, k, k + 1, cLeft, sLeft);
  }
  e[hi - 1] = sLeft * carried * d[hi];
  d[hi] *= cLeft * carried;
}

/** Sweeps until `e` is zero. The diagonal is left unsorted, with either sign. */
export function diagonalize(B: Bidiagonal): void {
  const { d, e } = B;
  // Anything less could not move a shift off a repeated value.
  const floor = 2 * EPSILON * Math.max(largest(d), largest(e));
  for (let hi = d.length - 1, sweeps = 0; hi > 0; ) {
    let lo = hi;
    while (lo > 0 && Math.abs(e[lo - 1]) > floor) lo--;
    if (lo === hi) {
      e[--hi] = sweeps = 0;
      continue;
    }
    if (++sweeps > MAX_SWEEPS)
      throw new ConvergenceError("The bidiagonal QR iteration", MAX_SWEEPS);
    let isSingular = false;
    for (let k = lo; k <= hi; k++) {
      if (Math.abs(d[k]) > floor) continue;
      d[k] = 0;
      isSingular = true;
    }
    if (isSingular) zeroShiftSweep(B, lo, hi);
    else shiftedSweep(B, lo, hi, smallerSingularValue(d[hi - 1], e[hi - 1], d[hi]));
  }
}
