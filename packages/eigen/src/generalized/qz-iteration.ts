// Moler and Stewart, An algorithm for generalized matrix eigenvalue problems (1973), by rotations.
import { type DenseMatrix, norm, type Rotation, type Scalar } from "@favard/kernels";
import { abs, add, arithmeticOf, div, im, mul, neg, re, sub } from "@favard/kernels/internal-data";
import { ConvergenceError, MAX_SWEEPS } from "../errors";
import { rotateColumns, rotateRows, rotationOf } from "../matrix/rotations";
import { EPSILON } from "../scaling";

/** `Q (S, T) Zᴴ`, of norms near 1, on its way to triangular form. The bases may be left out. */
export interface Pencil {
  readonly S: DenseMatrix;
  readonly T: DenseMatrix;
  readonly Q?: DenseMatrix;
  readonly Z?: DenseMatrix;
}

/** Every so many sweeps without a deflation, the shift is moved to break a cycle. */
const EXCEPTIONAL = 10;

function at(A: DenseMatrix, i: number, j: number): Scalar {
  return arithmeticOf(A.field).get(A.data, i + j * A.rows);
}

function clear(A: DenseMatrix, i: number, j: number): void {
  arithmeticOf(A.field).set(A.data, i + j * A.rows, 0);
}

/** Rotates rows `k` and `k + 1`, which in `S` are zero before column `first`. */
function turnRows({ S, T, Q }: Pencil, k: number, G: Rotation, first: number): void {
  rotateRows(S, k, G, first);
  rotateRows(T, k, G, k);
  if (Q) rotateColumns(Q, k, G);
}

/** Clears entry `(i, j)` of `A`, which is `S` or `T`, against the one above it. */
function clearByRows(pencil: Pencil, A: DenseMatrix, i: number, j: number, first = j): void {
  turnRows(pencil, i - 1, rotationOf(at(A, i - 1, j), at(A, i, j)), first);
  clear(A, i, j);
}

/** Clears entry `(i, j)` of `A` against the one to its right. `S` is zero there from row `end`. */
function clearByColumns(
  { S, T, Z }: Pencil,
  A: DenseMatrix,
  i: number,
  j: number,
  end: number,
): void {
  const { c, s } = rotationOf(at(A, i, j + 1), at(A, i, j));
  const G = { c, s: neg(s) };
  rotateColumns(S, j, G, 0, Math.min(end, S.rows));
  rotateColumns(T, j, G, 0, j + 2);
  if (Z) rotateColumns(Z, j, G);
  clear(A, i, j);
}

/** Makes `S` Hessenberg, and keeps `T` triangular. */
export function reduceToHessenbergTriangular(pencil: Pencil): void {
  const { S, T } = pencil;
  for (let j = 0; j < S.rows - 2; j++) {
    for (let i = S.rows - 1; i > j + 1; i--) {
      if (abs(at(S, i, j)) === 0) continue;
      clearByRows(pencil, S, i, j);
      clearByColumns(pencil, T, i, i - 1, S.rows);
    }
  }
}

/** Chases a zero on the diagonal of `T` down to `hi`, where an infinite eigenvalue splits off. */
function deflateInfinite(pencil: Pencil, zero: number, lo: number, hi: number): void {
  const { S, T } = pencil;
  clear(T, zero, zero);
  for (let k = zero; k < hi; k++) {
    clearByRows(pencil, T, k + 1, k + 1, Math.max(lo, k - 1));
    if (k > lo) clearByColumns(pencil, S, k + 1, k - 1, k + 2);
  }
  clearByColumns(pencil, S, hi, hi - 1, hi + 1);
}

/** The block of order 2 at `k` of `S T⁻¹`, by rows. */
function quotientBlock({ S, T }: Pencil, k: number): Scalar[] {
  return [k, k + 1].flatMap((i) => {
    const first = div(at(S, i, k), at(T, k, k));
    return [first, div(sub(at(S, i, k + 1), mul(first, at(T, k, k + 1))), at(T, k + 1, k + 1))];
  });
}

function squareRoot(z: Scalar): Scalar {
  if (typeof z === "number" && z >= 0) return Math.sqrt(z);
  const larger = Math.sqrt((abs(z) + Math.abs(re(z))) / 2);
  const smaller = larger && im(z) / (2 * larger);
  return re(z) >= 0 ? { re: larger, im: smaller } : { re: smaller, im: larger };
}

