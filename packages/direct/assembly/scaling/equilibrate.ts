import { Doubles, Sparse } from "@favard/kernels/assembly/core/arrays";
import { Power } from "@favard/kernels/assembly/core/powers";

/** Divides each scale by about the root of its `largest`, and says whether any changed. */
export function rebalance(n: i32, scales: Doubles, largest: Doubles): bool {
  let isChanged = false;
  for (let i = 0; i < n; i++) {
    if (largest[i] === 0 || (largest[i] >= 0.5 && largest[i] <= 2)) continue;
    scales[i] *= Power.inverseRoot(largest[i]);
    isChanged = true;
  }
  return isChanged;
}

function measureRow(
  A: Sparse,
  i: i32,
  size: usize,
  scale: f64,
  colScales: Doubles,
  inColumn: Doubles,
): f64 {
  let largest = f64x2.splat(0);
  for (let k = A.starts[i], end = A.starts[i + 1]; k < end; k++) {
    const j = A.columns[k];
    const entry = f64x2.splat(scale * Power.modulus(A.values, k, size) * colScales[j]);
    largest = f64x2.pmax(largest, entry);
    if (changetype<usize>(inColumn) === 0) continue;
    inColumn[j] = f64x2.extract_lane(f64x2.pmax(f64x2.splat(inColumn[j]), entry), 0);
  }
  return f64x2.extract_lane(largest, 0);
}

@unmanaged
class Measurement {
  A: Sparse;
  size: usize;
  rowScales: Doubles;
  colScales: Doubles;
  inRow: Doubles;
  inColumn: Doubles;
}

/** Writes the largest scaled entry of each row to `inRow`. On one thread it raises `inColumn` too, unless that is null. */
export function measureScaled(job: Measurement, start: i32, end: i32, _sums: usize): void {
  const A = job.A;
  const rowScales = job.rowScales;
  const colScales = job.colScales;
  const inRow = job.inRow;
  const inColumn = job.inColumn;
  for (let i = start; i < end; i++)
    inRow[i] = measureRow(A, i, job.size, rowScales[i], colScales, inColumn);
}

/** The size of the diagonal entry in row `i`. */
function diagonalOf(A: Sparse, i: i32, size: usize): f64 {
  for (let k = A.starts[i], end = A.starts[i + 1]; k < end; k++) {
    if (A.columns[k] === i) return Power.modulus(A.values, k, size);
  }
  return 0;
}

/** Scales for rows and columns alike that bring the diagonal near 1. */
export function scaleDiagonal(A: Sparse, n: i32, size: usize, scales: Doubles): void {
  for (let i = 0; i < n; i++) {
    const diagonal = diagonalOf(A, i, size);
    scales[i] = diagonal === 0 ? 1 : Power.inverseRoot(diagonal);
  }
}

/** Whether each diagonal entry of the scaled matrix is at least `least`. */
export function hasStrongDiagonal(
  A: Sparse,
  n: i32,
  size: usize,
  rowScales: Doubles,
  colScales: Doubles,
  least: f64,
): bool {
  for (let i = 0; i < n; i++)
    if (rowScales[i] * diagonalOf(A, i, size) * colScales[i] < least) return false;
  return true;
}

/** The largest sum of the moduli in a column. `sums` gets them all. */
export function oneNorm(A: Sparse, rows: i32, cols: i32, size: usize, sums: Doubles): f64 {
  sums.clear(cols);
  for (let k = 0, end = A.starts[rows]; k < end; k++)
    sums[A.columns[k]] += Power.modulus(A.values, k, size);
  let largest: f64 = 0;
  for (let j = 0; j < cols; j++) if (sums[j] > largest) largest = sums[j];
  return largest;
}
