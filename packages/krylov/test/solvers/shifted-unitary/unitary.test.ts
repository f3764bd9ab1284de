import { unitaryHessenberg } from "@favard/eigen";
import {
  circleProblem,
  clusteredUnitaryProblem,
  overlapProblem,
  pentadiagonalUnitary,
  poisson,
} from "@favard/gallery";
import { ComplexVector, SparseMatrix } from "@favard/kernels";
import { abs } from "@favard/kernels/internal-data";
import { distance } from "@favard/testing";
import { describe, expect, it } from "vitest";
import {
  arnoldi,
  fom,
  gmres,
  isometricArnoldi,
  orthogonalityLoss,
  shumr,
  sumr,
  suom,
  unitaryArnoldi,
} from "../../../src/index";
import { expectHonest, expectSolved, randomRhs } from "../../contract";
import { cyclicShift, fields, randomUnitary, shifted, sum } from "../../structures";

const PAIRS = [
  ["sumr", sumr, gmres],
  ["shumr", shumr, gmres],
  ["suom", suom, fom],
];
const unitVector = (n) => new Float64Array(n).fill(1, 0, 1);

/** The unitary Hessenberg matrix with these Schur parameters and a last one of −1. */
function withSchurParameters(gamma) {
  return sum(unitaryHessenberg({ gamma: ComplexVector.from([...gamma, -1]) }).toDense());
}

function expectSameIterates(short, long, V, b, scalars, counts) {
  for (const maxIterations of counts) {
    const expected = long(shifted(V, scalars), b, { maxIterations, restart: Infinity });
    const { x, history } = short(V, b, { ...scalars, maxIterations });
    expect(distance(x, expected.x)).toBeLessThan(1e-9);
    expect(distance(history, expected.history)).toBeLessThan(1e-9 * Math.max(...history));
  }
}

describe.each(fields)("%s", (field) => {
  const [V, b] = [randomUnitary(60, field), randomRhs(60, field)];

  it.each(PAIRS)("%s has the iterates of the long recurrence", (_, short, long) => {
    for (const scalars of [
      { shift: 1.3 },
      { shift: -0.4, scale: 2 },
      { shift: { re: 1, im: 1 }, scale: { re: 0.3, im: -0.8 } },
    ]) {
      expectSameIterates(short, long, V, b, scalars, [1, 2, 3, 10, 25]);
      expectSolved(shifted(V, scalars), b, short(V, b, scalars));
    }
  });

  it.each([isometricArnoldi, unitaryArnoldi])("%o gives the basis of Arnoldi", (process) => {
    const [basis, expected] = [process(V, b).extend(25), arnoldi(V, b).extend(25)];
    expect(distance(basis.V, expected.V)).toBeLessThan(1e-10);
    expect(distance(basis.H, expected.H)).toBeLessThan(1e-10);
  });

  it("factors H into two bidiagonal matrices", () => {
    const { H, L, U } = unitaryArnoldi(V, b).extend(8);
    expect(distance(H.multiply(U), L)).toBeLessThan(1e-12);
    expect([sum(L).nnz, sum(U).nnz]).toEqual([16, 15]);
  });
});

it("gives back the Schur parameters, and stops in an invariant space", () => {
  const gamma = [0.5, { re: -0.3, im: 0.4 }, 0, { re: 0, im: 0.9 }, 0.1];
  const basis = isometricArnoldi(withSchurParameters(gamma), unitVector(6)).extend(10);
  expect(basis).toMatchObject({ steps: 6, status: "invariant" });
  expect(distance(basis.gamma, ComplexVector.from([...gamma, -1]))).toBeLessThan(1e-14);
  expect(distance(basis.sigma, [...gamma.map((g) => Math.sqrt(1 - abs(g) ** 2)), 0])).toBeLessThan(
    1e-14,
  );
});

describe.each(PAIRS.slice(1))("%s near breakdown", (_, short, long) => {
  it("solves with a cyclic shift, whose first pivot is zero", () => {
    const [V, b] = [cyclicShift(20), unitVector(20)];
    const result = short(V, b, { shift: 2 });
    expectSolved(shifted(V, { shift: 2 }), b, result);
    expect(result.threeTermSteps).toBe(0);
  });

  it.each([0, 1e-9, 1e-5])("stays in the same Krylov space after a pivot of %d", (small) => {
    const gamma = [...randomRhs(29, "real")].map((t, k) => (k === 5 ? small : 0.6 + 0.3 * t));
    const [V, b] = [withSchurParameters(gamma), unitVector(30)];
    expectSameIterates(short, long, V, b, { shift: 1.1 }, [5, 6, 7, 12]);
    expect(short(V, b, { shift: 1.1 }).threeTermSteps).toBe(5);
    const { H, L, U } = unitaryArnoldi(V, b).extend(12);
    expect(distance(H, V.toDense().slice(0, 13, 0, 12))).toBeLessThan(1e-12);
    expect(distance(H.slice(0, 6, 0, 5).multiply(U), L)).toBeLessThan(1e-12);
  });
});

