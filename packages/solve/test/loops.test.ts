import { convectionDiffusion, poisson } from "@favard/gallery";
import { ComplexVector, DenseMatrix, norm, SparseBuilder, SparseMatrix } from "@favard/kernels";
import { distance, randomArray } from "@favard/testing";
import { expect, it } from "vitest";
import { solve, solveAsync } from "../src/index";

const second = SparseMatrix.fromDense([
  [2, -1, 0],
  [-1, 2, -1],
  [0, -1, 2],
]);
const shifted = (A, shift) => A.add(SparseMatrix.identity(A.rows).scale(shift));

it.each([DenseMatrix.fromRows, SparseMatrix.fromDense])(
  "takes entries that vanish and appear",
  (from) => {
    const solver = solve.prepare(
      from([
        [2, 1],
        [1, 2],
      ]),
    );
    expect(distance(solver.solve([3, 3]).x, [1, 1])).toBeLessThan(1e-8);
    expect(
      distance(
        solver
          .update(
            from([
              [2, 0],
              [0, 2],
            ]),
          )
          .solve([2, 4]).x,
        [1, 2],
      ),
    ).toBeLessThan(1e-8);
    expect(
      distance(
        solver
          .update(
            from([
              [2, 5],
              [0, 2],
            ]),
          )
          .solve([7, 2]).x,
        [1, 1],
      ),
    ).toBeLessThan(1e-8);
  },
);

it("takes new fixed unknowns in an update, and copies them", async () => {
  const fixed = { indices: [0], values: Float64Array.of(1) };
  const solver = solve.prepare(second, { fixed });
  [fixed.indices[0], fixed.values[0]] = [1, 9];
  expect(distance(solver.solve([0, 0, 0]).x, [1, 2 / 3, 1 / 3])).toBeLessThan(1e-8);
  const moved = { fixed: { indices: [2], values: [5] } };
  expect(
    distance(solver.update(second, moved).solve([0, 0, 0]).x, [5 / 3, 10 / 3, 5]),
  ).toBeLessThan(1e-7);
  expect(() => solver.update(second, { rtol: 1 })).toThrow(/unknown option "rtol"/);
  const remote = solveAsync.prepare(second);
  await remote.update(second, moved);
  await remote.update(second.scale(2));
  await remote.release();
  expect(distance((await remote.solve([0, 0, 0])).x, [5 / 3, 10 / 3, 5])).toBeLessThan(1e-7);
  expect(distance((await remote.solveAdjoint([2, 2, 7])).x, [1, 1, 0])).toBeLessThan(1e-7);
  await remote.release();
});

it("judges every step of a loop, through a singular matrix and back", () => {
  const builder = new SparseBuilder(50, 50);
  function chain(stiffness, ground) {
    builder.refill().add(0, 0, ground);
    for (let i = 1; i < 50; i++)
      builder.addBlock([i - 1, i], [i - 1, i], [stiffness, -stiffness, -stiffness, stiffness]);
    return builder.build();
  }
  const first = chain(1, 1);
  const solver = solve.prepare(first);
  const [b, out] = [new Float64Array(50).fill(1, 49), new Float64Array(50)];
  for (const [stiffness, ground] of [
    [1, 1],
    [2, 1],
    [3, 2],
    [1, 0],
    [4, 1],
    [1e9, 1e9],
    [-1, -2],
    [5, 5],
  ]) {
    const A = chain(stiffness, ground);
    expect(A).toBe(first);
    const result = solver.update(A).solve(b, { out });
    expect(result.x).toBe(out);
    expect([result.converged, result.cause]).toEqual(
      ground ? [true, undefined] : [false, "inconsistent"],
    );
    if (ground) expect(out[49] / (1 / ground + 49 / stiffness)).toBeCloseTo(1, 9);
    expect(result.residualNorm).toBeCloseTo(distance(A.multiply(out), b), 10);
  }
  b[3] = NaN;
  expect(() => solver.solve(b)).toThrow(/b\[3\]/);
});

it("starts an iteration from the last x, and keeps its preconditioner while that pays", () => {
  const A = poisson([32, 32, 32]);
  const b = randomArray(A.rows, 1);
  const solver = solve.prepare(A);
  const first = solver.solve(b);
  expect(first.plan.kind).toBe("iterative");
  const near = shifted(A, 1e-6 * A.values[0]);
  const next = solver.update(near).solve(b);
  expect(next.iterations).toBeLessThan(first.iterations);
  expect(distance(near.multiply(next.x), b) / norm(b)).toBeLessThan(1e-8);
  const far = shifted(A, 50 * A.values[0]);
  const steps = [1, 2, 3, 4].map(
    (seed) => solver.update(far).solve(randomArray(A.rows, 10 * seed)).iterations,
  );
  expect(steps[3]).toBeLessThanOrEqual(first.iterations);
});

it.each([[[8, 8]], [[30, 30, 30]]])("solves with the adjoint, on a grid of %j", (shape) => {
  const real = convectionDiffusion(shape, { velocity: shape.map((_, k) => 10 + k) });
  for (const A of [real, real.scale({ re: 1, im: 0.5 })]) {
    const n = A.rows;
    const b = A.field === "real" ? randomArray(n, 1) : new ComplexVector(randomArray(2 * n, 1));
    const solver = solve.prepare(A);
    for (const scale of [1, 2, 3]) {
      const B = A.scale(scale);
      const { plan } = solver.update(B).solve(b);
      const result = solver.solveAdjoint(b);
      expect([result.plan.call, result.attempts.length]).toEqual([plan.call, 1]);
      expect(distance(B.adjoint().multiply(result.x), b) / norm(b)).toBeLessThan(1e-8);
    }
  }
});
