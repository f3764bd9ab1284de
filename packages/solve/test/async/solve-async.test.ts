import { createHash } from "node:crypto";
import { generate, poisson } from "@favard/gallery";
import { ArgumentRangeError, DenseMatrix, releaseMemory, SparseMatrix } from "@favard/kernels";
import { randomArray, trueResidual } from "@favard/testing";
import { afterAll, expect, it } from "vitest";
import {
  eigenpairs,
  eigenpairsAsync,
  partialSvd,
  partialSvdAsync,
  solve,
  solveAsync,
} from "../../src/index";

const A = poisson([12, 12]);
const b = randomArray(A.rows, 1);
/** Its arrays take several pieces, and it iterates. */
const large = poisson([45, 45, 45]);
const load = randomArray(large.rows, 2);
/** The bits of `x` are compared by a digest, as the difference of two long arrays takes hours to print. */
const essence = ({ x, converged, plan }) => ({
  x: [
    x.constructor,
    x.rows,
    createHash("sha256")
      .update(x.data ?? x)
      .digest("hex"),
  ],
  converged,
  plan,
});

afterAll(releaseMemory);

it.each([
  ["a real system", A, b, {}],
  ["a complex one", generate("helmholtz2d:12"), b, {}],
  [
    "rows and single precision",
    [
      [2, 1],
      [1, 3],
    ],
    Float32Array.of(3, 4),
    {},
  ],
  ["columns", A, DenseMatrix.fromColumns([b, b.toReversed()]), {}],
  ["held unknowns", A, [...b], { fixed: { indices: Uint16Array.of(0, 5), values: [1, 2] } }],
  ["a large one", large, load, { rtol: 1e-4 }],
])("gives what solve gives for %s", async (_, matrix, rhs, options) => {
  expect(essence(await solveAsync(matrix, rhs, options))).toStrictEqual(
    essence(solve(matrix, rhs, options)),
  );
});

it("gives what eigenpairs and partialSvd give", async () => {
  const options = { mass: SparseMatrix.identity(A.rows).scale(2), count: 3, near: 0 };
  const [{ values, vectors }, { left }] = [eigenpairs(A, options), partialSvd(A, { count: 2 })];
  expect(await eigenpairsAsync(A, options)).toMatchObject({ values, vectors });
  expect((await partialSvdAsync(A, { count: 2 })).left).toStrictEqual(left);
});

it("keeps apart many calls at once, though the caller reuses its array", async () => {
  const rhs = new Float64Array(1);
  const calls = Array.from({ length: 20 }, (_, k) => solveAsync([[2]], rhs.fill(2 * k)));
  expect((await Promise.all(calls)).map(({ x }) => x[0])).toEqual([...calls.keys()]);
});

it("rejects with the typed error of the call", async () => {
  const error = await solveAsync(A, [1]).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ArgumentRangeError);
  expect([error.code, error.argument]).toEqual(["FAVARD_ARGUMENT_RANGE", "b"]);
  await expect(solveAsync(A, b, { rtoll: 1 })).rejects.toThrow('unknown option "rtoll"');
  await expect(solveAsync({ rows: 1, cols: 1, apply() {} }, [1])).rejects.toThrow(
    "A: expected a matrix",
  );
  await expect(solveAsync(A, b, { onIteration() {} })).rejects.toThrow("onProgress");
  await expect(solveAsync(A, b, { signal: new AbortController() })).rejects.toThrow("AbortSignal");
});

it.each(["setup", "iterating"])("aborts during %s, and works afterwards", async (stage) => {
  const controller = new AbortController();
  const stages = [];
  function onProgress(progress) {
    stages.push(progress.stage);
    if (progress.stage === stage) controller.abort("enough");
  }
  await expect(solveAsync(large, load, { signal: controller.signal, onProgress })).rejects.toBe(
    "enough",
  );
  await expect(solveAsync(A, b, { signal: controller.signal })).rejects.toBe("enough");
  expect((await solveAsync(A, b)).converged).toBe(true);
  expect(stages).toEqual([...new Set(["setup", stage])]);
});

it("stops if the listener throws", async () => {
  await expect(solveAsync(A, b, { onProgress: () => JSON.parse("{") })).rejects.toThrow(
    SyntaxError,
  );
});

it("keeps a prepared solver's newest matrix through aborts and releases", async () => {
  const solver = solveAsync.prepare(A);
  const B = A.add(SparseMatrix.identity(A.rows));
  async function expectToSolve(matrix) {
    expect(trueResidual(matrix, (await solver.solve(b)).x, b)).toBeLessThan(1e-8);
  }
  await Promise.all([expectToSolve(A), solver.update(B), expectToSolve(B)]);
  await expect(solver.update(SparseMatrix.identity(A.rows + 1))).rejects.toThrow("as before");
  const controller = new AbortController();
  const { signal } = controller;
  const calls = [
    solver.solve(b, { signal, onProgress: () => controller.abort() }),
    solver.solve(b, { signal }),
    expectToSolve(B),
  ];
  expect((await Promise.allSettled(calls)).map(({ status }) => status)).toEqual([
    "rejected",
    "rejected",
    "fulfilled",
  ]);
  for (const release of [solver.release, releaseMemory]) {
    await release();
    await expectToSolve(B);
  }
});
