import { FactorizationError } from "@favard/kernels";
import {
  addCsr,
  arithmeticOf,
  type Csr,
  diagonalCsr,
  filterCsr,
  findEntry,
} from "@favard/kernels/internal-data";

/** Where each diagonal entry of the square matrix `A` is stored, or −1. */
export function findDiagonal(A: Csr): Int32Array {
  const positions = new Int32Array(A.rows);
  for (let i = 0; i < A.rows; i++) positions[i] = findEntry(A, i, i);
  return positions;
}

/** `A` with absent diagonal entries stored as zeros, and where each diagonal entry is. */
export function withFullDiagonal(A: Csr): { full: Csr; diagonal: Int32Array } {
  const diagonal = findDiagonal(A);
  if (!diagonal.includes(-1)) return { full: A, diagonal };
  const full = addCsr(A, diagonalCsr(new Float64Array(A.rows), "real"));
  return { full, diagonal: findDiagonal(full) };
}

/** The inverses of the diagonal entries of `A`, as a matrix, for the method `name`. */
export function invertDiagonal(name: string, A: Csr): Csr {
  const arithmetic = arithmeticOf(A.field);
  const diagonal = findDiagonal(A);
  const inverses = new Float64Array(A.rows * arithmetic.width);
  for (let i = 0; i < A.rows; i++) {
    if (diagonal[i] < 0 || 1 / arithmetic.abs(A.data, diagonal[i]) === Infinity) {
      throw new FactorizationError(`${name}: the diagonal entry in row ${i} is zero`, i);
    }
    arithmetic.invert(inverses, i, A.data, diagonal[i]);
  }
  return diagonalCsr(inverses, A.field);
}

/** `A` with each entry times the real `weight` of its position. Those of weight 0 are left out. */
export function weighEntries(A: Csr, weight: (row: number, col: number) => number): Csr {
  const part = filterCsr(A, (i, j) => weight(i, j) !== 0);
  const { width } = arithmeticOf(A.field);
  for (let i = 0; i < A.rows; i++) {
    for (let k = part.rowPointers[i]; k < part.rowPointers[i + 1]; k++) {
      const factor = weight(i, part.colIndices[k]);
      for (let t = k * width; t < (k + 1) * width; t++) part.data[t] *= factor;
    }
  }
  return part;
}
