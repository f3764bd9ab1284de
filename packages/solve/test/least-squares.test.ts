import { DenseMatrix, qr, SparseMatrix } from "@favard/kernels";
import { distance, plainNorm, randomArray } from "@favard/testing";
import { expect, it } from "vitest";
import { solve } from "../src/index";

it("fits a tall system, and takes the shortest solution of a wide one", () => {
  const tall = solve(SparseMatrix.fromDense([[1], [1]]), [1, 3]);
  expect(tall).toMatchObject({
    converged: true,
    criterion: "normal-equations",
    plan: { method: "lsmr" },
  });
  const wide = solve.prepare(DenseMatrix.fromRows([[1, 2]])).solve([5]);
  expect(wide).toMatchObject({ converged: true, criterion: "residual", plan: { method: "lsqr" } });
  expect(distance([...tall.x, ...wide.x], [2, 1, 2])).toBeLessThan(1e-14);
});

it("scales columns of very different sizes", () => {
  const A = DenseMatrix.zeros(150, 60);
  A.data.set(randomArray(9000, 1).map((value, k) => value * 10 ** (Math.floor(k / 150) / 10)));
  const b = randomArray(150, 2);
  const { x, converged, attempts, history, iterations } = solve(SparseMatrix.fromDense(A), b);
  expect([converged, attempts.at(-1).preconditioner, history.length]).toEqual([
    true,
    "column scaling",
    iterations + 1,
  ]);
  expect(distance(x, qr(A).solve(b)) / plainNorm(x)).toBeLessThan(1e-6);
});
