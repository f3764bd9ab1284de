// How a matrix relates to its transpose.
import { arithmeticOf } from "../scalar/arithmetic";
import { sample } from "../scalar/random";
import { type Csr, findEntry } from "../sparse/csr";
import { isIsolated } from "./diagonal";
import type { Survey } from "./survey";

/** How a matrix relates to its transpose. A complex `"symmetric"` matrix is not Hermitian. */
export type Symmetry = "general" | "symmetric" | "hermitian" | "skew-symmetric";

/** The symmetries that a matrix has. A real one is Hermitian if it is symmetric. */
export interface Mirroring {
  readonly isSymmetric: boolean;
  readonly isHermitian: boolean;
  /** Known only if it is neither. */
  readonly isSkew: boolean;
  /** If it is neither, an entry that differs from its mirror. */
  readonly offender: readonly [row: number, column: number];
}

/** The relative difference that assembling a matrix in floating point can leave. */
export const ROUNDING = 2 ** -44;

/** The root of the size of row `i`: of its diagonal entry, or if that is zero of its largest. */
function rootOf(A: Csr, i: number): number {
  const { abs } = arithmeticOf(A.field);
  const at = findEntry(A, i, i);
  let size = at < 0 ? 0 : abs(A.data, at);
  for (let k = A.rowPointers[i], end = size > 0 ? 0 : A.rowPointers[i + 1]; k < end; k++)
    size = Math.max(size, abs(A.data, k));
  return Math.sqrt(size);
}

/**
 * The symmetries of `A`, whose rows are sorted. Mirrored entries may differ by `tolerance` times their
 * size, and, since the terms of an entry may have cancelled, by the rounding error of their two rows.
 * A `survey` that finds them equal saves the comparison.
 */
export function mirroringOf(
  A: Csr,
  tolerance = ROUNDING,
  { cancels }: Partial<Survey> = {},
): Mirroring {
  const isSquare = A.rows === A.cols;
  let [isSymmetric, isHermitian, isSkew] = [isSquare, isSquare, isSquare];
  let offender: Mirroring["offender"] = [0, 0];
  if (isSquare && cancels?.[0] && (cancels[1] || cancels[2]))
    return { isSymmetric: cancels[1], isHermitian: cancels[2], isSkew: false, offender };
  const { data, rowPointers, colIndices } = A;
  const { width } = arithmeticOf(A.field);
  const roots = new Float64Array(A.rows);
  const root = (i: number): number => (roots[i] ||= rootOf(A, i));
  // Going down the rows meets the entries of each column in order, so mirrors need no search.
  const cursors = rowPointers.slice(0, A.rows);
  function compareRow(i: number): void {
    for (let k = rowPointers[i], end = rowPointers[i + 1]; k < end; k++) {
      const j = colIndices[k];
      const stop = rowPointers[j + 1];
      let mirror = cursors[j];
      while (mirror < stop && colIndices[mirror] < i) mirror++;
      cursors[j] = mirror;
      const hasMirror = mirror < stop && colIndices[mirror] === i;
      const a = data[width * k];
      const c = hasMirror ? data[width * mirror] : 0;
      if (width === 1 && a === c && !isSkew) continue;
      const b = width === 2 ? data[2 * k + 1] : 0;
      const d = width === 2 && hasMirror ? data[2 * mirror + 1] : 0;
      const limit =
        tolerance * (Math.abs(a) + Math.abs(b)) + Math.min(tolerance, ROUNDING) * root(i) * root(j);
      const wasMirrored = isSymmetric || isHermitian;
      isSymmetric &&= Math.abs(a - c) + Math.abs(b - d) <= limit;
      isHermitian &&= Math.abs(a - c) + Math.abs(b + d) <= limit;
      isSkew &&= Math.abs(a + c) + Math.abs(b + d) <= limit;
      if (wasMirrored && !isSymmetric && !isHermitian) offender = [i, j];
    }
  }
  for (let i = 0; i < A.rows && (isSymmetric || isHermitian || isSkew); i++) compareRow(i);
  return { isSymmetric, isHermitian, isSkew, offender };
}

/** The word for the symmetries of a matrix with entries in `field`. */
export function nameOfSymmetry(
  { isSymmetric, isHermitian, isSkew }: Mirroring,
  field: Csr["field"],
): Symmetry {
  if (isHermitian && field === "complex") return "hermitian";
  return isSymmetric ? "symmetric" : isSkew ? "skew-symmetric" : "general";
}

/** Rows that are sampled, and the most entries that are read of each. */
const [SAMPLES, ENTRIES] = [200, 32];
/** Mirrored entries may differ by this share of their diagonal entries, as printed ones do. */
const ASYMMETRY = 1e-5;

/**
 * How far the rows of `A` are from its conjugated columns in a sample, from 0 to 1. It is 0 if `A` seems
 * Hermitian, but for rounding and for the columns of isolated rows.
 */
export function asymmetryOf(A: Csr): number {
  const { width } = arithmeticOf(A.field);
  const partOf = (i: number, j: number, part: number): number => {
    const k = findEntry(A, i, j);
    return k < 0 || part >= width ? 0 : A.data[width * k + part];
  };
  const diagonalRoot = (i: number): number => Math.sqrt(Math.abs(partOf(i, i, 0)));
  const shareIn = (i: number): number => {
    let [gaps, sizes] = [0, 0];
    for (const t of sample(A.rowPointers[i + 1] - A.rowPointers[i], ENTRIES)) {
      const k = A.rowPointers[i] + t;
      const j = A.colIndices[k];
      const [re, im] = [A.data[width * k], width > 1 ? A.data[2 * k + 1] : 0];
      const [mirrorRe, mirrorIm] = [partOf(j, i, 0), partOf(j, i, 1)];
      const gap = Math.abs(re - mirrorRe) + Math.abs(im + mirrorIm);
      const isSkew =
        gap > 0 &&
        gap > ASYMMETRY * diagonalRoot(i) * diagonalRoot(j) &&
        !isIsolated(A, i) &&
        !isIsolated(A, j);
      if (isSkew) gaps += gap;
      if (isSkew || j !== i)
        sizes += Math.abs(re) + Math.abs(im) + Math.abs(mirrorRe) + Math.abs(mirrorIm);
    }
    return gaps / sizes || 0;
  };
  return Math.max(0, ...sample(A.rows, SAMPLES).map(shareIn));
}
