import { poisson } from "@favard/gallery";
import { DenseMatrix, SparseMatrix } from "@favard/kernels";
import { distance, plainNorm, randomArray } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index";
import { cantilever, grid } from "../systems";
import { gram, randomRows, tall, vectorOf } from "./dense";

/** Checks the optimality conditions, which prove a minimum of a convex problem, by dense products. */
function expectMinimum(A, b, options, result = solve(A, b, options), tolerance = 1e-7) {
  const { x, converged, message, multipliers, boundMultipliers } = result;
  expect([converged, converged ? undefined : message]).toEqual([true, undefined]);
  const [H, g] = A.rows === A.cols ? [A, b] : [gram(A), A.transpose().multiply(b)];
  const { bounds, constraints, fixed } = options;
  const forces = constraints?.matrix.transpose().multiply(multipliers);
  const product = (H.rows < 200 ? H.toDense() : H).multiply(x);
  const scale = plainNorm(g) + plainNorm(product);
  const wrong = [...x.keys()].filter((i) => {
    const [lower, upper] = [bounds.lower ?? -Infinity, bounds.upper ?? Infinity].map(
      (side) => side[i] ?? side,
    );
    if (fixed?.indices.includes(i)) return x[i] !== fixed.values[fixed.indices.indexOf(i)];
    const force = boundMultipliers[i];
    const isBalanced =
      Math.abs(product[i] + (forces?.[i] ?? 0) + force - g[i]) <= tolerance * scale;
    return !(
      isBalanced &&
      x[i] >= lower &&
      x[i] <= upper &&
      (force === 0 || x[i] === (force < 0 ? lower : upper))
    );
  });
  expect(wrong).toEqual([]);
  if (constraints)
    expect(distance(constraints.matrix.multiply(x), constraints.values)).toBeLessThan(1e-7);
  return result;
}

function boxOf(n, seed) {
  const lower = randomArray(n, seed).map((v, i) => (i % 5 === 0 ? -Infinity : v / 4 - 0.25));
  return {
    lower,
    upper: lower.map((v, i) => (i % 3 === 0 ? Infinity : i % 7 === 1 && v > -1 ? v : 0.2)),
  };
}

