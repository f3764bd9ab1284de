import { poisson } from "@favard/gallery";
import { DenseMatrix, norm, SparseMatrix } from "@favard/kernels";
import { distance } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { eigenpairs } from "../../src/index";
import { assemble, grid } from "../systems";
import {
  apart,
  beam,
  diagonal,
  expectValues,
  expectWithinEstimates,
  picking,
  range,
  sines,
  tridiagonal,
} from "./problems";

function expectOrthonormal({ vectors }, B) {
  const gram = vectors.adjoint().multiply(B ? B.multiply(vectors) : vectors);
  expect(distance(gram, DenseMatrix.identity(vectors.cols, vectors.field))).toBeLessThan(1e-7);
}

describe("a range", () => {
  const square = sines(40)
    .flatMap((a) => sines(40).map((b) => a + b))
    .sort((a, b) => a - b);

  it.each([
    [0, 1.5],
    [3.7, 4.3],
    [4, 4],
    [7.5, Infinity],
    [-Infinity, 0.1],
    [-1e30, 0.1],
    [-3, -1],
    [9, 1e30],
  ])("holds every value of a membrane from %d to %d, once", (low, high) => {
    const result = eigenpairs(poisson([40, 40]), { between: [low, high] });
    expectValues(
      result,
      square.filter((value) => low - 1e-13 <= value && value <= high + 1e-13),
    );
    expect(result.complete).toBe(true);
    if (result.values.length > 0) expectOrthonormal(result);
  });

  it("holds the zeros of a graph of many parts", () => {
    const L = SparseMatrix.identity(150).kron(grid(3).laplacian());
    expectOrthonormal(expectValues(eigenpairs(L, { between: [0, 0.5] }), Array(150).fill(0)));
  });

  it("takes a complex matrix, and so does a large count", () => {
    const twist = { re: -Math.cos(0.3), im: -Math.sin(0.3) };
    const line = tridiagonal(40, twist, 2, { ...twist, im: -twist.im });
    const A = line.kron(SparseMatrix.identity(40)).add(SparseMatrix.identity(40).kron(line));
    expectOrthonormal(
      expectValues(
        eigenpairs(A, { between: [0, 0.5] }),
        square.filter((value) => value <= 0.5),
      ),
    );
    expectValues(eigenpairs(poisson([40, 40]), { count: 200, near: 0 }), square.slice(0, 200));
  });
});

describe("buckling", () => {
  const { K, G, n } = beam(100, (x) => (x < 0.5 ? 1 : -2));
  const loads = [-14.130306, -51.205982, 52.273956];

  it.each([
    { fixed: { indices: [0, n - 2] } },
    { constraints: { matrix: picking([0, n - 2], n) } },
  ])("gives loads of both signs (%#)", (supports) => {
    const result = expectValues(
      eigenpairs(K, { mass: G, count: 3, near: 0, ...supports }),
      loads,
      7,
    );
    expect([result.complete, result.values instanceof Float64Array]).toEqual([true, true]);
    expectOrthonormal(result, K);
    expectValues(eigenpairs(K, { mass: G, count: 1, near: 40, ...supports }), [loads[2]], 7);
    expectValues(
      eigenpairs(K, { mass: G, between: [-60, 60], ...supports }),
      loads.toSorted((a, b) => a - b),
      7,
    );
  });

  it.each([1, -1])("gives Euler's loads under a force of %d", (force) => {
    const result = eigenpairs(K, {
      mass: beam(100, () => force).G,
      count: 3,
      near: 0,
      fixed: { indices: [0, n - 2] },
    });
    expectValues(
      result,
      [1, 2, 3].map((k) => force * (k * Math.PI) ** 2),
      6,
    );
  });

  it("sees that a large matrix is indefinite, though its diagonal is positive", () => {
    const result = eigenpairs(SparseMatrix.identity(25_000), {
      mass: tridiagonal(25_000, -1, 1.9),
      count: 1,
      near: -5,
    });
    expectValues(result, [1 / (sines(25_000)[0] - 0.1)]);
  });

  it("names a lack of supports", () => {
    expect(() => eigenpairs(K, { mass: G, near: 0 })).toThrow(/without enough supports/);
  });
});

