import { diffusion, helmholtz, poisson } from "@favard/gallery";
import { FactorizationError, SparseMatrix } from "@favard/kernels";
import { abs, sub } from "@favard/kernels/internal-data";
import { distance } from "@favard/testing";
import { expect, it } from "vitest";
import { ic0, ilu0, jacobi } from "../src/index";
import { hermitian, modelOf, skew, wide } from "./matrices";

/** The largest difference between `M` and `A` on the pattern of `A`. */
function misfit(preconditioner, A) {
  const M = modelOf(preconditioner);
  let worst = 0;
  for (let i = 0; i < A.rows; i++) {
    for (const j of A.colIndices.subarray(A.rowPointers[i], A.rowPointers[i + 1])) {
      worst = Math.max(worst, abs(sub(M.get(i, j), A.get(i, j))));
    }
  }
  return worst;
}

it.each([
  ["ilu0, real", ilu0, wide.add(skew)],
  ["ilu0, complex", ilu0, hermitian.add(helmholtz([6, 5], { damping: 1 }))],
  ["ic0, real", ic0, wide.add(diffusion([6, 5]))],
  ["ic0, complex", ic0, hermitian],
])("%s agrees with A on its pattern", (_, build, A) => {
  expect(misfit(build(A), A)).toBeLessThan(1e-12);
});

it("jacobi divides by the diagonal, and reports its size", () => {
  const M = jacobi(
    SparseMatrix.fromDense([
      [2, 1],
      [1, -4],
    ]),
  );
  expect([...M.multiply([1, 1])]).toEqual([0.5, -0.25]);
  expect(M).toMatchObject({ name: "jacobi", nnz: 2, fill: 0.5 });
});

it("names a zero pivot", () => {
  const A = SparseMatrix.fromDense([
    [1, 2, 0],
    [2, 4, 1],
    [0, 1, 3],
  ]);
  expect(() => ilu0(A)).toThrow(new FactorizationError("ilu0: zero pivot in row 1", 1));
  expect(() =>
    jacobi(
      SparseMatrix.fromDense([
        [1, 1],
        [1, 0],
      ]),
    ),
  ).toThrow("row 1");
});

it("ic0 shifts Kershaw's matrix, and says so", () => {
  const A = SparseMatrix.fromDense([
    [3, -2, 0, 2],
    [-2, 3, -2, 0],
    [0, -2, 3, -2],
    [2, 0, -2, 3],
  ]);
  const M = ic0(A);
  expect(M.shift).toBeGreaterThan(0);
  expect(misfit(M, A.add(SparseMatrix.identity(4).scale(3 * M.shift)))).toBeLessThan(1e-12);
  expect(ic0(poisson([4, 4])).shift).toBe(0);
});

it("ic0 refuses what cannot be positive definite", () => {
  expect(() => ic0(poisson([3]).scale(-1))).toThrow("not positive definite");
  expect(() =>
    ic0(
      SparseMatrix.fromDense([
        [1, 100],
        [100, 1],
      ]),
    ),
  ).toThrow("not positive definite");
  expect(() => ic0(wide.add(skew))).toThrow("symmetric");
});

it("ic0 takes a stored zero that has no mirror", () => {
  const A = poisson([3]).add(
    SparseMatrix.fromTriplets({ rows: 3, cols: 3, rowIndices: [2], colIndices: [0], values: [0] }),
  );
  expect(distance(ic0(A).multiply([0, 0, 4]), [1, 2, 3])).toBeLessThan(1e-14);
});
