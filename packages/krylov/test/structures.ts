// Small matrices of each structure.
import { diffusion } from "@favard/gallery";
import { DenseMatrix, qr, SparseMatrix } from "@favard/kernels";
import { randomRhs, twisted } from "./contract";

export const fields = ["real", "complex"];

export function randomColumns(n, count, field, seed = 1) {
  return DenseMatrix.fromColumns(
    Array.from({ length: count }, (_, j) => randomRhs(n, field, 100 * seed + j)),
  );
}

/** The sum as a sparse matrix, whichever of the terms are dense. */
export function sum(...terms) {
  return terms
    .map((term) => (DenseMatrix.isDense(term) ? SparseMatrix.fromDense(term) : term))
    .reduce((A, B) => A.add(B));
}

export function shifted(V, { shift = 0, scale = 1 }) {
  return V.scale(scale).add(SparseMatrix.identity(V.rows).scale(shift));
}

export function randomUnitary(n, field, seed = 1) {
  return sum(qr(randomColumns(n, n, field, seed)).Q);
}

/** Ones below the diagonal and at the top right, negated in the first `negated` rows. */
export function cyclicShift(n, negated = 0) {
  const rowIndices = Array.from({ length: n }, (_, j) => (j + 1) % n);
  const colIndices = rowIndices.map((_, j) => j);
  const values = rowIndices.map((i) => (i < negated ? -1 : 1));
  return SparseMatrix.fromTriplets({ rows: n, cols: n, rowIndices, colIndices, values });
}

/** A positive definite matrix of order 63, plus a term of rank 2. */
export function nearlyHermitian(field, termField = field) {
  const definite = diffusion([9, 7], { coefficient: (x, y) => 1 + x + 2 * y });
  const [X, Y] = [1, 2].map((seed) => randomColumns(63, 2, termField, seed));
  const M = field === "real" ? definite : twisted(definite);
  return { A: sum(M, sum(X.multiply(Y.adjoint())).scale(0.2)), definite: M };
}
