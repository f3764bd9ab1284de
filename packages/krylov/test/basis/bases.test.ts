import { eigenvalues, hermitianEigenvalues, singularValues } from "@favard/eigen";
import { convectionDiffusion, diffusion, poisson } from "@favard/gallery";
import { DenseMatrix, SparseMatrix } from "@favard/kernels";
import { abs, mul, sub } from "@favard/kernels/internal-data";
import { Resident, withArena } from "@favard/kernels/internal-heap";
import { VectorSpace } from "@favard/kernels/internal-spaces";
import { distance, plainNorm } from "@favard/testing";
import { describe, expect, it } from "vitest";
import {
  classical,
  modified,
  normalize,
  reorthogonalized,
} from "../../src/basis/orthogonalization/gram-schmidt";
import { lejaOrder } from "../../src/basis/processes/leja";
import {
  arnoldi,
  golubKahan,
  idrBasis,
  lanczos,
  newtonBasis,
  twoSidedLanczos,
} from "../../src/index";
import { randomRhs, twisted } from "../contract";

const gap = (A, B) => distance(A.toComplex().data, B.toComplex().data);
const departure = (V) => gap(V.adjoint().multiply(V), DenseMatrix.identity(V.cols));
const largestWhere = (M, test) =>
  Math.max(...M.toRows().flatMap((row, i) => row.map((z, j) => (test(i, j) ? abs(z) : 0))));

describe.each(["real", "complex"])("%s", (field) => {
  const lift = (A) => (field === "real" ? A : twisted(A));
  const [hermitian, general] = [lift(diffusion([7, 6])), lift(convectionDiffusion([7, 6]))];
  const v = randomRhs(42, field);
  const shifts = [7, 1, { re: 4, im: 3 }, { re: 4, im: -3 }];

  it.each([
    ...["classical", "selective", "modified", "reorthogonalized", "householder"].map(
      (orthogonalization) => [arnoldi, general, { orthogonalization }],
    ),
    [arnoldi, general, { window: 2 }],
    [lanczos, hermitian, {}],
    [lanczos, hermitian, { reorthogonalize: false }],
    [twoSidedLanczos, general, { shadow: randomRhs(42, field, 2) }],
    [newtonBasis, general, { shifts }],
    [idrBasis, general, { s: 3 }],
  ])("%o has A V = V H, and Ritz pairs with the residuals stated", (build, A, options) => {
    const basis = build(A, v, options).extend().extend(9);
    const { V, H, steps } = basis;
    expect([steps, V.field]).toEqual([10, field]);
    expect(gap(A.toDense().multiply(V.slice(0, 42, 0, 10)), V.multiply(H))).toBeLessThan(
      1e-13 * plainNorm(H.data),
    );
    if (options.orthogonalization || build === lanczos) {
      expect(departure(V)).toBeLessThan(options.reorthogonalize === false ? 1e-9 : 1e-12);
    }
    const { values, vectors, residualNorms } = basis.ritzPairs();
    for (let j = 0; j < 10; j++) {
      const shifted = A.add(SparseMatrix.identity(42).scale(mul(-1, values[j] ?? values.get(j))));
      expect(plainNorm(shifted.multiply(vectors.column(j)))).toBeCloseTo(residualNorms[j], 8);
    }
  });

  it("has the structure of each process", () => {
    expect(largestWhere(arnoldi(general, v, { window: 3 }).extend(8).H, (i, j) => j - i >= 3)).toBe(
      0,
    );
    const { V, W, H } = twoSidedLanczos(general, v).extend(8);
    expect(largestWhere(W.adjoint().multiply(V), (i, j) => i !== j)).toBeLessThan(1e-11);
    expect(largestWhere(H, (i, j) => j - i >= 2)).toBe(0);
    const idr = idrBasis(general, v, { s: 3 }).extend(11);
    expect(largestWhere(idr.H.multiply(idr.U), (i, j) => j - i > 3)).toBeLessThan(1e-9);
    expect(departure(idr.V.slice(0, 42, 4, 8))).toBeLessThan(1e-14);
    const ritz = (basis) => basis.extend(6).ritzPairs().values.real().sort();
    expect(
      distance(ritz(newtonBasis(general, v, { shifts })), ritz(arnoldi(general, v))),
    ).toBeLessThan(1e-10);
  });

  it("ends on an invariant subspace, with its eigenvalues", () => {
    const basis = lanczos(hermitian, v).extend(100);
    expect([basis.status, basis.steps]).toEqual(["invariant", 42]);
    expect(
      distance(basis.ritzPairs().values, hermitianEigenvalues(hermitian.toDense())),
    ).toBeLessThan(1e-12);
    const small = lift(convectionDiffusion([5]));
    const found = arnoldi(small, randomRhs(5, field), { orthogonalization: "householder" })
      .extend(9)
      .ritzPairs()
      .values.toArray();
    for (const value of eigenvalues(small.toDense()).toArray())
      expect(Math.min(...found.map((z) => abs(sub(z, value))))).toBeLessThan(1e-12);
  });

  it.each([true, false])(
    "bidiagonalises a rectangular matrix, reorthogonalised: %s",
    (reorthogonalize) => {
      const A = general.toDense().slice(0, 42, 0, 20);
      const basis = golubKahan(A, v, { reorthogonalize }).extend(8);
      expect(gap(A.multiply(basis.V), basis.U.multiply(basis.B))).toBeLessThan(1e-13);
      expect(departure(basis.U) + departure(basis.V)).toBeLessThan(1e-12);
      if (!reorthogonalize) return;
      expect([basis.extend(50).status, basis.steps]).toEqual(["invariant", 20]);
      expect(distance(basis.singularTriplets().values, singularValues(A))).toBeLessThan(1e-12);
    },
  );
});