/** The eigenvalue of the block at `k` that is nearer its last entry; a number if it is real. */
function shiftOf(pencil: Pencil, k: number): Scalar {
  const [a, b, c, d] = quotientBlock(pencil, k);
  const half = div(sub(a, d), 2);
  const root = squareRoot(add(mul(half, half), mul(b, c)));
  const [plus, minus] = [add(half, root), sub(half, root)];
  const larger = abs(plus) >= abs(minus) ? plus : minus;
  return abs(larger) === 0 ? d : sub(d, div(mul(b, c), larger));
}

/** The first column of `S T⁻¹ − shift I`, or of its product with the conjugate factor. */
function firstColumn(pencil: Pencil, lo: number, shift: Scalar, isDouble: boolean): Scalar[] {
  const [a, b, c, d] = quotientBlock(pencil, lo);
  if (!isDouble) return [sub(a, shift), c];
  const [x, y] = [re(a) - re(shift), re(d) - re(shift)];
  const below = div(at(pencil.S, lo + 2, lo + 1), at(pencil.T, lo + 1, lo + 1));
  return [x * x + im(shift) ** 2 + re(mul(b, c)), mul(c, x + y), mul(c, below)];
}

/** Rotates `column` onto its first entry, and chases the bulge that this makes down to `hi`. */
function sweep(pencil: Pencil, lo: number, hi: number, column: Scalar[]): void {
  const { S, T } = pencil;
  const depth = column.length - 1;
  for (let i = depth; i > 0; i--) {
    const G = rotationOf(column[i - 1], column[i]);
    column[i - 1] = add(mul(G.c, column[i - 1]), mul(G.s, column[i]));
    turnRows(pencil, lo + i - 1, G, lo);
    clearByColumns(pencil, T, lo + i, lo + i - 1, lo + depth + 2);
  }
  for (let j = lo; j < hi - 1; j++) {
    for (let i = Math.min(hi, j + depth + 1); i > j + 1; i--) {
      clearByRows(pencil, S, i, j);
      clearByColumns(pencil, T, i, i - 1, j + depth + 3);
    }
  }
}

/** Makes a Hessenberg `S` triangular; if real, with a block of order 2 for each conjugate pair. */
export function iterateToTriangular(pencil: Pencil): void {
  const { S, T } = pencil;
  const [noiseS, noiseT] = [S, T].map(({ data }) => EPSILON * norm(data));
  for (let hi = S.rows - 1, sweeps = 0; hi > 0; ) {
    // Beside its neighbours an entry may never become negligible, as at a multiple zero.
    const floor = sweeps >= EXCEPTIONAL ? noiseS : 0;
    const isSplit = (k: number): boolean =>
      abs(at(S, k, k - 1)) <=
      Math.max(floor, EPSILON * (abs(at(S, k, k)) + abs(at(S, k - 1, k - 1))));
    let lo = hi;
    while (lo > 0 && !isSplit(lo)) lo--;
    if (lo > 0) clear(S, lo, lo - 1);
    let zero = hi;
    while (zero >= lo && abs(at(T, zero, zero)) > noiseT) zero--;
    if (lo < hi && zero >= lo) {
      deflateInfinite(pencil, zero, lo, hi);
      continue;
    }
    const shift = lo < hi ? shiftOf(pencil, hi - 1) : 0;
    const isDouble = S.field === "real" && im(shift) !== 0;
    if (lo === hi || (isDouble && lo === hi - 1)) {
      [hi, sweeps] = [lo - 1, 0];
      continue;
    }
    if (++sweeps > MAX_SWEEPS) throw new ConvergenceError("The QZ iteration", MAX_SWEEPS);
    const kick = sweeps % EXCEPTIONAL === 0 ? 0.75 * abs(quotientBlock(pencil, hi - 1)[2]) : 0;
    sweep(pencil, lo, hi, firstColumn(pencil, lo, add(shift, kick), isDouble));
  }
  for (let k = 0; k < T.rows; k++) if (abs(at(T, k, k)) <= noiseT) clear(T, k, k);
}
