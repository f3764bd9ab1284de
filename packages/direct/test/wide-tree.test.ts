import { DenseMatrix, norm, SparseBuilder } from "@favard/kernels";
import { distance, randomArray, seededRandom } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { sparseCholesky, sparseLdl, sparseLu } from "../src/index";

/** Many points, each tied to a run of the same few cameras: one front with thousands of children. */
function arrow(points, cameras, seen) {
  const random = seededRandom(5);
  const n = 3 * points + cameras;
  const builder = new SparseBuilder(n, n);
  for (let i = 0; i < n; i++) builder.add(i, i, i < 3 * points ? 2 * seen : 3 * points);
  const tie = (i, j) => {
    const value = random() - 0.5;
    builder.add(i, j, value);
    builder.add(j, i, value);
  };
  for (let i = 0; i < 3 * points; i++) {
    const point = Math.floor(i / 3);
    for (let j = 3 * point; j < i; j++) tie(i, j);
    for (let k = 0; k < seen; k++) tie(i, 3 * points + ((7 * point + k) % cameras));
  }
  return builder.build();
}

describe("a front with thousands of children", () => {
  const A = arrow(3000, 280, 40);
  const X = DenseMatrix.fromColumns([1, 2, 3].map((seed) => randomArray(A.rows, seed)));

  it.each([sparseCholesky, sparseLdl, sparseLu])("is solved by %o", (factor) => {
    const F = factor(A);
    const x = X.column(0);
    expect(distance(F.solve(A.multiply(x)), x) / norm(x)).toBeLessThan(1e-11);
    const found = F.solve(A.multiply(X));
    for (let j = 0; j < 3; j++)
      expect(distance(found.column(j), X.column(j)) / norm(x)).toBeLessThan(1e-11);
  });
});
