import { addCsr, type Csr, diagonalCsr, findEntry } from "@favard/kernels/internal";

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
