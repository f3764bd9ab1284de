import { DenseMatrix, FactorizationError, qr } from "@favard/kernels";
import { sub } from "@favard/kernels/internal-data";
import { rotateBlock, rotationOf } from "../matrix/rotations";
import { EPSILON, largest, scaleToUnit } from "../scaling";
import { blockOrder, standardizeBlock } from "./blocks";

function swapEntries(T: DenseMatrix, Q: DenseMatrix, k: number): void {
  const [upper, lower] = [T.get(k, k), T.get(k + 1, k + 1)];
  rotateBlock(T, Q, k, rotationOf(T.get(k, k + 1), sub(lower, upper)));
  T.set(k, k, lower);
  T.set(k + 1, k + 1, upper);
  T.set(k + 1, k, 0);
}

/** An orthogonal matrix whose first columns span the invariant subspace of `B` in `[A C; 0 B]`. */
function swappingBasis(D: DenseMatrix, p: number, q: number): DenseMatrix {
  // The subspace is the range of [X; I], where A X − X B = −C.
  const size = p * q;
  const K = DenseMatrix.zeros(size, size);
  const c = new Float64Array(size);
  const d = (i: number, j: number): number => D.data[i + j * D.rows];
  for (let j = 0; j < q; j++) {
    for (let i = 0; i < p; i++) {
      const row = i + j * p;
      c[row] = -d(i, p + j);
      for (let l = 0; l < p; l++) K.data[row + (l + j * p) * size] += d(i, l);
      for (let l = 0; l < q; l++) K.data[row + (i + l * p) * size] -= d(p + l, p + j);
    }
  }
  const { Q, R } = qr(K);
  const x = Q.transpose().multiply(c);
  const floor = EPSILON * Math.max(largest(K.data), EPSILON);
  for (let i = size - 1; i >= 0; i--) {
    for (let j = i + 1; j < size; j++) x[i] -= R.get(i, j) * x[j];
    x[i] /= Math.abs(R.get(i, i)) < floor ? floor : R.get(i, i);
  }
  const span = DenseMatrix.zeros(p + q, p + q);
  for (let j = 0; j < q; j++) {
    span.column(j).set(x.subarray(j * p, (j + 1) * p));
    span.set(p + j, j, 1);
  }
  return qr(span).Q;
}

function setBlock(A: DenseMatrix, row: number, col: number, B: DenseMatrix): void {
  for (let j = 0; j < B.cols; j++)
    A.data.set(B.data.subarray(j * B.rows, (j + 1) * B.rows), row + (col + j) * A.rows);
}

/** Swaps the real blocks of orders `p` and `q` at `k` (Bai and Demmel, 1993). */
function swapBlocks(T: DenseMatrix, Q: DenseMatrix, k: number, p: number, q: number): void {
  const [n, end] = [T.rows, k + p + q];
  const D = T.slice(k, end, k, end);
  scaleToUnit(D.data);
  const G = swappingBasis(D, p, q);
  const remains = G.transpose()
    .multiply(D)
    .multiply(G)
    .slice(q, p + q, 0, q);
  if (!(largest(remains.data) <= 64 * EPSILON)) {
    throw new FactorizationError(
      `The eigenvalues in rows ${k} to ${end - 1} are too close to be reordered in real arithmetic; use a complex matrix`,
      k,
    );
  }
  setBlock(T, k, k, G.transpose().multiply(T.slice(k, end, k, n)));
  setBlock(T, 0, k, T.slice(0, end, k, end).multiply(G));
  setBlock(Q, 0, k, Q.slice(0, Q.rows, k, end).multiply(G));
  setBlock(T, k + q, k, DenseMatrix.zeros(p, q));
  if (q === 2) standardizeBlock(T, Q, k);
  if (p === 2) standardizeBlock(T, Q, k + q);
}

/** Moves the blocks with a chosen eigenvalue to the top, in order, and counts their rows. */
export function moveToFront(T: DenseMatrix, Q: DenseMatrix, chosen: readonly boolean[]): number {
  let placed = 0;
  for (let k = 0; k < T.rows; ) {
    const q = blockOrder(T, k);
    if (chosen[k] || chosen[k + q - 1]) {
      // A pair that turns real on the way still travels as one block.
      for (let at = k; at > placed; ) {
        const p = at - 2 >= placed ? blockOrder(T, at - 2) : 1;
        at -= p;
        if (p + q === 2) swapEntries(T, Q, at);
        else swapBlocks(T, Q, at, p, q);
      }
      placed += q;
    }
    k += q;
  }
  return placed;
}
