import { poisson } from "@favard/gallery";
import { FactorizationError, matrixProperties, SparseMatrix } from "@favard/kernels";
import { cg, solvers } from "@favard/krylov";
import { ic0, preconditioners } from "@favard/preconditioners";
import { trueResidual } from "@favard/testing";
import { expect, it } from "vitest";
import { solve } from "../src/index";

const sines = (n) => Float64Array.from({ length: n }, (_, k) => Math.sin(k + 1));

it("takes an entry of rounding with no mirror for symmetric, in every package", () => {
  const n = 20 ** 3;
  const stray = { rows: n, cols: n, rowIndices: [n - 1], colIndices: [5], values: [1e-16] };
  const A = poisson([20, 20, 20]).add(SparseMatrix.fromTriplets(stray));
  const b = sines(n);
  expect(matrixProperties(A).symmetry).toBe("symmetric");
  expect(cg(A, b, { preconditioner: ic0(A) }).converged).toBe(true);
  const { x, converged } = solve(A, b);
  expect(converged).toBe(true);
  expect(trueResidual(A, x, b)).toBeLessThan(1e-8 * Math.sqrt(n));
});

it.each([
  ["an iteration", poisson([30, 30, 30])],
  ["a factorisation", poisson([5, 5])],
  ["least squares", SparseMatrix.fromBlocks([[poisson([5, 5])], [SparseMatrix.identity(25)]])],
])("hands the caller's error back at once from %s, whatever its class", (_, A) => {
  const error = new FactorizationError("mine", 0);
  let calls = 0;
  const onIteration = () => {
    calls++;
    throw error;
  };
  expect(() => solve(A, sines(A.rows), { onIteration })).toThrow(error);
  expect(calls).toBe(1);
});

it("gives a plan as data that repeats the solve", () => {
  const A = poisson([30, 30, 30]);
  const b = sines(A.rows);
  const { x, plan, cause } = solve(A, b);
  expect([plan.kind, cause]).toEqual(["iterative", undefined]);
  const { method, preconditioner, options } = JSON.parse(JSON.stringify(plan));
  const M = preconditioners[preconditioner].build(A, options.preconditioner);
  expect(solvers[method].solver(A, b, { ...options.method, preconditioner: M }).x).toEqual(x);
  expect(solve(poisson([50]), sines(50)).plan).toMatchObject({
    kind: "direct",
    preconditioner: "sparseCholesky",
  });
});

it("gives the cause as a code", () => {
  const singular = [
    [1, 2],
    [2, 4],
  ];
  expect(solve(singular, [1, 0]).cause).toBe("inconsistent");
  const A = poisson([30, 30, 30]);
  expect(solve(A, sines(A.rows), { maxIterations: 1 }).cause).toBe("max-iterations");
  expect(solve(poisson([50]), sines(50), { rtol: 1e-30 }).cause).toBe("rounding");
});
