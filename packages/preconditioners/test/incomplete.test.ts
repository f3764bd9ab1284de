import { poisson } from "@favard/gallery";
import { DenseMatrix, SparseMatrix } from "@favard/kernels";
import { cg, gmres } from "@favard/krylov";
import { distance, randomArray } from "@favard/testing";
import { expect, it } from "vitest";
import { fsai, ic0, ict, iluk, ilut, milu, spai } from "../src/index";
import {
  complex,
  denseOf,
  general,
  hermitian,
  modelOf,
  randomMatrix,
  scrambled,
  solveError,
  symmetric,
} from "./matrices";

const full = randomMatrix(30, 1, () => true);
const exact = { dropTolerance: 0, maxFill: Infinity };

it.each([
  ["iluk", (A) => iluk(A, { level: 30 }), [general, complex]],
  ["ilut", (A) => ilut(A, exact), [general, scrambled(50, 1, "complex")]],
  [
    "ilut, by pivoting alone",
    (A) => ilut(A, { ...exact, scaling: "none", pivotThreshold: 1 }),
    [scrambled(50, 2)],
  ],
  ["ict", (A) => ict(A, exact), [symmetric, hermitian]],
  ["fsai", (A) => fsai(A, { pattern: full }), [symmetric, hermitian]],
  ["spai", (A) => spai(A, { pattern: full }), [general, scrambled(30, 1, "complex")]],
])("%s is exact when nothing is dropped", (_, build, matrices) => {
  for (const A of matrices) expect(solveError(A, build(A))).toBeLessThan(1e-12);
});

it("ILU(1) adds two diagonals to the five-point stencil", () => {
  expect(iluk(poisson([9, 7])).nnz).toBe(poisson([9, 7]).nnz + 2 * 8 * 6);
});

it("milu keeps the row sums, and beats ic0 on diffusion", () => {
  const ones = new Float64Array(30).fill(1);
  expect(distance(modelOf(milu(complex)).multiply(ones), complex.multiply(ones))).toBeLessThan(
    1e-11,
  );
  const A = poisson([100, 100]);
  const steps = (build) => cg(A, randomArray(A.rows, 1), { preconditioner: build(A) }).iterations;
  expect(steps(milu)).toBeLessThan(0.6 * steps(ic0));
});

it.each([ilut, ict])("%o keeps to its fill, and gains from more", (build) => {
  const A = poisson([12, 12, 12]);
  const steps = [1.5, 4, 12].map((maxFill) => {
    const M = build(A, { dropTolerance: 0, maxFill });
    expect(M.fill).toBeLessThanOrEqual(maxFill);
    return gmres(A, randomArray(A.rows, 1), { preconditioner: M }).iterations;
  });
  expect(steps[0] > steps[1] && steps[1] > steps[2]).toBe(true);
});

it("ilut gets past a zero pivot, and says how", () => {
  const A = SparseMatrix.fromDense([
    [1, 2, 0],
    [2, 4, 1],
    [0, 1, 3],
  ]);
  expect(solveError(A, ilut(A))).toBeLessThan(1e-14);
  const M = ilut(A, { scaling: "none", ordering: "natural", pivotThreshold: 0 });
  expect(M.replacedPivots).toBe(1);
  expect(gmres(A, [1, 2, 3], { preconditioner: M }).converged).toBe(true);
  expect(() =>
    ilut(
      SparseMatrix.fromDense([
        [1, 1],
        [0, 0],
      ]),
    ),
  ).toThrow("structurally singular");
});

it("ict shifts an indefinite matrix, or refuses it", () => {
  expect(
    ict(
      SparseMatrix.fromDense([
        [1, 1.1],
        [1.1, 1],
      ]),
    ).shift,
  ).toBe(0.125);
  expect(() =>
    ict(
      SparseMatrix.fromDense([
        [1, 9],
        [9, 1],
      ]),
    ),
  ).toThrow("not positive definite");
  expect(() =>
    fsai(
      SparseMatrix.fromDense([
        [1, 9],
        [9, 1],
      ]),
    ),
  ).toThrow("around row 1");
});

it("adaptive spai meets its tolerance in every column", () => {
  const product = complex.toDense().multiply(denseOf(spai(complex, { tolerance: 0.05 })));
  for (let j = 0; j < 30; j++) {
    expect(distance(product.column(j), DenseMatrix.identity(30).column(j))).toBeLessThan(0.05);
  }
});
