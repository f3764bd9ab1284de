import { existsSync, readdirSync } from "node:fs";
import { convectionDiffusion, helmholtz, poisson } from "@favard/gallery";
import { readMatrix, readVector } from "@favard/io/node";
import { ComplexVector, DenseMatrix, MemoryError, SparseMatrix } from "@favard/kernels";
import * as krylov from "@favard/krylov";
import * as preconditioners from "@favard/preconditioners";
import { distance, randomArray, sharedPath, sharedSuite, trueResidual } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { solve } from "../src/index";

const shifted = (A, shift) => A.add(SparseMatrix.identity(A.rows).scale(shift));
const rowSums = (A) => A.multiply(new Float64Array(A.cols).fill(1));
const neumann = (shape) =>
  poisson(shape).add(SparseMatrix.fromDiagonal(rowSums(poisson(shape))).scale(-1));
const withoutEntries = (A) => ({ rows: A.rows, cols: A.cols, apply: (x, y) => A.apply(x, y) });
const indefinite = shifted(poisson([120, 120]), -0.7);
// A few deep wells make it indefinite, which no sample of its rows shows.
const solid = poisson([24, 24, 24]).add(
  SparseMatrix.fromDiagonal(Array.from({ length: 24 ** 3 }, (_, i) => (i % 1000 === 500 ? -5 : 0))),
);

function expectSolved(A, b, options = {}, operator = A) {
  const result = solve(operator, b, options);
  expect(result).toMatchObject({ converged: true, status: "converged" });
  expect(trueResidual(A, result.x, b)).toBeLessThanOrEqual(1.001e-8);
  expect(result.history).toHaveLength(result.iterations + 1);
  expect(result.attempts.at(-1)).toMatchObject({ ...result.plan, outcome: "converged" });
  return result;
}

function expectFailure(A, b, cause, options = {}) {
  const result = solve(A, b, options);
  expect(result.converged).toBe(false);
  expect(result.message).toMatch(cause);
  expect(result.relativeResidual).toBeCloseTo(trueResidual(A, result.x, b), 6);
  expect(result.relativeResidual).toBeLessThanOrEqual(1);
  return result;
}

describe("the choice", () => {
  it.each([
    ["a narrow band", poisson([5000]), "stationaryIteration", "sparseCholesky"],
    ["a strong diagonal", shifted(poisson([12, 12, 12]), 4), "cg", "jacobi"],
    ["a small definite matrix", poisson([20, 20, 20]), "cg", "jacobi"],
    ["a large Laplacian", poisson([300, 300]), "cg", "amg"],
    ["a negative Laplacian", poisson([300, 300]).scale(-1), "bicgstab", "amg"],
    [
      "strong convection",
      convectionDiffusion([22, 22, 22], { velocity: [200, 99, 50], upwind: true }),
      "bicgstab",
      "jacobi",
    ],
    [
      "a short wave",
      helmholtz([110, 110], { wavenumber: 70, damping: 0.001 }),
      "stationaryIteration",
      "sparseLdl",
    ],
    ["an indefinite matrix", indefinite, "stationaryIteration", "sparseLdl"],
    ["a flat flow", convectionDiffusion([60, 60]), "stationaryIteration", "sparseLu"],
  ])("suits %s, and its call repeats it", (_, A, method, preconditioner) => {
    const b = randomArray(A.rows, 1);
    const { plan, x } = expectSolved(A, b);
    expect(plan).toMatchObject({ method, preconditioner });
    const scope = { ...krylov, ...preconditioners, A, b };
    const repeated = new Function(...Object.keys(scope), `return ${plan.call}`)(
      ...Object.values(scope),
    );
    expect(distance(repeated.x, x)).toBe(0);
  });

  it("moves on early, and says why", () => {
    const { attempts, iterations } = expectSolved(solid, randomArray(solid.rows, 1));
    expect(attempts[0]).toMatchObject({
      method: "cg",
      reason: expect.stringContaining("not positive definite"),
    });
    expect(iterations).toBeLessThan(100);
  });

  it.each([
    [poisson([20, 20]), "cg"],
    [shifted(poisson([20, 20]), -1), "minres"],
    [convectionDiffusion([20, 20]), "idrs"],
    [helmholtz([20, 20]), "idrs"],
  ])("finds a method for operator %#, which has no entries", (A, method) => {
    const b = A.multiply(randomArray(400, 1));
    expect(expectSolved(A, b, {}, withoutEntries(A)).plan.method).toBe(method);
  });

  it("uses the caller's preconditioner, with cg only if that is Hermitian", () => {
    const A = poisson([20, 20]);
    const planWith = (preconditioner) => expectSolved(A, rowSums(A), { preconditioner }).plan.call;
    expect(planWith(preconditioners.ssor(A))).toBe("cg(A, b, { preconditioner: M })");
    expect(planWith(preconditioners.sor(A))).toMatch(/^gmres/);
    expect(planWith("none")).toBe("cg(A, b)");
  });
});

