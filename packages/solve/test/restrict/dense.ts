// Small random problems, and their answers by dense arithmetic.
import { ComplexVector, DenseMatrix, lu, SparseMatrix } from "@favard/kernels";
import { randomArray, seededRandom } from "@favard/testing";

export const vectorOf = (n, seed, field = "real") =>
  field === "real" ? randomArray(n, seed) : new ComplexVector(randomArray(2 * n, seed));

/** Random entries in the columns that `columnsOf(i, random)` lists for each row. */
export function randomRows(rows, cols, seed, field, columnsOf) {
  const random = seededRandom(seed);
  const lists = Array.from({ length: rows }, (_, i) => [
    ...new Set(columnsOf(i, () => Math.floor(random() * cols))),
  ]);
  const [rowIndices, colIndices] = [lists.flatMap((list, i) => list.map(() => i)), lists.flat()];
  return SparseMatrix.fromTriplets({
    rows,
    cols,
    rowIndices,
    colIndices,
    values: vectorOf(colIndices.length, seed, field),
  });
}

export const tall = (n, seed, field = "real") =>
  randomRows(3 * n, n, seed, field, (i, pick) => [i % n, pick(), pick()]);

export const gram = (A) => A.adjoint().multiply(A);

export const stack = (...blocks) => SparseMatrix.fromBlocks(blocks.map((block) => [block]));

export const selection = (indices, n) =>
  SparseMatrix.identity(n).submatrix(indices, [...Array(n).keys()]);

export function joined(...vectors) {
  const data = Float64Array.from(vectors.flatMap((v) => [...(v.data ?? v)]));
  return vectors[0].data ? new ComplexVector(data) : data;
}

/** The `x` of `[H Cᴴ; C 0] [x; λ] = [g; d]`, for independent rows. */
export function bySaddlePoint(H, g, C, d) {
  const corner = SparseMatrix.identity(C.rows).scale(0);
  const K = SparseMatrix.fromBlocks([
    [H, C.adjoint()],
    [C, corner],
  ]);
  return lu(K.toDense())
    .solve(DenseMatrix.fromColumns([joined(g, d)]))
    .slice(0, H.rows)
    .column(0);
}
