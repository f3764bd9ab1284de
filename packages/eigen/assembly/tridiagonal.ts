// The implicit QR iteration on a symmetric tridiagonal matrix of norm near 1.
import { Address } from "@favard/kernels/assembly/core/job";
import { rotateColumns } from "./dense/rotations";

const ROUNDING: f64 = f64.EPSILON / 2;
/** 2⁻¹⁰⁰⁰, below which a square is taken as zero. */
const UNDERFLOW: f64 = 9.332636185032189e-302;
/** 2⁶⁰⁰, which lifts the square of any double clear of underflow. */
const LIFT: f64 = 4.149515568880993e180;

function get(array: usize, k: i32): f64 {
  return load<f64>(array + 8 * usize(k));
}

function set(array: usize, k: i32, value: f64): void {
  store<f64>(array + 8 * usize(k), value);
}

function hypot(a: f64, b: f64): f64 {
  const sum = a * a + b * b;
  return sum > 1e-280 ? sqrt(sum) : sqrt(a * LIFT * (a * LIFT) + b * LIFT * (b * LIFT)) / LIFT;
}

function splits(d: usize, e: usize, k: i32): bool {
  return get(e, k) * get(e, k) <= ROUNDING * ROUNDING * abs(get(d, k) * get(d, k + 1)) + UNDERFLOW;
}

/** One sweep with Wilkinson's shift from row `from` to row `to`, downwards or upwards. */
function sweep(d: usize, e: usize, from: i32, to: i32, z: usize, height: usize): void {
  const step = from < to ? 1 : -1;
  // The entry between k and k + step is e[k + lag].
  const lag = from < to ? 0 : -1;
  const last = get(e, to - step + lag);
  const half = (get(d, to - step) - get(d, to)) / 2;
  const radius = hypot(half, last);
  let x = get(d, from) - get(d, to) + last * (last / (half < 0 ? half - radius : half + radius));
  let c: f64 = 1;
  let s: f64 = 1;
  let moved: f64 = 0;
  for (let k = from; k !== to; k += step) {
    const bulge = s * get(e, k + lag);
    const coupling = c * get(e, k + lag);
    const length = hypot(x, bulge);
    if (k !== from) set(e, k - step + lag, length);
    c = length < UNDERFLOW ? 1 : x / length;
    s = length < UNDERFLOW ? 0 : bulge / length;
    const pivot = get(d, k) - moved;
    const t = (get(d, k + step) - pivot) * s + 2 * c * coupling;
    moved = s * t;
    set(d, k, pivot + moved);
    x = c * t - coupling;
    rotateColumns(z + usize(k) * height, z + usize(k + step) * height, height, c, s);
  }
  set(d, to, get(d, to) - moved);
  set(e, to - step + lag, x);
}

/**
 * Overwrites `d` with the eigenvalues, and rotates the columns of `height` bytes at `z`. Returns
 * whether each eigenvalue was found within `limit` sweeps.
 */
export function iterate(
  d: Address,
  e: Address,
  n: i32,
  z: Address,
  height: usize,
  limit: i32,
): bool {
  for (let start = 0, end = 0; start < n; start = ++end) {
    while (end < n - 1 && !splits(d, e, end)) end++;
    // Sweeping from the large end of a graded block keeps its small eigenvalues accurate.
    const isDownwards = abs(get(d, start)) > abs(get(d, end));
    const top = isDownwards ? start : end;
    const step = isDownwards ? 1 : -1;
    const lag = isDownwards ? -1 : 0;
    for (let to = start + end - top, sweeps = 0; to !== top; ) {
      let from = to;
      while (from !== top && !splits(d, e, from + lag)) from -= step;
      if (from !== top) set(e, from + lag, 0);
      if (from === to) {
        to -= step;
        sweeps = 0;
      } else if (++sweeps > limit) return false;
      else sweep(d, e, from, to, z, height);
    }
  }
  return true;
}