describe("bounds", () => {
  const n = 30;
  const dense = (rows, seed) => randomRows(rows, n, seed, "real", () => [...Array(n).keys()]);
  const MATRICES = {
    "a sparse definite matrix": (seed) => gram(tall(n, seed)),
    "a dense, nearly singular one": (seed) =>
      gram(dense(12, seed)).add(SparseMatrix.identity(n).scale(1e-5)),
    "a tall one": (seed) => tall(n, seed),
    "a wide one": (seed) => dense(12, seed),
  };

  it.each(Object.keys(MATRICES))("give the minimum for %s", (name) => {
    for (let seed = 1; seed <= 24; seed++) {
      const A = MATRICES[name](seed);
      const bounds = seed & 1 ? boxOf(n, seed) : { lower: 0 };
      const inside = new Float64Array(n).map((_, i) => Math.min(0.1, bounds.upper?.[i] ?? 1));
      const matrix = randomRows(4, n, seed, "real", (i, pick) =>
        i ? [pick(), pick()] : [...Array(n).keys()],
      );
      expectMinimum(A, vectorOf(A.rows, seed + 99), {
        bounds,
        fixed: seed & 2 ? { indices: [3], values: [0.1] } : undefined,
        constraints: seed & 4 ? { matrix, values: matrix.multiply(inside) } : undefined,
      });
    }
  });

  it("do not depend on the units of the unknowns", () => {
    const [A, b] = [gram(tall(n, 3)), vectorOf(n, 4)];
    const units = randomArray(n, 5).map((v) => 1e12 ** v);
    const scaled = solve(
      A.scaleRows(units).scaleColumns(units),
      b.map((v, i) => v * units[i]),
      { bounds: { lower: 0 } },
    );
    const { x } = solve(A, b, { bounds: { lower: 0 } });
    expect(
      distance(
        scaled.x.map((v, i) => v * units[i]),
        x,
      ),
    ).toBeLessThan(1e-9);
  });

  it("lay a string on a floor in few solves, and start from the last contact", () => {
    const order = 3999;
    const h = 1 / (order + 1);
    const A = SparseMatrix.fromBands({ rows: order, offsets: [-1, 0, 1], bands: [-1, 2, -1] });
    const b = new Float64Array(order).fill(-h * h);
    const options = { bounds: { lower: -1 / 32 } };
    const solver = solve.prepare(A, options);
    const { x, attempts } = expectMinimum(A, b, options, solver.solve(b));
    // It leaves the floor a quarter from each end, as a parabola.
    const exact = b.map(
      (_, i) => Math.max(0, Math.abs((i + 1) * h - 0.5) - 0.25) ** 2 / 2 - 1 / 32,
    );
    expect(distance(x, exact)).toBeLessThan(1e-8);
    expect(attempts.length).toBeLessThan(60);
    expect(solver.solve(b).attempts.length).toBeLessThanOrEqual(1);
  });

  it("stop a beam, whose matrix is no M-matrix", () => {
    const { A, b } = cantilever(100);
    const upper = b.map((_, i) => (i % 2 ? Infinity : 0.01 + 0.05 * (i / 200) ** 4));
    expectMinimum(A, b, { bounds: { upper } }, undefined, 1e-5);
  });

  it("hold a body that only they support, and say when they do not", () => {
    const { n: order, laplacian, g } = grid(12);
    const [A, b] = [laplacian(), new Float64Array(order).fill(-0.01)];
    expectMinimum(A, b, { bounds: { lower: g } });
    expect(solve(A, b, { bounds: { upper: g } }).converged).toBe(false);
  });

  it("say that a matrix is not definite, or that the constraints lie outside them", () => {
    const T = poisson([20]);
    const b = new Float64Array(20).fill(1);
    const shifted = T.subtract(SparseMatrix.identity(20).scale(0.01 * T.get(0, 0) * 2));
    for (const A of [shifted, T.scale(-1), T.upperTriangle()])
      expect(solve(A, b, { bounds: { lower: 0, upper: 1 } })).toMatchObject({
        converged: false,
        cause: "indefinite",
      });
    const constraints = { matrix: SparseMatrix.fromDense([b]), values: [21] };
    expect(solve(T, b, { bounds: { lower: 0, upper: 1 }, constraints }).cause).toBe("inconsistent");
  });

  it("serve many right-hand sides, with damping, and within limits", () => {
    const A = tall(n, 1);
    const B = DenseMatrix.fromColumns([vectorOf(A.rows, 2), vectorOf(A.rows, 3)]);
    const { x, boundMultipliers } = solve(A, B, { bounds: { lower: 0 }, damping: 2 });
    const H = gram(A).add(SparseMatrix.identity(n).scale(4));
    const result = {
      converged: true,
      x: x.column(1),
      boundMultipliers: boundMultipliers.column(1),
    };
    expectMinimum(H, A.transpose().multiply(B.column(1)), { bounds: { lower: 0 } }, result);
    const cut = solve(A, B.column(0), { bounds: { lower: 0 }, maxIterations: 0 });
    expect([cut.status, Math.min(...cut.x)]).toEqual(["max-iterations", 0]);
  });

  it("name a wrong entry", () => {
    const attempt = (bounds, fixed) => () => solve(poisson([3]), [1, 1, 1], { bounds, fixed });
    expect(attempt({ lower: [0, 2, 0], upper: 1 })).toThrow(
      /bounds.lower\[1\].*at most the upper bound 1/,
    );
    expect(attempt({ upper: [0, 0, NaN] })).toThrow(/bounds.upper\[2\]/);
    expect(attempt({ lower: [0, 0] })).toThrow(/bounds.lower/);
    expect(attempt({ lower: 0 }, { indices: [2], values: [-1] })).toThrow(
      /fixed.values\[0\].*unknown 2/,
    );
  });
});
