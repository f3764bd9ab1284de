// Every factorisation is held to a small backward error, recomputed by plain loops.
import { convectionDiffusion, helmholtz, poisson } from "@favard/gallery";
import {
  ComplexVector,
  DenseMatrix,
  FactorizationError,
  lu,
  MemoryError,
  SparseMatrix,
  setThreads,
  startThreads,
} from "@favard/kernels";
import { abs, div, mul } from "@favard/kernels/internal-data";
import { runtime } from "@favard/kernels/internal-heap";
import { distance, doublesOf, plainNorm, randomArray } from "@favard/testing";
import { afterEach, describe, expect, it } from "vitest";
import {
  analyzeFactorization,
  factorize,
  sparseCholesky,
  sparseLdl,
  sparseLu,
  sparseQr,
} from "../src/index";
import { backwardError, randomMatrix, randomVector, scrambled, shuffle } from "./matrices";

const sparse = (n, seed, field) =>
  randomMatrix(n, seed, (_, __, random) => random() < (1 + (seed % 6)) / n, field);
const shifted = (A, shift) => A.add(SparseMatrix.identity(A.rows).scale(shift));
const offDiagonal = (A) => A.add(SparseMatrix.fromDiagonal(A.diagonal()).scale(-1));
const KINDS = [
  ["sparseCholesky", sparseCholesky, (B) => shifted(B.multiply(B.adjoint()), 0.01)],
  ["sparseLdl, Hermitian", sparseLdl, (B) => shifted(B.add(B.adjoint()), 1e-3)],
  ["sparseLdl, symmetric", sparseLdl, (B) => shifted(B.add(B.transpose()), 1e-3)],
  [
    "sparseLu",
    sparseLu,
    (B, seed) =>
      scrambled(B.rows, seed, B.field).add(B).add(SparseMatrix.identity(B.rows).scale(1e-3)),
  ],
  ["sparseQr", sparseQr, (B) => shifted(B, 0.5)],
];
const ORDERINGS = ["auto", "amd", "nested-dissection", "natural"];

afterEach(() => setThreads());

