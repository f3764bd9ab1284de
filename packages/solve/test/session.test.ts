import { convectionDiffusion, poisson } from "@favard/gallery";
import { ComplexVector, DenseMatrix, getThreads, SparseMatrix } from "@favard/kernels";
import { runtime } from "@favard/kernels/internal-heap";
import { amg } from "@favard/preconditioners";
import { distance, randomArray, trueResidual } from "@favard/testing";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { solve } from "../src/index";
import { grid, maxError } from "./systems";

it("takes an array of rows and a Float32Array", () => {
  expect([...solve([[0, 2], Float32Array.of(1, 1)], Float32Array.of(4, 3)).x]).toEqual([1, 2]);
  expect(() => solve([[1, 2], [3]], [1, 2])).toThrow(/rows\[1\]: expected length 2/);
});

describe.each([
  [20, 2],
  [26, 3],
])("on a grid of %d points on %d axes", (m, dimensions) => {
  const { n, g, isBoundary, laplacian } = grid(m, dimensions);
  const A = laplacian();
  const indices = [...g.keys()].filter(isBoundary);
  const fixed = { indices, values: indices.map((i) => g[i]) };

  it("holds fixed values, also for an operator and for complex values", () => {
    const b = g.map((_, i) => (isBoundary(i) ? 99 : 0));
    for (const operator of [A, { rows: n, cols: n, apply: (x, y) => A.apply(x, y) }]) {
      const { x, converged, plan } = solve(operator, b, { fixed });
      expect([converged, x[0], plan.call]).toEqual([
        true,
        1,
        expect.stringMatching(/^cg|Cholesky/),
      ]);
      expect(maxError(x, g)).toBeLessThan(1e-6);
    }
    const values = new ComplexVector(Float64Array.from(indices.flatMap((i) => [g[i], 0])));
    expect(maxError(solve(A, b, { fixed: { indices, values } }).x, g)).toBeLessThan(1e-6);
  });

  it("takes new values, for the held unknowns and for the matrix, and answers for the matrix as it was", () => {
    const own = A.scale(1);
    const solver = solve.prepare(own, { fixed });
    own.values.fill(7);
    const zero = new Float64Array(n);
    expect(maxError(solver.solve(zero).x, g)).toBeLessThan(1e-6);
    expect(
      maxError(
        solver.solve(zero, { fixed: { indices, values: indices.map(() => 3) } }).x,
        g.map(() => 3),
      ),
    ).toBeLessThan(1e-6);
    const next = A.add(SparseMatrix.fromDiagonal(g.map(() => 1e-3)));
    const { x, attempts } = solver.update(next).solve(next.multiply(g));
    expect([maxError(x, g) < 1e-6, attempts.length]).toEqual([true, 1]);
    expect(() => solver.update(SparseMatrix.identity(n + 1))).toThrow(/as before/);
    expect(solver.solve(zero).converged).toBe(true);
  });
});

it("follows a matrix that changes its kind", () => {
  const solver = solve.prepare(poisson([20, 20]));
  const b = randomArray(400, 1);
  for (const A of [
    poisson([20, 20]),
    poisson([20, 20]).add(SparseMatrix.identity(400).scale(-2.1)),
    convectionDiffusion([20, 20]),
    poisson([20, 20]).scale({ re: 0, im: 1 }),
  ]) {
    expect(trueResidual(A, solver.update(A).solve(b).x, b)).toBeLessThan(1e-12);
  }
});

it.each([
  [{ fixed: { indices: [3], values: [1] } }, /fixed.indices\[0\]/],
  [{ fixed: { indices: [0], values: [] } }, /fixed.values: expected length 1/],
  [{ fixed: { indices: [0, 0], values: [1, 2] } }, /two different ones for unknown 0/],
  [{ blockSize: 2 }, /blockSize: expected a divisor/],
  [{ coordinates: DenseMatrix.zeros(2, 3) }, /coordinates: expected a row for each node/],
])("refuses %j", (options, message) => {
  expect(() => solve(poisson([3]), [1, 2, 3], options)).toThrow(message);
});

it.each([
  poisson([30, 30]),
  poisson([24, 24, 24]),
  SparseMatrix.fromDense([
    [1, 0],
    [0, 1],
    [1, 1],
  ]),
])("solves for each column of a matrix", (A) => {
  const exact = Array.from({ length: 11 }, (_, j) =>
    randomArray(A.cols, j).map((value) => value * Number(j !== 4)),
  );
  const { x, converged } = solve(
    A,
    DenseMatrix.fromColumns(exact.map((column) => A.multiply(column))),
  );
  expect([converged, x.rows, x.cols]).toEqual([true, A.cols, 11]);
  expect(distance(x, DenseMatrix.fromColumns(exact))).toBeLessThan(1e-3);
  expect(solve(A, DenseMatrix.zeros(A.rows, 0)).x.cols).toBe(0);
});

it("says which column has no solution", () => {
  expect(
    solve(
      [
        [1, 1],
        [1, 1],
      ],
      DenseMatrix.fromRows([
        [1, 1],
        [1, 2],
      ]),
    ),
  ).toMatchObject({
    converged: false,
    message: expect.stringMatching(/^column 1: .*inconsistent/),
  });
});

it.each([6e6, 12e6, 40e6])(
  "never holds more than a maxMemory of %d, and gives it all back",
  (maxMemory) => {
    const A = poisson([130, 130]).add(SparseMatrix.identity(16900).scale(-0.002));
    const b = randomArray(A.rows, 1);
    const { heap } = runtime();
    solve(A, b);
    heap.reclaimAll();
    const before = heap.used;
    let most = 0;
    const allocate = heap.allocate.bind(heap);
    onTestFinished(() => vi.restoreAllMocks());
    vi.spyOn(heap, "allocate").mockImplementation((bytes) => {
      const block = allocate(bytes);
      most = Math.max(most, heap.used - before);
      return block;
    });
    expect(solve(A, b, { maxMemory }).converged).toBe(true);
    expect([most > 1e6, most <= maxMemory + getThreads() * 0.8e6]).toEqual([true, true]);
    heap.reclaimAll();
    expect(heap.used).toBe(before);
  },
);

it.each([poisson([150, 150]), poisson([300, 300])])(
  "lets the time limit interrupt a set-up",
  (A) => {
    // The clock jumps once the search is under way, so no real time is measured.
    let looks = 0;
    onTestFinished(() => vi.restoreAllMocks());
    vi.spyOn(performance, "now").mockImplementation(() => (looks++ < 12 ? 0 : 1e6));
    expect(solve(A, randomArray(A.rows, 1), { timeLimit: 1e5 })).toMatchObject({
      status: "time-limit",
      iterations: 0,
    });
  },
);

it("frees the levels that it builds, and leaves those of the caller", () => {
  const A = poisson([300, 300]);
  const b = new Float64Array(A.rows).fill(1);
  const preconditioner = amg(A);
  for (let use = 0; use < 2; use++)
    expect(trueResidual(A, solve(A, b, { preconditioner }).x, b)).toBeLessThan(1e-8);
  const { heap } = runtime();
  heap.reclaimAll();
  const { used } = heap;
  expect(solve(A, b).plan.preconditioner).toBe("amg");
  expect(heap.used).toBe(used);
});
