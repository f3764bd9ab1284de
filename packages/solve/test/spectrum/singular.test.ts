import { singularValues } from "@favard/eigen";
import { DenseMatrix, norm, SparseMatrix } from "@favard/kernels";
import { distance } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { eigenpairsAsync, nullSpace, nullSpaceAsync, partialSvd, solve } from "../../src/index";
import { assemble, grid } from "../systems";
import {
  beam,
  diagonal,
  expectValues,
  randomOf,
  range,
  rotations,
  sines,
  tridiagonal,
} from "./problems";

const differences = (n) =>
  assemble(n - 1, n, (add) => {
    for (let i = 0; i < n - 1; i++) for (const j of [0, 1]) add(i, i + j, 2 * j - 1);
  });

function expectOrthonormal(X) {
  expect(distance(X.adjoint().multiply(X), DenseMatrix.identity(X.cols, X.field))).toBeLessThan(
    1e-9,
  );
}

describe("the smallest singular values", () => {
  it.each([5, 200, 5000])("of the differences of %d points", (n) => {
    const exact = [1, 2, 3].map((k) => 2 * Math.sin((k * Math.PI) / (2 * n)));
    for (const A of [
      differences(n),
      differences(n).transpose(),
      differences(n).scale({ re: 0, im: 1 }),
    ]) {
      const { left, right, U, V } = expectValues(
        partialSvd(A, { count: 3, which: "smallest" }),
        exact,
      );
      expect(U === left && V === right).toBe(true);
      for (const X of [left, right]) expectOrthonormal(X);
    }
  });

  it.each([1, 1e100, 1e-100])(
    "keep their digits where AᴴA would lose all, at the scale %d",
    (scale) => {
      const exact = range(90, (k) => scale * ([1e-12, 1e-6, 1e-6][k] ?? k));
      const [P, Q] = [1, 2].map((seed) => rotations(90, randomOf(seed)));
      const result = partialSvd(P.multiply(diagonal(exact)).multiply(Q), {
        count: 5,
        which: "smallest",
      });
      expect(result.converged).toBe(true);
      for (const [j, value] of result.values.entries())
        expect(Math.abs(value - exact[j])).toBeLessThan(1e-13 * scale);
    },
  );

  it("are found beside one far below rounding, which no column shows", () => {
    const A = tridiagonal(200, 0, 1, -2);
    expectValues(partialSvd(A, { count: 3, which: "smallest" }), [
      0,
      ...singularValues(A.toDense()).reverse().slice(1, 3),
    ]);
  });

  it("start with the zeros of a matrix that lacks rank", () => {
    const L = SparseMatrix.identity(2).kron(grid(12).laplacian());
    const { left, right } = expectValues(partialSvd(L, { count: 4, which: "smallest" }), [
      0,
      0,
      sines(11)[0],
      sines(11)[0],
    ]);
    for (const X of [left, right]) expectOrthonormal(X);
  });
});

describe("nullSpace", () => {
  const { K, n } = beam(200);
  const springs = (count) => K.add(diagonal(range(n, (i) => (i < count ? 1e25 : 0))));
  const random = randomOf(5);
  const units = range(n, () => 10 ** (20 * random() - 10));

  it.each([
    ["a free beam", K, 2],
    ["one on a stiff pin", springs(1), 1],
    ["a clamped one", springs(2), 0],
    ["one in wild units", K.scaleRows(units).scaleColumns(units).scale(1e-100), 2],
    ["a graph of 30 parts", SparseMatrix.identity(30).kron(grid(6).laplacian()), 30],
    ["a large grid", grid(100).laplacian(), 1],
    ["a wide matrix", differences(300).scale({ re: 1, im: 2 }), 1],
    ["a tall one", differences(300).transpose(), 0],
    [
      "two triangles that hide their dependence",
      SparseMatrix.identity(2).kron(tridiagonal(200, 0, 1, -2)),
      2,
    ],
    ["zeros", tridiagonal(4).scale(0), 4],
    ["ones", SparseMatrix.fromDense(range(70, () => Array(70).fill(1))), 69],
  ])("of %s", (_, A, nullity) => {
    const N = nullSpace(A);
    expect([N.rows, N.cols]).toEqual([A.cols, nullity]);
    if (nullity > 0) expectOrthonormal(N);
    for (let j = 0; j < nullity; j++)
      expect(norm(A.multiply(N.column(j)))).toBeLessThanOrEqual(1e-13 * A.norm());
  });

  it.each([0, 1, 2])("is what solve takes, with %d supports", (count) => {
    const A = beam(10).K.add(diagonal(range(22, (i) => (i < count ? 1e3 : 0))));
    const N = nullSpace(A);
    const { x, converged } = solve(A, A.multiply(range(22, Math.sin)), { nullSpace: N });
    expect([converged, norm(N.adjoint().multiply(x)) < 1e-9]).toEqual([true, true]);
  });
});

it("does the same in a worker", async () => {
  const options = {
    between: [0, 0.1],
    fixed: { indices: [0] },
    constraints: { matrix: SparseMatrix.fromDense([range(100, (i) => Number(i === 99))]) },
  };
  expectValues(
    await eigenpairsAsync(tridiagonal(100), options),
    sines(98).filter((value) => value <= 0.1),
  );
  expect(
    (
      await nullSpaceAsync([
        [1, 1],
        [1, 1],
      ])
    ).cols,
  ).toBe(1);
});