describe("damping", () => {
  const rootsOf = (value, alpha, beta) => {
    const half = (alpha + beta * value) / 2;
    const root = Math.sqrt(Math.abs(half * half - value));
    return half * half > value
      ? [-half - root, -value / (half + root)]
      : [root, -root].map((im) => ({ re: -half, im }));
  };

  it.each(
    [10, 400].flatMap((n) => [
      [n, 1e-3, 1e-2, 1],
      [n, 3, 0.1, 1],
      [n, 1e-3, 1e-2, 1e12],
      [n, 0, 0, 1e-12],
    ]),
  )(
    "gives the roots for a chain of %d masses, with %d M + %d K, and a stiffness of %d",
    (n, alpha, beta, stiffness) => {
      const [K, M, rate] = [
        tridiagonal(n).scale(7 * stiffness),
        SparseMatrix.identity(n).scale(7),
        Math.sqrt(stiffness),
      ];
      const damping = M.scale(alpha * rate).add(K.scale(beta / rate));
      const exact = sines(n).flatMap((value) =>
        rootsOf(stiffness * value, alpha * rate, beta / rate),
      );
      for (const near of alpha < 1 ? [0, { re: 0, im: rate }] : [0]) {
        const result = eigenpairs(K, { mass: M, damping, count: 4, near });
        expect([result.converged || result.message, result.vectors.rows]).toEqual([true, n]);
        expectWithinEstimates(result, exact, (value) => apart(value, near));
        expect(norm(result.vectors.column(0))).toBeCloseTo(1, 12);
        expect(Math.max(...result.residualNorms)).toBeLessThan(1e-9 * stiffness);
      }
    },
  );

  it.each([10, 200])("gives those of a steel beam of %d elements", (elements) => {
    const { K, M } = beam(elements);
    const [stiffness, mass, fixed] = [K.scale(2e7), M.scale(80), { indices: [0, 1] }];
    const exact = [...eigenpairs(stiffness, { mass, fixed, count: 3, near: 0 }).values].flatMap(
      (value) => rootsOf(value, 20, 1e-6),
    );
    const result = eigenpairs(stiffness, {
      mass,
      fixed,
      damping: mass.scale(20).add(stiffness.scale(1e-6)),
      count: 4,
      near: 0,
    });
    expect(result.converged || result.message).toBe(true);
    expectWithinEstimates(result, exact, (value) => apart(value, 0));
  });

  it("takes critical damping, and a free chain", () => {
    expectValues(eigenpairs([[1]], { damping: diagonal([2]) }), [-1, -1], 6);
    const L = tridiagonal(200).add(diagonal(range(200, (i) => (i % 199 ? 0 : -1))));
    const result = eigenpairs(L, { damping: L.scale(0.1), count: 4, near: 0 });
    expect(result.converged || result.message).toBe(true);
    expectWithinEstimates(result, [0, 0, ...rootsOf(sines(199)[0], 0, 0.1)], (value) =>
      apart(value, 0),
    );
  });
});

describe.each([20, 300])("on a line of %d unknowns", (n) => {
  const free = tridiagonal(n).add(diagonal(range(n, (i) => (i % (n - 1) ? 0 : -1))));

  it("fixed gives vectors with every unknown", () => {
    const fixed = { indices: [0, n - 1], values: [3, 4] };
    const { vectors } = expectValues(
      eigenpairs(free, { fixed, count: 3, near: 0 }),
      sines(n - 2).slice(0, 3),
    );
    expect([vectors.rows, vectors.get(0, 0), vectors.get(n - 1, 2)]).toEqual([n, 0, 0]);
    const operator = { rows: n, cols: n, apply: (x, y) => free.apply(x, y) };
    expectValues(eigenpairs(operator, { fixed, count: 1 }), sines(n - 2).slice(-1));
  });

  it("constraints may be dense, or repeat each other", () => {
    const sum = SparseMatrix.fromDense([Array(n).fill(1), Array(n).fill(-1e8)]);
    const result = expectValues(
      eigenpairs(free, { constraints: { matrix: sum }, count: 3, near: 0 }),
      sines(n - 1).slice(0, 3),
    );
    expect(norm(sum.multiply(result.vectors.column(0)))).toBeLessThan(1e-4);
    expectOrthonormal(result);
  });

  it("constraints close a ring, at either end of the spectrum", () => {
    const matrix = assemble(1, n, (add) => [add(0, 0, 1), add(0, n - 1, -1)]);
    const mass = diagonal(range(n, (i) => (i % (n - 1) ? 1 : 0.5)));
    const ring = range(n - 1, (k) => 4 * Math.sin((Math.PI * k) / (n - 1)) ** 2).sort(
      (a, b) => a - b,
    );
    expectValues(
      eigenpairs(free, { mass, constraints: { matrix }, count: 5, which: "smallest-real" }),
      ring.slice(0, 5),
    );
    expectValues(eigenpairs(free, { mass, constraints: { matrix }, count: 2 }), ring.slice(-2));
  });

  it("constraints hold a problem that is not symmetric", () => {
    const result = eigenpairs(tridiagonal(n, -4, 4, -1), {
      constraints: { matrix: picking([0, n - 1], n) },
      count: 2,
      near: 0,
    });
    expectValues(
      result,
      sines(n - 2)
        .slice(0, 2)
        .map((value) => 2 * value),
    );
  });
});

it.each([
  [{ between: [2, 1] }, /between: expected two numbers, the lower first/],
  [{ between: [0, 1], count: 2 }, /between or count/],
  [{ between: [0, 1], damping: tridiagonal(9) }, /between: expected a Hermitian problem/],
  [{ damping: tridiagonal(8) }, /damping: expected size 9×9/],
  [{ fixed: { indices: [9] } }, /fixed.indices/],
  [{ fixed: { indices: [0] }, count: 9 }, /at most the 8 that fixed and constraints leave/],
  [{ constraints: { matrix: picking([0], 8) } }, /constraints.matrix: expected 9 columns/],
])("names what is wrong with options %#", (options, message) => {
  expect(() => eigenpairs(tridiagonal(9), options)).toThrow(message);
});
