import { convectionDiffusion, poisson } from "@favard/gallery";
import { DenseMatrix, SparseMatrix } from "@favard/kernels";
import { distance } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { eigenpairs, partialSvd } from "../../src/index";
import { addCycle, assemble, grid } from "../systems";

/** Linear elements on a unit string, and its eigenvalues. */
function string(elements, isFree) {
  const h = 1 / elements;
  const n = isFree ? elements + 1 : elements - 1;
  const matrixOf = (own, other) =>
    assemble(n, n, (add) => {
      for (let e = isFree ? 0 : -1; e < (isFree ? elements : n); e++) {
        for (const i of [e, e + 1])
          for (const j of [e, e + 1])
            if (Math.min(i, j) >= 0 && Math.max(i, j) < n) add(i, j, i === j ? own : other);
      }
    });
  const values = Array.from({ length: n }, (_, k) => Math.PI * h * (isFree ? k : k + 1)).map(
    (t) => (12 * Math.sin(t / 2) ** 2) / (2 + Math.cos(t)) / h ** 2,
  );
  return { K: matrixOf(1 / h, -1 / h), M: matrixOf(h / 3, h / 6), values };
}

const kron = (A, B) =>
  assemble(A.rows * B.rows, A.cols * B.cols, (add) => {
    const entriesOf = (M) =>
      Array.from({ length: M.rows }, (_, i) =>
        Array.from(M.colIndices.subarray(M.rowPointers[i], M.rowPointers[i + 1]), (j) => [
          i,
          j,
          M.get(i, j),
        ]),
      ).flat();
    const inner = entriesOf(B);
    for (const [i, j, a] of entriesOf(A))
      for (const [k, l, b] of inner) add(i * B.rows + k, j * B.cols + l, a * b);
  });

function expectPairs(A, options, exact) {
  const result = eigenpairs(A, options);
  const { values, vectors, converged } = result;
  const { near = 0, count, mass } = options;
  const wanted = exact.toSorted((a, b) => Math.abs(a - near) - Math.abs(b - near)).slice(0, count);
  const unit = exact.filter((value) => value > 1e-12).reduce((a, b) => Math.min(a, b));
  expect([converged, values instanceof Float64Array, values.length]).toEqual([true, true, count]);
  for (const [j, value] of wanted.entries())
    expect(Math.abs(values[j] - value) / Math.max(Math.abs(value), unit)).toBeLessThan(1e-9);
  const weighted = mass
    ? DenseMatrix.fromColumns(wanted.map((_, j) => mass.multiply(vectors.column(j))))
    : vectors;
  expect(
    distance(
      vectors.adjoint().multiply(weighted).toComplex(),
      DenseMatrix.identity(count, "complex"),
    ),
  ).toBeLessThan(1e-8);
  return result;
}

describe.each([false, true])("with free ends: %s", (isFree) => {
  it.each([20, 1000])("finds the modes of a string of %d elements", (elements) => {
    const { K, M, values } = string(elements, isFree);
    expectPairs(K, { mass: M, count: 8, near: 0 }, values);
    expectPairs(K, { mass: M, count: 5, near: values[7] }, values);
    expectPairs(K, { mass: M, count: 4, which: "smallest-real" }, values);
    expect(
      eigenpairs(K, { mass: M, count: 1, which: "largest-real" }).values[0] / values.at(-1),
    ).toBeCloseTo(1, 9);
  });

  it("finds the modes of a square membrane, with their copies", () => {
    const { K, M, values } = string(40, isFree);
    const sums = values.flatMap((a) => values.map((b) => a + b));
    const { complete, plan } = expectPairs(
      kron(K, M).add(kron(M, K)),
      { mass: kron(M, M), count: 20, near: 0 },
      sums,
    );
    expect([complete, plan.preconditioner]).toEqual([true, "sparseCholesky"]);
  });
});

it("finds zero and the repeated values of a grid graph", () => {
  expectPairs(
    grid(100).laplacian(),
    { count: 6, near: 0 },
    [
      0, 9.868792685368e-4, 9.868792685368e-4, 1.973758537074e-3, 3.946543143457e-3,
      3.946543143457e-3,
    ],
  );
});

it("finds every copy on cycles, complete graphs and graphs of many components", () => {
  const cycle = (n) => Array.from({ length: n }, (_, k) => 4 * Math.sin((Math.PI * k) / n) ** 2);
  expectPairs(
    assemble(500, 500, (add) => addCycle(add, 500)),
    { count: 9, near: 0 },
    cycle(500),
  );
  const complete = SparseMatrix.fromDense(
    Array.from({ length: 90 }, (_, i) => Array.from({ length: 90 }, (_, j) => (i === j ? 89 : -1))),
  );
  for (const near of [0, 90])
    expectPairs(complete, { count: 12, near }, [0, ...Array(89).fill(90)]);
  const many = assemble(600, 600, (add) => {
    for (let first = 0; first < 600; first += 40)
      addCycle((i, j, value) => add(first + i, first + j, value), 40);
  });
  expectPairs(many, { count: 25, near: 0 }, Array(15).fill(cycle(40)).flat());
});

