import { poisson } from "@favard/gallery";
import { SparseMatrix } from "@favard/kernels";
import { describe, expect, it } from "vitest";
import { eigs, expMultiply, hermitianEigs, svds } from "../../src/index";

const closeTo = (values) => values.map((value) => expect.closeTo(value, 9));
const matrixOf = (n, entry) =>
  SparseMatrix.fromDense(
    Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j))),
  );

describe.each([30, 61, 100, 256])("where the Krylov space runs out, at order %d", (n) => {
  it.each([
    ["ones", () => 1, [n, 0, 0]],
    ["a star", (i, j) => Number((i === 0) !== (j === 0)), [Math.sqrt(n - 1), 0, 0]],
    ["rank 2", (i, j) => (i === j ? ([5, 2][i] ?? 0) : 0), [5, 2, 0]],
    ["two blocks of ones", (i, j) => Number(i < 20 && j < 20 && i % 2 === j % 2), [10, 10, 0]],
  ])("finds the values of %s", (name, entry, exact) => {
    const A = matrixOf(n, entry);
    for (const count of [1, 2, 3]) {
      const options = { count, which: "largest-real" };
      const results = [
        hermitianEigs(A, options),
        hermitianEigs(A, { ...options, blockSize: 3 }),
        eigs(A, options),
      ];
      for (const { converged, values } of results)
        expect([converged, ...(values.real?.() ?? values)]).toEqual([
          true,
          ...closeTo(exact.slice(0, count)),
        ]);
      const singular = name === "a star" ? [exact[0], ...exact] : exact;
      const { converged, values, left, U } = svds(A, { count });
      expect([converged, U === left, ...values]).toEqual([
        true,
        true,
        ...closeTo(singular.slice(0, count)),
      ]);
    }
  });

  it("takes the exponential of the matrix of ones", () => {
    const v = new Float64Array(n).fill(1, 0, 1);
    const { x } = expMultiply(
      matrixOf(n, () => 1),
      v,
      { t: 1 / n },
    );
    expect([x[0], x[1]]).toEqual(closeTo([1 + (Math.E - 1) / n, (Math.E - 1) / n]));
  });
});

it.each([1, { re: 1, im: 0 }])("finds double values by blocks, with a mass (%#)", (one) => {
  const line = [1, 2, 3, 4].map((k) => 2 * Math.sin((k * Math.PI) / 42) ** 2);
  const exact = line.flatMap((a) => line.map((b) => a + b)).sort((a, b) => a - b);
  const options = {
    mass: SparseMatrix.identity(400).scale(2),
    count: 6,
    which: "smallest-real",
    blockSize: 4,
  };
  const { converged, values } = hermitianEigs(poisson([20, 20]).scale(one), options);
  expect([converged, ...values]).toEqual([true, ...closeTo(exact.slice(0, 6))]);
});