describe.each(["real", "complex"])("on %s matrices", (field) => {
  it.each(KINDS)("%s is backward stable on random patterns", (_, method, make) => {
    for (let seed = 0; seed < 60; seed++) {
      const n = seed < 6 ? seed : 7 * seed;
      const A = make(sparse(n, seed, field), seed);
      const F = method(A, { ordering: seed % 5 === 4 ? shuffle(n, seed) : ORDERINGS[seed % 5] });
      for (const b of [randomVector(n, seed, "real"), randomVector(n, seed, "complex")]) {
        expect(backwardError(A, F.solve(b), b)).toBeLessThan(1e-12);
        expect(backwardError(A.adjoint(), F.solveAdjoint(b), b)).toBeLessThan(1e-12);
        expect(distance(F.multiply(b), F.solve(b))).toBe(0);
      }
    }
  });

  it.each(KINDS)("%s solves for many right-hand sides, and for new values", (_, method, make) => {
    const A = make(sparse(150, 4, field), 4);
    const F = method(A);
    const twice = F.refactor(A.scale(2));
    for (const [count, own] of [
      [0, "real"],
      [1, "real"],
      [9, "real"],
      [11, "complex"],
    ]) {
      const B = count
        ? DenseMatrix.fromColumns(
            Array.from({ length: count }, (_, j) => randomVector(150, j, own)),
          )
        : DenseMatrix.zeros(150, 0);
      const [X, Y] = [F.solve(B), twice.solveAdjoint(B)];
      expect([X.rows, X.cols]).toEqual([150, count]);
      for (let j = 0; j < count; j++) {
        expect(backwardError(A, X.column(j), B.column(j))).toBeLessThan(1e-12);
        expect(backwardError(A.scale(2).adjoint(), Y.column(j), B.column(j))).toBeLessThan(1e-12);
      }
    }
    expect(() => F.refactor(SparseMatrix.identity(150))).toThrow(/the pattern that was analysed/);
    expect(() => F.solve([1])).toThrow(/b: expected length 150/);
  });

  it.each(KINDS)("%s gives the determinant and the condition of a dense LU", (_, method, make) => {
    for (let seed = 1; seed < 12; seed++) {
      const A = make(sparse(5 * seed, seed, field), seed);
      const { U, permutation, solve } = lu(A.toDense());
      let determinant = 1;
      for (let i = 0; i < A.rows; i++) {
        const inversions = permutation.subarray(0, i).filter((row) => row > permutation[i]).length;
        determinant = mul(determinant, mul(U.get(i, i), (-1) ** inversions));
      }
      const F = method(A);
      const { logAbs, sign } = F.logDeterminant();
      const ratio = div(mul(sign, Math.exp(logAbs)), determinant);
      expect(ratio.re ?? ratio).toBeCloseTo(1, 7);
      const oneNorm = (M) =>
        Math.max(
          ...M.transpose()
            .toRows()
            .map((column) => column.reduce((sum, a) => sum + abs(a), 0)),
        );
      const share =
        F.conditionEstimate() / oneNorm(A.toDense()) / oneNorm(solve(DenseMatrix.identity(A.rows)));
      expect(share).toBeGreaterThan(0.25);
      expect(share).toBeLessThan(1 + 1e-6);
    }
  });

  it("solves consistent singular systems with each elimination", () => {
    for (let seed = 1; seed < 40; seed++) {
      const n = 4 * seed;
      const keep = SparseMatrix.fromDiagonal(
        Array.from({ length: n }, (_, i) => Number(i % 5 > 0)),
      );
      const B = shifted(sparse(n, seed, field).scale(0.2), 1);
      const signs = SparseMatrix.fromDiagonal(Array.from({ length: n }, (_, i) => (-1) ** i));
      const links = SparseMatrix.fromDense(
        sparse(n, seed, "real")
          .toDense()
          .toRows()
          .map((row) => row.map((a) => -Math.abs(a))),
      );
      const both = links.add(links.transpose());
      const laplacian = both.add(SparseMatrix.fromDiagonal(both.multiply(Array(n).fill(-1))));
      for (const [method, A] of [
        [sparseCholesky, laplacian],
        [sparseLdl, B.multiply(keep).multiply(signs).multiply(B.adjoint())],
        [sparseLdl, offDiagonal(sparse(n, seed, field).add(sparse(n, seed, field).adjoint()))],
        [sparseLu, B.multiply(keep).multiply(B)],
        [sparseLu, sparse(n, seed, field)],
      ]) {
        const b = A.multiply(randomArray(n, seed));
        expect(backwardError(A, method(A, { zeroPivots: "replace" }).solve(b), b)).toBeLessThan(
          1e-10,
        );
      }
    }
  });
});

it("picks the method from the values, and picks again for new ones", () => {
  const A = poisson([8, 8]);
  const tall = SparseMatrix.fromDense([[1], [2]]);
  const names = [A, shifted(A, -2.1), helmholtz([8, 8]), convectionDiffusion([8, 8]), tall].map(
    (M) => factorize(M).name,
  );
  expect(names).toEqual(["sparseCholesky", "sparseLdl", "sparseLdl", "sparseLu", "sparseQr"]);
  const b = randomArray(64, 1);
  for (const next of [shifted(A, -2.1), convectionDiffusion([8, 8]), A.scale({ re: 1, im: 1 })]) {
    expect(backwardError(next, factorize(A).refactor(next).solve(b), b)).toBeLessThan(1e-14);
  }
});