it.each([15, 400])("takes a mass that is zero on every other of %d nodes", (half) => {
  // The massless nodes leave springs of half the stiffness between the others.
  const mass = SparseMatrix.fromDiagonal(Array.from({ length: 2 * half + 1 }, (_, i) => i % 2));
  const exact = Array.from(
    { length: half },
    (_, k) => 2 * Math.sin((Math.PI * (k + 1)) / (2 * half + 2)) ** 2,
  );
  expectPairs(poisson([2 * half + 1]), { mass, count: 6, near: 0 }, exact);
});

it("takes a complex Hermitian matrix", () => {
  const n = 300;
  const shift = assemble(n, n, (add) => {
    for (let i = 0; i < n; i++) add(i, (i + 1) % n, 1);
  }).scale({ re: -Math.cos(0.004), im: -Math.sin(0.004) });
  const exact = Array.from({ length: n }, (_, k) => 4 * Math.sin((Math.PI * k) / n + 0.002) ** 2);
  expectPairs(
    shift.add(shift.adjoint()).add(SparseMatrix.identity(n).scale(2)),
    { count: 5, near: 0 },
    exact,
  );
});

it("turns to LOBPCG where a factor would not fit", () => {
  const line = Array.from(
    { length: 30 },
    (_, k) => 4 * Math.sin((Math.PI * (k + 1)) / 62) ** 2,
  ).slice(0, 4);
  const exact = line.flatMap((a) => line.flatMap((b) => line.map((c) => a + b + c)));
  expect(
    expectPairs(poisson([30, 30, 30]), { count: 4, near: 0, maxMemory: 3e7 }, exact).plan.method,
  ).toBe("lobpcg");
});

it.each([30, 200])(
  "finds values of a nonsymmetric matrix of order %d, also at an eigenvalue and with a mass",
  (n) => {
    const A = assemble(n, n, (add) => {
      for (let i = 0; i < n; i++) add(i, (i + 1) % n, 1);
    });
    const { values, converged } = eigenpairs(A, {
      count: 3,
      near: 0.5,
      mass: SparseMatrix.identity(n).scale(2),
    });
    const angle = (2 * Math.PI) / n;
    expect(converged).toBe(true);
    expect(values.toArray().map(({ re, im }) => [re, Math.abs(im)])).toEqual(
      [0, angle, angle].map((t) => [
        expect.closeTo(Math.cos(t) / 2, 9),
        expect.closeTo(Math.sin(t) / 2, 9),
      ]),
    );
  },
);

it.each([
  [{ mass: SparseMatrix.identity(99) }, /mass: expected size 100×100/],
  [{ count: 101 }, /count: expected at most the order 100/],
  [{ near: 0, which: "largest-real" }, /which or near/],
  [{ sigma: 0 }, /unknown option "sigma"/],
])("names what is wrong with options %#", (options, message) => {
  expect(() => eigenpairs(poisson([100]), options)).toThrow(message);
});

it("refuses a Hermitian problem with no definite side", () => {
  const A = poisson([100]).add(SparseMatrix.identity(100).scale(-1.1));
  expect(() => eigenpairs(A, { mass: A, near: 0 })).toThrow(/mass: .*semidefinite.*indefinite/);
});

it.each([8, 300])(
  "gives the leading singular triplets of a difference of %d points, also by its products",
  (n) => {
    const A = assemble(n + 1, n, (add) => {
      for (let j = 0; j < n; j++) {
        add(j, j, 1);
        add(j + 1, j, -1);
      }
    });
    const operator = {
      rows: n + 1,
      cols: n,
      apply: (x, y) => A.apply(x, y),
      applyAdjoint: (x, y) => A.applyAdjoint(x, y),
    };
    for (const given of [A, operator]) {
      const { values, left, right, converged } = partialSvd(given, { count: 4 });
      expect([converged, ...values]).toEqual([
        true,
        ...[1, 2, 3, 4].map((k) => expect.closeTo(2 * Math.cos((Math.PI * k) / (2 * n + 2)), 9)),
      ]);
      expect(
        distance(
          A.multiply(right.column(3)),
          left.column(3).map((value) => value * values[3]),
        ),
      ).toBeLessThan(1e-8);
    }
    expect(() => partialSvd(convectionDiffusion([3]), { count: 4 })).toThrow(
      /count: expected at most 3/,
    );
  },
);
