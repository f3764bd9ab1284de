import { singularValues } from "@favard/eigen";
import { convectionDiffusion, poisson } from "@favard/gallery";
import { DenseMatrix, lu, SparseMatrix } from "@favard/kernels";
import { wrap } from "@favard/kernels/internal-data";
import { ilu0, jacobi } from "@favard/preconditioners";
import { distance, plainNorm } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { blockCg, blockCraig, cg, globalCraig } from "../../../src/index";
import { expectHonest, expectSolved, randomRhs, twisted } from "../../contract";
import { fields, randomColumns, sum } from "../../structures";

const columnsOf = (B) => Array.from({ length: B.cols }, (_, j) => B.column(j));
const matrixOf = ({ solutions }) => DenseMatrix.fromColumns(solutions.map(({ x }) => x));
const METHODS = Object.entries({ globalCraig, blockCraig });

/** `count` copies of `A` down the diagonal. */
function repeated(A, count) {
  const zeros = (blocks) => Array(blocks * A.cols).fill(0);
  const rows = A.toDense().toRows();
  const copies = Array.from({ length: count }, (_, k) =>
    rows.map((row) => [...zeros(k), ...row, ...zeros(count - 1 - k)]),
  );
  return SparseMatrix.fromDense(copies.flat());
}

describe.each(fields)("%s", (field) => {
  const lift = (A) => (field === "real" ? A : twisted(A));
  const A = lift(convectionDiffusion([8, 8]));
  const B = randomColumns(64, 5, field);
  const steps = (maxIterations) => ({ maxIterations, rtol: 0 });

  it("globalCraig is CG on A Aᴴ for all the columns as one vector", () => {
    const big = repeated(A, 5);
    // Equal norms, since the driver scales each column by its own.
    const columns = columnsOf(B).map((b) =>
      SparseMatrix.identity(64)
        .scale(1.2 / plainNorm(b))
        .multiply(b),
    );
    const stacked = wrap(DenseMatrix.fromColumns(columns).data, field);
    for (const k of [1, 2, 9]) {
      const expected = big.adjoint().multiply(cg(big.multiply(big.adjoint()), stacked, steps(k)).x);
      const { data } = matrixOf(globalCraig(A, columns, steps(k)));
      expect(distance(wrap(data, field), expected)).toBeLessThan(1e-12);
    }
  });

  it("blockCraig is block CG on A Aᴴ", () => {
    for (const k of [1, 2, 6]) {
      const expected = A.adjoint()
        .toDense()
        .multiply(matrixOf(blockCg(A.multiply(A.adjoint()), B, steps(k))));
      expect(distance(matrixOf(blockCraig(A, B, steps(k))), expected)).toBeLessThan(1e-11);
    }
  });

  describe.each(METHODS)("%s", (_, solver) => {
    it("estimates the residual of each column, and counts two products for each", () => {
      for (const preconditioner of [undefined, ilu0(A)]) {
        const [early, late] = [4, 5].map((k) => solver(A, B, { ...steps(k), preconditioner }));
        for (const [j, { history }] of late.solutions.entries())
          expect(history[4] / early.solutions[j].residualNorm).toBeCloseTo(1, 9);
        expect(late.matvecs - early.matvecs).toBe(10);
      }
    });

    it("takes equal, zero and tiny columns", () => {
      const [b, other] = columnsOf(B);
      const tiny = SparseMatrix.identity(64)
        .scale(2 ** -600)
        .multiply(other);
      const { solutions } = solver(A, [b, b, new Float64Array(64), tiny]);
      for (const [j, rhs] of [
        [0, b],
        [1, b],
        [3, tiny],
      ])
        expectSolved(A, rhs, solutions[j]);
      expect(plainNorm(solutions[2].x)).toBe(0);
    });

    it("reduces the error at least as fast as Chebyshev's polynomial for the squared condition", () => {
      const [X, sigma] = [lu(A.toDense()).solve(B), singularValues(A.toDense())];
      const square = (sigma[0] / sigma[63]) ** 2;
      for (const k of [5, 20, 40]) {
        const chebyshev = Math.cosh(k * Math.acosh((square + 1) / (square - 1)));
        expect(distance(matrixOf(solver(A, B, steps(k))), X)).toBeLessThan(
          plainNorm(X) / chebyshev,
        );
      }
    });
  });

  it("blockCraig ends once the block fills the space, however wide it is", () => {
    for (const [n, width] of [
      [1, 3],
      [7, 3],
      [12, 4],
      [10, 9],
      [6, 30],
    ]) {
      const { converged, iterations } = blockCraig(
        lift(convectionDiffusion([n])),
        randomColumns(n, width, field),
      );
      expect([converged, iterations <= Math.ceil(n / width) + 1]).toEqual([true, true]);
    }
  });

  describe("a skew-Hermitian matrix", () => {
    const S = lift(convectionDiffusion([64], { coefficient: 0, velocity: [130] }));

    it("needs no adjoint", () => {
      const operator = { rows: 64, cols: 64, field, apply: (x, y) => S.apply(x, y) };
      for (const preconditioner of [undefined, jacobi(A)]) {
        const result = globalCraig(operator, B, { skewHermitian: true, preconditioner });
        for (const [j, b] of columnsOf(B).entries()) expectSolved(S, b, result.solutions[j]);
        expect(result.iterations).toBe(globalCraig(S, B, { preconditioner }).iterations);
      }
      expect(() => globalCraig(operator, B)).toThrow("applyAdjoint");
    });

    it("is named if it is not one", () => {
      for (const wrong of [A, sum(S, poisson([64]).scale(1e-4))])
        expect(() => globalCraig(wrong, B, { skewHermitian: true })).toThrow(
          "A: expected a skew-Hermitian operator",
        );
    });

    it("of odd order is singular, and is not called solved", () => {
      const [odd, b] = [
        lift(convectionDiffusion([9], { coefficient: 0, velocity: [20] })),
        randomRhs(9, field),
      ];
      const [result] = globalCraig(odd, [b], { skewHermitian: true }).solutions;
      expect(result.converged).toBe(false);
      expectHonest(odd, b, result);
    });
  });
});

it.each(METHODS)("%s can raise the residual, against Gu and Qian's Theorem 4", (_, solver) => {
  const [{ history }] = solver(SparseMatrix.fromDiagonal([1, 10]), [[10, 1]], {
    maxIterations: 1,
  }).solutions;
  expect(history[1] / history[0]).toBeCloseTo(4.95, 10);
});
