// Reasons why no plan can solve a system.
import { norm, type SparseMatrix, type Vector } from "@favard/kernels";
import { arithmeticOf, csrOf, dataOf, fieldOf } from "@favard/kernels/internal";
import type { Status } from "@favard/krylov";

/** Each status in words. */
export const MEANINGS: Readonly<Record<Status, string>> = {
  converged: "the true residual meets the tolerance",
  "max-iterations": "the step limit was reached",
  stagnated: "restarts no longer reduce the true residual",
  breakdown: "the method broke down",
  indefinite: "the matrix or the preconditioner is not positive definite",
  "non-finite": "the iteration overflowed, or an operator gave NaN",
  stopped: "the solve was asked to stop",
  "time-limit": "the time limit was reached",
};

/** A sum that cancels to this share of its terms is zero but for rounding. */
const CANCELLED = 4 * Number.EPSILON;
/** A smaller share of `b` may be the rounding error of computing it. */
const NOTICEABLE = 1e-12;

function sumsToZeroByColumns(A: SparseMatrix): boolean {
  const { field, colIndices, data, cols } = csrOf(A);
  const arithmetic = arithmeticOf(field);
  // Most matrices show that they do not by the sum of all their entries, which needs no memory.
  let [total, size] = [0, 0];
  for (let k = 0; k < data.length; k += arithmetic.width) {
    total += data[k];
    size += Math.abs(data[k]);
  }
  if (Math.abs(total) > Math.sqrt(CANCELLED) * size) return false;
  const sums = new Float64Array(cols * arithmetic.width);
  const sizes = new Float64Array(cols);
  for (let k = 0; k < colIndices.length; k++) {
    arithmetic.add(sums, colIndices[k], data, k);
    sizes[colIndices[k]] += arithmetic.abs(data, k);
  }
  return sizes.every((terms, j) => arithmetic.abs(sums, j) <= CANCELLED * terms);
}

/** Finds, in one pass, the commonest proofs that no `x` comes within a tolerance of a given `b`. */
export class Obstacles {
  private readonly zeroRows: number[] = [];
  private readonly isConservative: boolean;

  constructor(A: SparseMatrix) {
    const { rows, rowPointers, data, field } = csrOf(A);
    const { width } = arithmeticOf(field);
    for (let i = 0; i < rows; i++) {
      let k = rowPointers[i] * width;
      while (k < rowPointers[i + 1] * width && data[k] === 0) k++;
      if (k === rowPointers[i + 1] * width) this.zeroRows.push(i);
    }
    this.isConservative = sumsToZeroByColumns(A);
  }

  /** Why `b` is out of reach, if it plainly is. */
  find(b: Vector, tolerance: number): string | undefined {
    const arithmetic = arithmeticOf(fieldOf(b));
    const data = dataOf(b);
    const row = this.zeroRows.find((i) => arithmetic.abs(data, i) > tolerance);
    if (row !== undefined) {
      return `the matrix is structurally singular and the system inconsistent: row ${row} of A is zero, but b[${row}] is not`;
    }
    if (!this.isConservative) return undefined;
    const sum = new Float64Array(2);
    for (let i = 0; i < b.length; i++) arithmetic.add(sum, 0, data, i);
    // The residual is at least the part of b along the constant vector.
    const least = arithmetic.abs(sum, 0) / Math.sqrt(b.length);
    if (!(least > Math.max(tolerance, NOTICEABLE * norm(b)))) return undefined;
    return "the matrix is singular and the system inconsistent: every column of A sums to zero, but b does not";
  }
}

/** `ε ‖ |A| |x| ‖₂`: about the residual that rounding the entries of `x` would cause. */
export function roundingLevel(A: SparseMatrix, x: Vector): number {
  const { rows, rowPointers, colIndices, data, field } = csrOf(A);
  const [entries, unknowns] = [arithmeticOf(field), arithmeticOf(fieldOf(x))];
  const values = dataOf(x);
  const sizes = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
      sizes[i] += entries.abs(data, k) * unknowns.abs(values, colIndices[k]);
    }
  }
  return Number.EPSILON * arithmeticOf("real").norm(rows, sizes, 0);
}

/** A number of bytes in words. */
export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.max(0, Math.floor(Math.log10(bytes) / 3)));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["bytes", "kB", "MB", "GB"][power]}`;
}
