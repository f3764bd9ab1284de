// Parts of a matrix, and operators made of them.
import { arithmeticOf, type Csr } from "@favard/kernels/internal-data";
import { type LayOut, productWith } from "@favard/kernels/internal-spaces";

/** `A` with values of its own, so that later changes to those of `A` do not reach it. */
export function copyOf(A: Csr): Csr {
  return { ...A, data: A.data.slice() };
}

/** The square matrix of order `n` that has `B` from entry `(row, col)` on, and zeros elsewhere. */
export function embed(B: Csr, n: number, row: number, col: number): Csr {
  const rowPointers = new Int32Array(n + 1).fill(B.colIndices.length, row + B.rows);
  rowPointers.set(B.rowPointers, row);
  return { ...B, rows: n, cols: n, rowPointers, colIndices: B.colIndices.map((j) => j + col) };
}

/** The rows `start` to `end` − 1 of `A`, sharing its arrays. */
export function sliceRows(A: Csr, start: number, end: number): Csr {
  const { width } = arithmeticOf(A.field);
  const [first, last] = [A.rowPointers[start], A.rowPointers[end]];
  const rowPointers = A.rowPointers.slice(start, end + 1);
  for (let i = 0; first > 0 && i < rowPointers.length; i++) rowPointers[i] -= first;
  return {
    ...A,
    rows: end - start,
    rowPointers,
    colIndices: A.colIndices.subarray(first, last),
    data: A.data.subarray(first * width, last * width),
  };
}

/** `after · inner · before`, where `inner` is square and of another order. */
export function between(before: Csr, inner: LayOut, after: Csr): LayOut {
  return (_, space, adjoint) => {
    const middle = space.withLength(before.rows);
    const enter = productWith(adjoint ? after : before)(space, middle, adjoint);
    const apply = inner(middle, middle, adjoint);
    const leave = productWith(adjoint ? before : after)(middle, space, adjoint);
    const [u, v] = middle.vectors(2);
    return (x, y) => {
      enter(x, u);
      apply(u, v);
      leave(v, y);
    };
  };
}
