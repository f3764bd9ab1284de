import type { DenseMatrix, Scalar } from "@favard/kernels";
import { abs, add, conj, mul } from "@favard/kernels/internal-data";
import { Padded, withArena } from "@favard/kernels/internal-heap";
import { ConvergenceError, MAX_SWEEPS } from "../errors";
import { EPSILON, largest } from "../scaling";
import { blockOrder, standardizeBlock, wilkinsonShift } from "./blocks";
import { deflateEarly } from "./early-deflation";
import { HessenbergPair, SPARE } from "./hessenberg-pair";

/** Every so many sweeps without a deflation, an unrelated shift breaks any symmetry. */
export const EXCEPTIONAL_PERIOD = 10;
/** After so many, a subdiagonal entry need only be small beside the whole matrix. */
const PATIENCE = 40;
const UNDERFLOW = 2 ** -960;
/** From this order, a block repays the search of a window for converged eigenvalues. */
const EARLY_ORDER = 120;

/** A point of the unit circle that differs from sweep to sweep, and is no root of unity. */
export function exceptionalDirection(sweeps: number): Scalar {
  const t = sweeps / (7 * EXCEPTIONAL_PERIOD) + 0.25;
  return { re: (1 - t * t) / (1 + t * t), im: (2 * t) / (1 + t * t) };
}

/** The shift for a block that ends at `hi`, and has had this many sweeps. */
function cornerShift(H: Padded, hi: number, sweeps: number): Scalar {
  const [corner, below] = [H.get(hi, hi), H.get(hi, hi - 1)];
  if (sweeps % EXCEPTIONAL_PERIOD !== 0)
    return wilkinsonShift(H.get(hi - 1, hi - 1), H.get(hi - 1, hi), below, corner);
  const size = abs(below) + (hi > 1 ? abs(H.get(hi - 1, hi - 2)) : 0);
  return add(corner, mul(size, exceptionalDirection(sweeps)));
}

/** Deflates what a window at the end of a block allows, and sweeps with its other eigenvalues. */
function sweepFromWindow(
  pair: HessenbergPair,
  lo: number,
  hi: number,
  floor: number,
  norm: number,
): void {
  // The window's Schur form then costs about as much as the sweeps that follow.
  const size = Math.round(1.5 * Math.sqrt(hi - lo));
  const { deflated, shifts } = deflateEarly(pair, [lo, hi], size, floor, (window) =>
    iterate(window, norm),
  );
  // A window that gave much is likely to give more without any sweep.
  if (deflated > size / 5) return;
  const end = hi - deflated;
  for (const both of shifts.slice(0, Math.ceil(size / 3))) {
    const start = pair.split(end, floor);
    if (end - start < 2) return;
    pair.sweep(start, end, both);
  }
}

/** Francis's iteration, until the blocks have order 1, or at most 2 in a real matrix. */
function iterate(pair: HessenbergPair, norm: number): void {
  const isReal = pair.H.field === "real";
  for (let hi = pair.n - 1, sweeps = 0; hi > 0; ) {
    const floor = sweeps < PATIENCE ? UNDERFLOW : 2 * EPSILON * norm;
    const lo = pair.split(hi, floor);
    if (hi - lo < (isReal ? 2 : 1)) {
      hi = lo - 1;
      sweeps = 0;
    } else if (++sweeps > MAX_SWEEPS) {
      throw new ConvergenceError("The QR iteration", MAX_SWEEPS);
    } else if (hi - lo >= EARLY_ORDER && sweeps < EXCEPTIONAL_PERIOD) {
      sweepFromWindow(pair, lo, hi, floor, norm);
    } else {
      const shift = cornerShift(pair.H, hi, sweeps);
      pair.sweep(lo, hi, [shift, isReal ? conj(shift) : shift]);
    }
  }
}

/**
 * Overwrites a Hessenberg matrix of norm near 1 with its Schur form, and updates the basis `Q`.
 * Without a basis, only the diagonal blocks are computed.
 */
export function iterateToSchur(H: DenseMatrix, Q?: DenseMatrix): void {
  withArena((arena) => {
    const pair = new HessenbergPair(
      H.rows,
      Padded.of(arena, H, SPARE),
      Q && Padded.of(arena, Q, SPARE),
    );
    iterate(pair, largest(H.data));
    pair.H.copyTo(H);
    if (Q) pair.Q?.copyTo(Q);
  });
  for (let k = 0; k < H.rows; k++) if (blockOrder(H, k) === 2) standardizeBlock(H, Q, k);
}
