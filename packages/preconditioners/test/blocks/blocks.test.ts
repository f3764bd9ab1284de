import { SparseMatrix } from "@favard/kernels";
import { csrOf, randomAt, sparseOf } from "@favard/kernels/internal-data";
import { Shelf, withArena } from "@favard/kernels/internal-heap";
import { VectorSpace } from "@favard/kernels/internal-spaces";
import { distance, randomArray } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { toBlocks } from "../../src/blocks/convert";
import { expandBlocks, transposeBlocks } from "../../src/blocks/matrix";
import { EXACT, pack } from "../../src/blocks/packed";
import { tripleProduct } from "../../src/blocks/product";
import { gap } from "../matrices";

/** Up to `longest` entries in each row, some rows empty. */
function scatteredMatrix(n, longest, seed) {
  const [rowIndices, colIndices] = [[], []];
  for (let i = 0; i < n; i++) {
    for (let t = Math.floor((longest + 1) * randomAt(seed, i)); t > 0; t--) {
      rowIndices.push(i);
      colIndices.push(Math.floor(n * randomAt(seed + 1, colIndices.length)));
    }
  }
  return SparseMatrix.fromTriplets({
    rows: n,
    cols: n,
    rowIndices,
    colIndices,
    values: randomArray(rowIndices.length, seed),
  });
}

describe.each([1, 2, 3, 5, 6, 7])("blocks of order %i", (size) => {
  const [A, P] = [1, 3].map((seed) => scatteredMatrix(31 * size, 6, seed));

  it("hold the matrix, in the order that they report", () => {
    withArena((arena) => {
      const { matrix, order } = toBlocks(arena, csrOf(A), size, true);
      const unknowns = Array.from(
        { length: A.rows },
        (_, i) => order[Math.floor(i / size)] * size + (i % size),
      );
      expect(gap(sparseOf(expandBlocks(matrix)).toDense(), A.permute(unknowns).toDense())).toBe(0);
    });
  });

  it("give the product Pᵀ A P", () => {
    withArena((arena) => {
      const [a, p] = [A, P].map((M) => toBlocks(arena, csrOf(M), size, false).matrix);
      const product = sparseOf(expandBlocks(tripleProduct(arena, transposeBlocks(arena, p), a, p)));
      expect(gap(product.toDense(), P.transpose().multiply(A).multiply(P).toDense())).toBeLessThan(
        1e-14,
      );
    });
  });

  it.each([
    [EXACT, 1e-14],
    [{ isSingle: true, scale: 2 ** 20 }, 1e-6],
  ])("give residuals in the precision %o", (precision, tolerance) => {
    withArena((arena) => {
      const space = new VectorSpace(arena, A.rows, "real");
      const step = pack(toBlocks(arena, csrOf(A), size, false).matrix, {
        ...precision,
        shelf: new Shelf(),
      })(arena);
      const [x, y, z] = space.vectors(3);
      const [guess, b] = [5, 6].map((seed) => randomArray(A.rows, seed));
      space.view(x).set(guess);
      space.view(z).set(b);
      step({ x, y, z, sign: -1 });
      const expected = A.multiply(guess).map((value, i) => b[i] - value);
      expect(distance(space.view(y).slice(), expected)).toBeLessThan(tolerance);
    });
  });
});

it("takes more room for a product that outgrows its first guess", () => {
  const A = scatteredMatrix(1500, 30, 1);
  withArena((arena) => {
    const { matrix } = toBlocks(arena, csrOf(A), 1, false);
    const cube = sparseOf(expandBlocks(tripleProduct(arena, matrix, matrix, matrix)));
    const x = randomArray(A.rows, 2);
    expect(cube.nnz).toBeGreaterThan(1e6);
    expect(distance(cube.multiply(x), A.multiply(A.multiply(A.multiply(x))))).toBeLessThan(1e-11);
  });
});
