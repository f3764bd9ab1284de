import { eigenvalues } from "@favard/eigen";
import { convectionDiffusion, helmholtz, poisson } from "@favard/gallery";
import { DenseMatrix, lu, SparseMatrix } from "@favard/kernels";
import { abs, mul, sub } from "@favard/kernels/internal-data";
import { distance, plainNorm } from "@favard/testing";
import { expect, it } from "vitest";
import { eigs, hermitianEigs } from "../../src/index";
import { twisted } from "../contract";

const shifted = (A, shift) => A.add(SparseMatrix.identity(A.rows).scale(mul(-1, shift)));
const inverse = (A) => lu(A.toDense()).solve(DenseMatrix.identity(A.rows));

/** The eigenvalues of the Poisson matrix on a cube, ascending, with their multiplicities. */
function spectrum(n, dimensions) {
  const line = Array.from(
    { length: n },
    (_, k) => 4 * Math.sin((Math.PI * (k + 1)) / (2 * n + 2)) ** 2,
  );
  return dimensions === 1
    ? line
    : spectrum(n, dimensions - 1)
        .flatMap((a) => line.map((b) => a + b))
        .sort((a, b) => a - b);
}

function expectPairs(A, { values, vectors, residualNorms, status }) {
  expect(status).toBe("converged");
  for (let j = 0; j < values.length; j++) {
    const residual = plainNorm(shifted(A, values[j] ?? values.get(j)).multiply(vectors.column(j)));
    expect(
      [plainNorm(vectors.column(j)) - 1, residual - residualNorms[j]]
        .map(Math.abs)
        .every((error) => error < 1e-12),
    ).toBe(true);
    expect(residual).toBeLessThan(2e-9);
  }
}

it.each([
  ["real", poisson([9, 9, 9])],
  ["complex", twisted(poisson([9, 9, 9]))],
])("finds each copy of the multiple eigenvalues of a %s matrix", (_, A) => {
  const exact = spectrum(9, 3);
  const smallest = hermitianEigs(A, { count: 11, which: "smallest-real" });
  expectPairs(A, smallest);
  expect(distance(smallest.values, exact.slice(0, 11))).toBeLessThan(1e-11);
  expect(
    distance(
      smallest.vectors.adjoint().multiply(smallest.vectors).data,
      DenseMatrix.identity(11, A.field).data,
    ),
  ).toBeLessThan(1e-12);
  const largest = eigs(A, { count: 5 });
  expectPairs(A, largest);
  expect(distance(largest.values, exact.toReversed().slice(0, 5))).toBeLessThan(1e-9);
});

it.each([
  ["largest-magnitude", (z) => abs(z)],
  ["smallest-real", (z) => -z.re],
  ["largest-imaginary", (z) => Math.abs(z.im)],
])("finds the %s of a nonsymmetric matrix", (which, score) => {
  const A = convectionDiffusion([12, 11], {
    velocity: [(_, y) => 60 * (y - 0.4), (x) => 50 * (0.5 - x)],
  });
  const result = eigs(A, { count: 4, which });
  expectPairs(A, result);
  const expected = eigenvalues(A.toDense())
    .toArray()
    .map(score)
    .sort((a, b) => b - a);
  expect(distance(result.values.toArray().map(score), expected.slice(0, 4))).toBeLessThan(1e-8);
});

it("finds the eigenvalues nearest a shift", () => {
  const A = poisson([12, 12]);
  const result = hermitianEigs(A, {
    count: 4,
    shift: 2.2,
    shiftedInverse: inverse(shifted(A, 2.2)),
  });
  expectPairs(A, result);
  expect(
    distance(
      result.values,
      spectrum(12, 2)
        .sort((a, b) => Math.abs(a - 2.2) - Math.abs(b - 2.2))
        .slice(0, 4),
    ),
  ).toBeLessThan(1e-11);

  const shift = { re: 4, im: 1 };
  for (const B of [
    convectionDiffusion([9, 8], { velocity: [(_, y) => 30 * (y - 0.4), (x) => 25 * (0.5 - x)] }),
    helmholtz([9, 8]),
  ]) {
    const nearest = eigs(B, { count: 3, shift, shiftedInverse: inverse(shifted(B, shift)) });
    expectPairs(B, nearest);
    const distances = (values) =>
      values
        .toArray()
        .map((z) => abs(sub(z, shift)))
        .sort((a, b) => a - b)
        .slice(0, 3);
    expect(distance(distances(nearest.values), distances(eigenvalues(B.toDense())))).toBeLessThan(
      1e-7,
    );
  }
});

it.each([1, 3, 100])("takes the identity and the zero matrix of order %d", (n) => {
  for (const scale of [0, 1, 2 ** 300]) {
    const { values, converged } = hermitianEigs(SparseMatrix.identity(n).scale(scale));
    expect([converged, values.length]).toEqual([true, Math.min(n, 6)]);
    expect(
      distance(
        values,
        values.map(() => scale),
      ),
    ).toBeLessThanOrEqual(1e-14 * scale);
  }
});

it("says so if it runs out of steps, or the matrix is not as claimed", () => {
  expect(hermitianEigs(poisson([500]), { maxIterations: 40 })).toMatchObject({
    status: "max-iterations",
    iterations: 40,
  });
  const skewed = convectionDiffusion([9, 8]);
  expect(() => hermitianEigs(skewed)).toThrow("A: expected a Hermitian matrix");
  const unprobed = { maxIterations: 2000, structureTolerance: Infinity };
  expect(hermitianEigs(skewed, unprobed).converged).toBe(false);
  expect(hermitianEigs(poisson([9, 8]).add(skewed.scale(1e-15))).converged).toBe(true);
  expect(eigs({ rows: 9, cols: 9, apply: (_, y) => void y.fill(NaN) }).status).toBe("non-finite");
  expect(() => eigs(poisson([5]), { count: 6 })).toThrow("count");
  expect(() => eigs(poisson([5]), { shift: 1 })).toThrow("shiftedInverse");
});
