import { distance, plainNorm } from "@favard/testing";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  cholesky,
  DenseMatrix,
  dot,
  FactorizationError,
  givens,
  householder,
  lu,
  qr,
  rotate,
} from "../../src/index";
import { abs, mul, sub } from "../../src/internal-data";
import { fields, randomDense, randomVector, seeds } from "../generators";

const order = fc.nat(9);
const gap = (A, B) => distance(A.data, B.data);

describe.each(fields)("%s factorisations", (field) => {
  it("LU gives back the permuted matrix, and solves", () => {
    const property = (n, seed) => {
      const A = randomDense(n, n, field, seed);
      const { L, U, permutation, solve } = lu(A);
      const rows = A.toRows();
      expect(
        gap(L.multiply(U), DenseMatrix.fromRows([...permutation].map((i) => rows[i]))),
      ).toBeLessThan(1e-13);
      const b = randomVector(n, "complex", seed + 1);
      expect(distance(A.multiply(solve(b)), b)).toBeLessThanOrEqual(1e-13 * plainNorm(solve(b)));
    };
    fc.assert(fc.property(order, seeds, property));
  });

  it("Cholesky gives back the matrix, and solves", () => {
    const property = (n, seed) => {
      const B = randomDense(n + 5, n, field, seed);
      const A = B.adjoint().multiply(B);
      const { L, solve } = cholesky(A);
      expect(gap(L.multiply(L.adjoint()), A)).toBeLessThan(1e-13);
      expect(gap(solve(A), DenseMatrix.identity(n, field))).toBeLessThan(1e-11);
    };
    fc.assert(fc.property(order, seeds, property));
  });

  it("QR has an orthonormal Q, and gives back the matrix", () => {
    const property = (m, n, seed) => {
      const A = randomDense(m, n, field, seed);
      const { Q, R } = qr(A);
      expect(gap(Q.multiply(R), A)).toBeLessThan(1e-13);
      expect(gap(Q.adjoint().multiply(Q), DenseMatrix.identity(Q.cols, field))).toBeLessThan(1e-14);
    };
    fc.assert(fc.property(order, order, seeds, property));
  });

  it.each([1, 2 ** -600, 2 ** 600])(
    "rotations and reflections make zeros at the scale %d",
    (scale) => {
      const X = randomDense(3, 1, field, 3);
      X.data.set(X.data.map((value) => value * scale));
      const [a, b] = [X.get(0, 0), X.get(1, 0)];
      const [first, second] = rotate(givens(a, b), a, b);
      expect(abs(first) / Math.hypot(abs(a), abs(b))).toBeCloseTo(1, 14);
      expect(abs(second) / scale).toBeLessThan(1e-15);
      const { v, tau, beta } = householder(X.column(0));
      const V = DenseMatrix.fromColumns([v]);
      for (const [i, expected] of [beta, 0, 0].entries()) {
        const reflected = sub(X.get(i, 0), mul(mul(tau, dot(v, X.column(0))), V.get(i, 0)));
        expect(abs(sub(reflected, expected)) / scale).toBeLessThan(1e-15);
      }
    },
  );
});

it("fits a line by least squares", () => {
  const fit = qr(
    DenseMatrix.fromRows([
      [1, 0],
      [1, 1],
      [1, 2],
    ]),
  ).solve([0, 2, 1]);
  expect(distance(fit, [0.5, 0.5])).toBeLessThan(1e-15);
});

it("names singular and indefinite matrices", () => {
  expect(() =>
    lu(
      DenseMatrix.fromRows([
        [1, 2],
        [2, 4],
      ]),
    ).solve([1, 1]),
  ).toThrow(FactorizationError);
  expect(() =>
    cholesky(
      DenseMatrix.fromRows([
        [1, 2],
        [2, 1],
      ]),
    ),
  ).toThrow("not positive definite");
});