describe.each(PAIRS)("%s", (name, solver) => {
  it("reaches rounding level without a restart", () => {
    const { V, b, ...scalars } = clusteredUnitaryProblem();
    const { status, iterations, matvecs } = solver(V, b, { ...scalars, rtol: 3e-15 });
    expect([status, iterations < 30, matvecs]).toEqual(["converged", true, iterations + 3]);
  });

  it("keeps up with GMRES on the overlap operator", () => {
    const { V, b, ...scalars } = overlapProblem(0.01, { size: 6 });
    const optimal = gmres(shifted(sum(V), scalars), b, { restart: Infinity }).iterations;
    const { iterations, threeTermSteps } = solver(V, b, scalars);
    expect(iterations - optimal).toBeLessThanOrEqual(3);
    expect(threeTermSteps).toBe(name === "sumr" ? 0 : iterations);
  });

  it("passes steps at which GMRES stands still and FOM has no iterate", () => {
    const result = solver(cyclicShift(12), unitVector(12));
    expect(result.history).toEqual([...Array(12).fill(1), 0]);
  });

  it("ends near the least residual of a singular system", () => {
    const { A: V, v: b } = circleProblem({ arc: 0.3, outliers: [-1] });
    const result = solver(V, b, { shift: 1 });
    expect(result.status).toBe("breakdown");
    expect(result.residualNorm / Math.abs(b[0])).toBeCloseTo(1, 2);
    expectHonest(shifted(V, { shift: 1 }), b, result);
  });
});

describe("a matrix that is not unitary", () => {
  const n = 10_000;
  const [V, b] = [pentadiagonalUnitary(n, "real"), randomRhs(n, "real")];
  const alternating = Array.from({ length: n }, (_, i) => 1 + 2e-5 * (-1) ** i);
  const stretched = V.multiply(SparseMatrix.fromDiagonal(alternating));

  it.each([sumr, shumr, suom, isometricArnoldi, unitaryArnoldi])("is named", (method) => {
    const withOneRowLost = SparseMatrix.fromDiagonal(Array(n).fill(1).fill(0, 7, 8)).multiply(V);
    for (const wrong of [poisson([n]), V.scale(1.00001), withOneRowLost, stretched])
      expect(() => method(wrong, b, method.prepare && { maxIterations: 1 })).toThrow(
        "V: expected a unitary operator",
      );
  });

  it("is solved all the same if it is nearly so and the caller allows it", () => {
    for (const structureTolerance of [1e-3, Infinity]) {
      const result = shumr(stretched, b, { shift: 2, structureTolerance, rtol: 1e-12 });
      expectSolved(shifted(stretched, { shift: 2 }), b, result, 1e-12);
    }
  });
});

it("keeps a long isometric basis orthogonal", () => {
  const { A, v } = circleProblem();
  expect(orthogonalityLoss(isometricArnoldi(A, v).extend(100).V)).toBeLessThan(1e-12);
});

it("gives a complex solution for a complex shift, and counts each solve afresh", () => {
  const solver = shumr.prepare(randomUnitary(20, "real"), { shift: { re: 0, im: 2 } });
  const { x, threeTermSteps } = solver.solve(unitVector(20));
  expect([x instanceof ComplexVector, threeTermSteps > 0]).toEqual([true, true]);
  expect(solver.solve(new Float64Array(20)).threeTermSteps).toBe(0);
});

it("names a wrong option", () => {
  const [V, b] = [cyclicShift(3), [1, 2, 3]];
  expect(() => shumr(V, b, { shift: "1" })).toThrow("shift");
  expect(() => shumr(V, b, { scale: NaN })).toThrow("scale");
  expect(() => shumr(V, b, { structureTolerance: 0 })).toThrow("structureTolerance");
  expect(() => shumr(V, b, { preconditioner: V })).toThrow("spoil the unitary structure");
  expect(() => isometricArnoldi(V, b, { shift: 1 })).toThrow('"shift"');
});
