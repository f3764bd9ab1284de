import { execFileSync } from "node:child_process";
import { convectionDiffusion, poisson } from "@favard/gallery";
import { ComplexVector, MemoryError, SparseMatrix } from "@favard/kernels";
import { runtime } from "@favard/kernels/internal-heap";
import { ilu0 } from "@favard/preconditioners";
import { distance, randomArray } from "@favard/testing";
import { expect, it } from "vitest";
import { bicgstab, cg, gmres, minres } from "../../src/index";
import { expectSolved, randomRhs } from "../contract";

const T = poisson([30]);
const b = randomArray(30, 1);

it("says that an unreachable tolerance stagnated", () => {
  const harmonic = Array.from({ length: 400 }, (_, i) => 1 / (i + 1));
  expect(cg(poisson([400]), harmonic, { rtol: 1e-15, maxIterations: 1e5 }).status).toBe(
    "stagnated",
  );
});

it("says that restarted GMRES stalls on a cyclic shift", () => {
  const shift = SparseMatrix.identity(8).permute(
    [7, 0, 1, 2, 3, 4, 5, 6],
    [0, 1, 2, 3, 4, 5, 6, 7],
  );
  const first = [1, 0, 0, 0, 0, 0, 0, 0];
  expect(gmres(shift, first, { restart: 4 })).toMatchObject({
    status: "stagnated",
    residualNorm: 1,
  });
  expect(gmres(shift, first)).toMatchObject({ status: "converged", iterations: 8 });
});

it("tells indefiniteness from breakdown", () => {
  const skew = SparseMatrix.fromDense([
    [0, 2],
    [-2, 0],
  ]);
  expect(cg(T.scale(-1), b).status).toBe("indefinite");
  expect(minres(T, b, { preconditioner: T.scale(-1) }).status).toBe("indefinite");
  expect(bicgstab(skew, [1, 3]).status).toBe("breakdown");
  expect(gmres(skew, [1, 3])).toMatchObject({ converged: true, iterations: 2 });
});

it("accepts an absolute tolerance", () => {
  const { residualNorm, converged } = cg(poisson([20, 20]), randomArray(400, 1), {
    rtol: 0,
    atol: 1e-3,
  });
  expect([converged, residualNorm <= 1e-3, residualNorm > 1e-4]).toEqual([true, true, true]);
});

it("gives a real operator a complex vector one part at a time", () => {
  const operator = {
    rows: 30,
    cols: 30,
    field: "real",
    apply: (x, y) => y.set(T.multiply([...x])),
  };
  const rhs = randomRhs(30, "complex");
  expectSolved(T, rhs, cg(operator, rhs));
  expect(cg(T.scale({ re: 1, im: 0 }), b).x).toBeInstanceOf(ComplexVector);
});

it("refuses a matrix that is not square, or has gained a NaN", () => {
  expect(() => gmres(SparseMatrix.fromDense([[1, 2]]), [1])).toThrow("square");
  const A = poisson([3]);
  A.values[2] = NaN;
  expect(() => cg(A, [1, 1, 1])).toThrow("NaN in row 1, column 0");
});

it("stays usable, and frees its memory, after an operator or callback throws", () => {
  const fail = () => {
    throw new Error("mine");
  };
  const expected = gmres(T, b);
  const { used } = runtime().heap;
  expect(() => gmres({ rows: 30, cols: 30, apply: fail }, b)).toThrow("mine");
  expect(() => cg(T, b, { onIteration: fail })).toThrow("mine");
  expect(runtime().heap.used).toBe(used);
  const prepared = gmres.prepare(T);
  expect(() => prepared.solve(b, { onIteration: fail })).toThrow("mine");
  expect([prepared.solve(b), gmres(T, b)]).toEqual([expected, expected]);
});

it("holds steady memory over 10,000 solves with fresh matrices", () => {
  const { heap } = runtime();
  const before = [heap.used, heap.memory.buffer.byteLength];
  for (let k = 0; k < 10_000; k++) {
    const A = poisson([20 + (k % 11)]);
    gmres(A, b.subarray(0, A.rows), { preconditioner: ilu0(A) });
  }
  expect([heap.used, heap.memory.buffer.byteLength]).toEqual(before);
});

it("may be called inside a preconditioner, even if that grows the memory", () => {
  const A = convectionDiffusion([30], { velocity: [10] });
  function apply(x, y) {
    cg(poisson([200_000]), new Float64Array(200_000), {});
    y.set(cg(T, x, { rtol: 1e-14 }).x);
  }
  const result = gmres(A, b, { preconditioner: { rows: 30, cols: 30, apply } });
  expectSolved(A, b, result);
  expect(distance(result.x, gmres(A, b, { preconditioner: ilu0(T) }).x)).toBeLessThan(1e-9);
});

it("names a problem that is too large for the memory", () => {
  const n = 5e6;
  const operator = { rows: n, cols: n, apply: (x, y) => y.set(x) };
  expect(() => gmres(operator, new Float64Array(n), { restart: 120 })).toThrow(MemoryError);
  expectSolved(T, b, cg(T, b));
});

/** Hashes of some large solves in a fresh process, and the worker threads that it started. */
function solveInProcess(threads, prelude = "") {
  const program = `${prelude}
    const { createHash } = await import("node:crypto");
    const { diffusion, helmholtz } = await import("@favard/gallery");
    const { setThreads } = await import("@favard/kernels");
    const { cg, gmres, idrs } = await import("@favard/krylov");
    const { ilu0 } = await import("@favard/preconditioners");
    let workers = 0;
    process.on("worker", () => workers++);
    setThreads(${threads});
    const hash = createHash("sha256");
    const b = new Float64Array(64000).map((_, i) => Math.sin(i));
    const shuffle = Array.from(b, (_, i) => (i * 7919) % 64000);
    for (const A of [diffusion([40, 40, 40]), helmholtz([40, 40, 40]).permute(shuffle)]) {
      for (const solver of [cg, gmres, idrs]) {
        const { x } = solver(A, b, { maxIterations: 100 });
        hash.update(x.data ?? x);
      }
    }
    // Planes this large are shared between the threads of a triangular solve.
    for (const A of [diffusion([80, 80, 10]), helmholtz([80, 80, 10])]) {
      const { x } = gmres(A, b, { preconditioner: ilu0(A), maxIterations: 20 });
      hash.update(x.data ?? x);
    }
    setImmediate(() => console.log(JSON.stringify({ hash: hash.digest("hex"), workers })));`;
  const options = { timeout: 100_000, encoding: "utf8" };
  return JSON.parse(
    execFileSync(process.execPath, ["--input-type=module", "-e", program], options),
  );
}

it("gives the same bits at any thread count, and lets the process exit", () => {
  const { hash } = solveInProcess(1);
  expect(solveInProcess(2)).toEqual({ hash, workers: 1 });
  expect(solveInProcess(5)).toEqual({ hash, workers: 4 });
  expect(solveInProcess(2, "globalThis.crossOriginIsolated = false;")).toEqual({
    hash,
    workers: 0,
  });
});

it("reorthogonalises by default where classical Gram–Schmidt would stall", () => {
  const n = 100;
  const A = SparseMatrix.fromDiagonal(Array.from({ length: n }, (_, i) => 1e7 ** (i / (n - 1))));
  const options = { restart: n, maxIterations: n, rtol: 1e-7 };
  const solve = (more) => gmres(A, Array(n).fill(1), { ...options, ...more });
  expect(solve({ orthogonalization: "classical" }).converged).toBe(false);
  expect(solve({}).converged).toBe(true);
});