describe("the usual contract", () => {
  it("takes dense matrices, complex vectors, any scale, a zero b and an exact guess", () => {
    expect([
      ...solve(
        DenseMatrix.fromRows([
          [0, 2],
          [1, 1],
        ]),
        [4, 3],
      ).x,
    ]).toEqual([expect.closeTo(1), expect.closeTo(2)]);
    const A = convectionDiffusion([9, 9]);
    expectSolved(A, new ComplexVector(randomArray(162, 1)));
    for (const scale of [2 ** -600, 2 ** 600])
      expectSolved(A.scale(scale), rowSums(A.scale(scale)));
    expect(solve(A, new Float64Array(81))).toMatchObject({ converged: true, iterations: 0 });
    expect(solve(poisson([3]), [0, 0, 4], { x0: [1, 2, 3] })).toMatchObject({
      converged: true,
      iterations: 0,
    });
    expect(solve(SparseMatrix.identity(0), []).converged).toBe(true);
  });

  it("counts steps and limits across attempts", () => {
    const A = solid;
    const b = randomArray(A.rows, 1);
    const seen = [];
    const { iterations, attempts } = solve(A, b, {
      onIteration: ({ iteration }) => seen.push(iteration),
    });
    expect(attempts.length).toBeGreaterThan(1);
    expect(seen).toEqual(Array.from({ length: iterations }, (_, k) => k + 1));
    expect(solve(A, b, { maxIterations: iterations - 2 })).toMatchObject({
      status: "max-iterations",
      iterations: iterations - 2,
    });
    expect(solve(A, b, { onIteration: () => "stop" })).toMatchObject({
      status: "stopped",
      iterations: 1,
    });
    expect(solve(A, b, { timeLimit: 0 })).toMatchObject({
      status: "time-limit",
      relativeResidual: 1,
    });
  });

  it.each([
    [[1, 2], {}, "b: expected length 3"],
    [[1, 2, NaN], {}, "b[2]"],
    [[1, 2, 3], { tol: 1 }, 'unknown option "tol"'],
    [[1, 2, 3], { rtol: -1 }, "rtol: expected"],
    [[1, 2, 3], { maxMemory: 0 }, "maxMemory: expected"],
    [[1, 2, 3], { preconditioner: "ilu0" }, "preconditioner: expected"],
  ])("refuses %j with %j", (b, options, message) => {
    expect(() => solve(poisson([3]), b, options)).toThrow(message);
  });
});

describe("failure names its cause", () => {
  it("a structurally singular matrix", () => {
    expectFailure(SparseMatrix.fromDiagonal([1, 0, 1]), [1, 1, 1], /structurally singular.*row 1/);
    const A = SparseMatrix.fromDense([
      [1, 1, 1],
      [1, 0, 0],
      [2, 0, 0],
    ]);
    expectFailure(A, [1, 1, 1], /structurally singular, of rank at most 2/);
    expectSolved(A, rowSums(A));
  });

  it.each([[[40]], [[30, 30]], [[24, 24, 24]]])(
    "an inconsistent system on the grid %j",
    (shape) => {
      const A = neumann(shape);
      const b = randomArray(A.rows, 1);
      expectSolved(A, A.multiply(b));
      expectFailure(A, b, /singular.*inconsistent/);
      const disguised = SparseMatrix.fromDiagonal(b.map((value) => 2 + value)).multiply(A);
      expect(expectFailure(disguised, b, /singular.*inconsistent/).iterations).toBeLessThan(1000);
    },
  );

  it("a tolerance beyond double precision", () => {
    const A = poisson([20, 20, 20]);
    expectFailure(A, randomArray(A.rows, 1), /double precision/, { rtol: 1e-20 });
  });

  it("an exhausted budget", () => {
    // Its eigenvalues surround the origin, which no iteration survives without a preconditioner.
    const rows = Array.from({ length: 12100 }, (_, i) => (i + 5000) % 12100);
    const A = poisson([110, 110]).permute(
      rows,
      rows.toSorted((i, j) => i - j),
    );
    const b = randomArray(A.rows, 1);
    const { attempts } = expectFailure(A, b, /memory budget.*4 MB/, { maxMemory: 4e6 });
    expect(attempts).toContainEqual(
      expect.objectContaining({ method: "stationaryIteration", outcome: "over-budget" }),
    );
    expectSolved(A, b);
    expect(() => solve(A, b, { maxMemory: 1000 })).toThrow(MemoryError);
  });
});

it("a prepared solver keeps its plan, survives a bad b, and factors once that pays", () => {
  const A = neumann([18, 18, 18]);
  const solver = solve.prepare(A);
  expect(solver.solve(randomArray(A.rows, 1)).converged).toBe(false);
  const plans = Array.from({ length: 20 }, (_, seed) => {
    const b = A.multiply(randomArray(A.rows, seed));
    const { x, plan, attempts } = solver.solve(b, { rtol: 1e-10 });
    expect(trueResidual(A, x, b)).toBeLessThan(1.001e-10);
    expect(attempts).toHaveLength(1);
    return plan.preconditioner;
  });
  expect([plans[0], plans[1], plans[19]]).toEqual(["jacobi", "jacobi", "sparseCholesky"]);
});

sharedSuite("the collection", () => {
  it("is solved with no options, for each kind of right-hand side", async () => {
    const files = readdirSync(sharedPath("matrices")).filter((file) =>
      /(?<!_b)\.mtx\.gz$/.test(file),
    );
    expect(files.length).toBeGreaterThan(0);
    for (const file of files) {
      const A = await readMatrix(sharedPath("matrices", file));
      expectSolved(A, rowSums(A));
      expectSolved(A, A.multiply(randomArray(A.cols, 1)));
      const own = sharedPath("matrices", file.replace(".mtx", "_b.mtx"));
      if (existsSync(own)) expectSolved(A, await readVector(own));
    }
  });
});