it("looks ahead past orthogonal first vectors", () => {
  const [A, v, shadow] = [
    convectionDiffusion([8]),
    [1, 1, 0, 0, 0, 0, 0, 0],
    [1, -1, 0, 0, 0, 0, 0, 0],
  ];
  expect(twoSidedLanczos(A, v, { shadow, lookAhead: 0 }).extend(5).status).toBe("breakdown");
  const { V, W } = twoSidedLanczos(A, v, { shadow }).extend(5);
  expect(largestWhere(W.adjoint().multiply(V), (i, j) => i !== j && i + j > 1)).toBeLessThan(1e-12);
});

it("goes on after its memory was evicted", () => {
  const start = () => arnoldi(poisson([20]), randomRhs(20, "real"));
  const basis = start().extend(3);
  for (let k = 0; k < 8; k++)
    new Resident((arena) => ({ address: arena.allocate(2 ** 25) })).use(() => {});
  expect(basis.extend(3).H).toEqual(start().extend(6).H);
});

it("orders points as Leja does, keeping pairs whole", () => {
  expect(lejaOrder([1, 2, 3, 4, 5, 5], false)).toEqual([5, 1, 3, 2, 4, 5]);
  const [above, below] = [
    { re: 0, im: 2 },
    { re: 0, im: -2 },
  ];
  expect(lejaOrder([below, 1, above, 3], true)).toEqual([3, above, below, 1]);
  expect(lejaOrder([below, 1, above, 3], true, 2)).toEqual([3, 0]);
});

it("names a zero start and an unpaired shift", () => {
  expect(() => arnoldi(poisson([2]), [0, 0])).toThrow("nonzero");
  expect(() => newtonBasis(poisson([2]), [1, 0], { shifts: [{ re: 1, im: 1 }] })).toThrow(
    "conjugate pairs",
  );
});

it.each([
  [classical, 0.5],
  [modified, 0],
  [reorthogonalized, 0],
])("%o leaves the overlap %d on Läuchli's matrix", (projection, overlap) => {
  withArena((arena) => {
    const space = new VectorSpace(arena, 4, "real");
    const [V, project] = [space.vectors(3), projection(space)];
    for (const [j, v] of V.entries()) {
      space.view(v).set([1, 0, 0, 0].with(j + 1, 1e-8));
      if (j > 0) project(V.slice(0, j), v);
      normalize(space, v);
    }
    expect(space.dot(V[1], V[2])).toBeCloseTo(overlap, 6);
  });
});
