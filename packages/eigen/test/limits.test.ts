import { randomArray } from "@favard/testing";
import { expect, it } from "vitest";
import { ConvergenceError, eigen, schur, svd } from "../src";
import { iterateToSchur } from "../src/dense/qr-iteration";
import { diagonalizeCs } from "../src/orthogonal/cs-iteration";
import { iterateTridiagonal } from "../src/tridiagonal/qr-iteration";
import { build, diagonal, FIELDS, gap, orthogonalityLoss, similar } from "./matrices";

it.each(FIELDS)("exact ties and wild scales do not stall a %s iteration", (field) => {
  for (let seed = 0; seed < 150; seed++) {
    const n = 2 + (seed % 9);
    const r = randomArray(n * n, seed);
    const A = build(
      n,
      field,
      (i, j) => Math.round(0.8 * r[i + j * n]) * (seed % 2 ? 1 : 10 ** (40 * r[j + i * n])),
    );
    const { Q, T } = schur(A, { select: (_, k) => k % 2 === 1 });
    expect(gap(similar(Q, T), A) + orthogonalityLoss(Q), `${seed}`).toBeLessThan(1e-13);
    const { values, vectors } = eigen(A);
    expect(
      gap(A.multiply(vectors), vectors.multiply(diagonal(values.toArray(), "complex")), A),
      `${seed}`,
    ).toBeLessThan(1e-13);
    const { U, values: singular, V } = svd(A);
    expect(gap(U.multiply(diagonal(singular)).multiply(V.adjoint()), A), `${seed}`).toBeLessThan(
      1e-13,
    );
  }
});

it("an iteration that cannot converge stops and says so", () => {
  // The public functions refuse NaN, so it is handed to the iterations themselves.
  const poison = (n) => new Float64Array(n).fill(NaN);
  for (const field of FIELDS)
    expect(() => iterateToSchur(build(3, field, () => NaN))).toThrow(ConvergenceError);
  expect(() => iterateTridiagonal(poison(3), poison(2), poison(0))).toThrow(/in 500 iterations/);
  const form = { a: poison(2), b: poison(2), f: poison(1), g: poison(1) };
  expect(() => diagonalizeCs(form, {}, "shifted")).toThrow(ConvergenceError);
});