it.each([
  ["Cholesky", poisson([22, 22, 22])],
  ["LDL", shifted(poisson([20, 20, 20]), -3.1)],
  ["complex LDL", helmholtz([16, 16, 16])],
  ["LU", convectionDiffusion([20, 20, 20], { velocity: [900, 50, 300] })],
  [
    "QR",
    SparseMatrix.fromDense(
      DenseMatrix.fromColumns(Array.from({ length: 400 }, (_, j) => randomArray(500, j))),
    ),
  ],
])("gives the same bits on any number of threads: %s", async (_, A) => {
  const b = A.multiply(randomArray(A.cols, 1));
  const answers = [];
  for (const threads of [1, 2, 5]) {
    setThreads(threads);
    await startThreads();
    answers.push(factorize(A).solve(b));
  }
  expect(backwardError(A, answers[0], b)).toBeLessThan(1e-12);
  expect(answers.map((x) => distance(x, answers[0]))).toEqual([0, 0, 0]);
});

it.each([sparseCholesky, sparseLdl, sparseLu])(
  "factors in single precision, to seven digits",
  (method) => {
    const A = poisson([14, 14, 14]).scale(1e100);
    const b = randomArray(A.rows, 1);
    const error = backwardError(A, method(A, { precision: "single" }).solve(b), b);
    expect([error > 1e-10, error < 1e-6]).toEqual([true, true]);
    expect(() => method(helmholtz([3]), { precision: "single" })).toThrow(/precision|Hermitian/);
  },
);

it("refuses a factor past maxMemory or the heap before computing it", () => {
  for (const A of [
    poisson([20, 20, 20]),
    convectionDiffusion([60, 60]),
    poisson([30, 30]).multiply(
      SparseMatrix.fromDense(DenseMatrix.identity(900).slice(0, 900, 0, 800)),
    ),
  ]) {
    const { memory, nnz } = analyzeFactorization(A);
    expect(factorize(A).nnz).toBe(nnz);
    // So little room may leave only fronts, which store some zeros too.
    expect(factorize(A, { maxMemory: memory }).nnz).toBeLessThan(1.3 * nnz);
    expect(() => factorize(A, { maxMemory: memory - 1 })).toThrow(/the factors need/);
  }
  expect(() => sparseCholesky(poisson([70, 70, 70]), { ordering: "natural" })).toThrow(MemoryError);
});

it("answers for the matrix as it was, after other factors have pushed it out of the heap", () => {
  const A = poisson([24, 24, 24]);
  const b = randomArray(A.rows, 1);
  const first = factorize(A);
  const x = first.solve(b);
  const before = runtime().heap.used;
  for (let k = 0; k < 16; k++) first.refactor(A.scale(k + 2));
  expect(runtime().heap.used - before).toBeLessThan(6 * 8 * first.nnz);
  A.values.fill(1);
  expect(distance(first.solve(b), x)).toBe(0);
  expect(plainNorm(doublesOf(x))).toBeGreaterThan(0);
});

it.each([sparseLdl, sparseLu])(
  "keeps the factor sparse beside a dense row and column",
  (method) => {
    const n = 20_000;
    const indices = Array.from({ length: n }, (_, i) => i);
    const row = SparseMatrix.fromTriplets({
      rows: n,
      cols: n,
      rowIndices: indices.map(() => 7),
      colIndices: indices,
      values: indices.map(() => 1),
    });
    const A = poisson([n]).add(row).add(row.transpose());
    const b = randomArray(n, 1);
    const F = method(A);
    expect(F.nnz).toBeLessThan(20 * n);
    expect(backwardError(A, F.solve(b), b)).toBeLessThan(1e-12);
  },
);

it("names what is wrong with a call", () => {
  expect(() => factorize(poisson([3]), { tol: 1 })).toThrow(/unknown option "tol"/);
  expect(() => factorize(poisson([3]), { ordering: [0, 0, 1] })).toThrow(/ordering/);
  expect(() => factorize([[1]])).toThrow(/SparseMatrix/);
  expect(() =>
    factorize(
      SparseMatrix.fromDense([
        [1, 2],
        [3, 6],
      ]),
    ),
  ).toThrow(FactorizationError);
  expect(
    factorize(SparseMatrix.fromDense([[2]])).solve(new ComplexVector(Float64Array.of(2, 4))).data,
  ).toEqual(Float64Array.of(1, 2));
});
