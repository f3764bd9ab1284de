import { convectionDiffusion, poisson } from "@favard/gallery";
import {
  ComplexVector,
  DenseMatrix,
  lu,
  norm,
  releaseMemory,
  SparseBuilder,
  SparseMatrix,
} from "@favard/kernels";
import { distance, randomArray, seededRandom } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { factorize, sparseCholesky, sparseLdl, sparseLu, sparseQr } from "../src/index";

const vectorOf = (n, field, seed) =>
  field === "real" ? randomArray(n, seed) : new ComplexVector(randomArray(2 * n, seed));
const errorOf = (F, A, x, adjoint = false) => {
  const found = adjoint ? F.solveAdjoint(A.adjoint().multiply(x)) : F.solve(A.multiply(x));
  return distance(found, x) / norm(x);
};

/** A matrix on `places`, with a diagonal that `strength` makes strong or weak. */
function matrixOn(
  n,
  places,
  kind,
  field,
  random,
  strength,
  rowScale = () => 1,
  colScale = () => 1,
) {
  const builder = new SparseBuilder(n, n, field);
  const sums = new Float64Array(n).fill(0.5);
  const add = (i, j, re, im) => {
    const scale = rowScale(i) * colScale(j);
    builder.add(i, j, field === "real" ? scale * re : { re: scale * re, im: scale * im });
  };
  for (const [i, j] of places) {
    const [re, im] = [random() - 0.5, random() - 0.5];
    add(i, j, re, im);
    if (kind !== "general") add(j, i, re, kind === "symmetric" ? im : -im);
    sums[i] += Math.hypot(re, im);
    sums[j] += Math.hypot(re, im);
  }
  for (let i = 0; i < n; i++)
    add(i, i, sums[i] * (kind === "definite" ? 1 : strength * (i % 3 ? 1 : -1)), 0);
  return builder.build();
}

function randomPlaces(n, count, random, reach = n) {
  return Array.from({ length: count }, () => {
    const i = Math.floor(random() * n);
    return [i, (i + 1 + Math.floor(random() * Math.min(reach, n - 1))) % n];
  });
}

describe.each(["real", "complex"])("a sequence of %s updates", (field) => {
  // Few entries give flat factors, and many give fronts.
  const sizes = [
    [40, 70],
    [150, 1500],
  ];
  const kinds = ["general", "definite", "indefinite", "symmetric"];
  it.each(kinds.flatMap((kind) => sizes.map((size) => [kind, ...size])))(
    "keeps a %s matrix of order %d as accurate as a fresh one",
    (kind, n, count) => {
      const random = seededRandom(n + kind.length);
      const all = randomPlaces(n, count, random);
      const F = factorize(matrixOn(n, all.slice(5), kind, field, random, 1));
      const ones = new Float64Array(n).fill(1);
      let [places, rows, cols] = [all.slice(5), ones, ones];
      for (let step = 0; step < 60; step++) {
        const event = Math.floor(8 * random());
        const units = () => ones.map(() => 10 ** Math.round(24 * random() - 12));
        if (event === 0) places = all.filter(() => random() < 0.9);
        if (event === 1) rows = units();
        if (event === 2) cols = units();
        if (event === 3) [rows, cols] = [ones, ones];
        if (kind !== "general") cols = rows;
        if (event === 4) {
          const singular = SparseMatrix.fromDiagonal(ones.map((_, i) => Number(i !== 3)));
          expect(() => F.update(singular).solve(ones)).toThrow(/singular/);
        }
        const strength = event > 5 ? 1e-3 : 1;
        const A = matrixOn(
          n,
          places,
          kind,
          field,
          random,
          strength,
          (i) => rows[i],
          (j) => cols[j],
        );
        const width = field === "real" ? 1 : 2;
        const exact = vectorOf(n, field, step);
        const inUnits = (v, power) =>
          (v.data ?? v).map((part, k) => part * cols[Math.floor(k / width)] ** power);
        const x = field === "real" ? inUnits(exact, -1) : new ComplexVector(inUnits(exact, -1));
        const b = A.multiply(x);
        const [updated, fresh] = [F.update(A), factorize(A)].map(
          (G) => distance(inUnits(G.solve(b), 1), exact.data ?? exact) / norm(exact),
        );
        expect(updated, `step ${step}`).toBeLessThan(Math.max(100 * fresh, 1e-12));
        const bound = Math.max(100 * errorOf(factorize(A), A, x, true), 1e-12);
        if (rows === ones && cols === ones) expect(errorOf(F, A, x, true)).toBeLessThan(bound);
      }
    },
  );
});

it.each([100, 3])("loses no digit when rows are rescaled by 1e±12, with a reach of %d", (reach) => {
  const random = seededRandom(reach);
  const places = randomPlaces(300, 1200, random, reach);
  const A = matrixOn(300, places, "general", "real", random, 1);
  const scales = Float64Array.from({ length: 300 }, (_, i) => (i % 2 ? 1e12 : 1e-12));
  const rescaled = SparseMatrix.fromDiagonal(scales).multiply(A);
  const x = randomArray(300, 1);
  const F = sparseLu(A);
  expect(errorOf(F.refactor(rescaled), rescaled, x)).toBeLessThan(1e-14);
  expect(errorOf(F.update(A).update(rescaled), rescaled, x)).toBeLessThan(1e-14);
});

it("pivots afresh when a kept pivot vanishes", () => {
  const of = (corner) =>
    SparseMatrix.fromDense([
      [corner, 1, 0],
      [2, 1, 1],
      [0, 1, 3],
    ]);
  const F = sparseLu(of(4), { ordering: "natural" }).update(of(5));
  expect(errorOf(F.update(of(1e-14)), of(1e-14), Float64Array.of(1, 2, 3))).toBeLessThan(1e-15);
});

it.each([[[6, 6]], [[14, 14, 14]]])(
  "keeps all that it tells up to date, on a grid of %j",
  async (shape) => {
    const A = poisson(shape);
    const b = randomArray(A.rows, 1);
    const F = sparseCholesky(A).update(A);
    const before = F.inverseFactor.multiply(b);
    F.multiply(b);
    const B = A.scale(4).add(SparseMatrix.identity(A.rows).scale(1e-9));
    const fresh = sparseCholesky(B);
    F.update(B);
    await releaseMemory();
    expect(F.conditionEstimate() / fresh.conditionEstimate()).toBeCloseTo(1, 8);
    expect(F.logDeterminant().logAbs).toBeCloseTo(fresh.logDeterminant().logAbs, 6);
    expect(distance(F.multiply(b), fresh.solve(b))).toBeLessThan(1e-12);
    expect(norm(F.inverseFactor.multiply(b)) / norm(before)).toBeCloseTo(0.5, 6);
    expect(errorOf(F.update(A), A, b)).toBeLessThan(1e-13);
  },
);

it("is void after an update that throws, until one succeeds", () => {
  const A = poisson([5, 5]);
  const b = randomArray(25, 1);
  const F = sparseCholesky(A).update(A);
  const spoilt = A.scale(1);
  spoilt.values[1] = NaN;
  const lopsided = A.scale(1);
  lopsided.values[1] *= 2;
  for (const [bad, cause] of [
    [A.scale(-1), /not positive definite/],
    [spoilt, /finite/],
    [lopsided, /symmetric/],
    [poisson([4]), /25×25/],
  ]) {
    expect(() => F.update(bad)).toThrow(cause);
    for (const use of [
      () => F.solve(b),
      () => F.multiply(b),
      () => F.inertia,
      () => F.logDeterminant(),
    ])
      expect(use).toThrow(/void until an update/);
    expect(errorOf(F.update(A), A, b)).toBeLessThan(1e-14);
  }
});

it("changes its method and its field with the matrix", () => {
  const A = poisson([5, 5]);
  const x = randomArray(25, 1);
  const F = factorize(A);
  expect(F.update(A.scale(-1)).name).toBe("sparseLdl");
  expect(F.inertia).toEqual({ positive: 0, negative: 25, zero: 0 });
  const general = convectionDiffusion([5, 5], { velocity: [30, 10] });
  expect(errorOf(F.update(general), general, x)).toBeLessThan(1e-14);
  const complex = general.scale({ re: 1, im: 2 });
  expect(errorOf(F.update(complex), complex, vectorOf(25, "complex", 2))).toBeLessThan(1e-14);
  const tall = SparseMatrix.fromBlocks([[A], [general]]);
  const other = SparseMatrix.fromBlocks([[A], [SparseMatrix.identity(25)]]);
  expect(errorOf(sparseQr(tall).update(other), other, x)).toBeLessThan(1e-14);
  expect(sparseLdl(A).update(A.scale(2)).solve(A.multiply(x))[0]).toBeCloseTo(x[0] / 2, 12);
});

it("writes into out, which may be b", () => {
  const F = factorize(
    DenseMatrix.fromRows([
      [2, 0],
      [0, 4],
    ]),
  );
  const b = Float64Array.of(2, 8);
  expect(F.solve(b, { out: b })).toBe(b);
  expect([...b]).toEqual([1, 2]);
  expect([...F.multiply(b, { out: b })]).toEqual([0.5, 0.5]);
  expect(() => F.solve(b, { out: new Float64Array(3) })).toThrow(/out/);
  expect(() => F.solve(b, { output: b })).toThrow(/unknown option "output"/);
  expect(() => F.solve(ComplexVector.zeros(2), { out: b })).toThrow(/ComplexVector/);
});

describe("block triangular form", () => {
  it("gives a permuted triangle no fill", () => {
    const [m, n] = [20, 8000];
    const builder = new SparseBuilder(n, n);
    const at = (k) => (7919 * k) % n;
    for (let k = 0; k < n; k++) {
      builder.add(at(k), at(k), 3);
      for (const step of [1, m, m * m])
        if (Math.floor(k / step) % m > 0) builder.add(at(k), at(k - step), -1);
    }
    const A = builder.build();
    const F = sparseLu(A);
    expect(F.nnz).toBe(A.nnz);
    expect(errorOf(F, A, randomArray(n, 1))).toBeLessThan(1e-14);
  });

  it.each([
    ["real", 4],
    ["complex", 4],
    ["real", 120],
    ["complex", 120],
  ])("factors only the %s blocks of order %d", (field, size) => {
    const random = seededRandom(size);
    const n = 3 * size;
    const places = [];
    for (let i = 0; i < n; i++)
      for (let j = 0; j < size * (1 + Math.floor(i / size)); j++)
        if (j !== i && (j >= i - (i % size) || random() < 0.3)) places.push([i, j]);
    const shuffle = (step) => Array.from({ length: n }, (_, i) => (step * i) % n);
    const A = matrixOn(n, places, "general", field, random, 1).submatrix(shuffle(7), shuffle(11));
    const F = sparseLu(A);
    expect(F.nnz).toBe(A.nnz);
    const x = vectorOf(n, field, 1);
    expect(Math.max(errorOf(F, A, x), errorOf(F, A, x, true))).toBeLessThan(1e-13);
    const X = DenseMatrix.fromColumns([x, x, x]);
    expect(distance(F.solve(A.multiply(X)).column(2), x)).toBeLessThan(1e-12);
    const dense = lu(A.toDense());
    expect(distance(F.update(A.scale(2)).update(A).solve(x), dense.solve(x))).toBeLessThan(1e-13);
  });

  it("solves a consistent system whose singular blocks are tied", () => {
    const A = SparseMatrix.fromDense([
      [1, 2, 0, 0],
      [2, 4, 0, 0],
      [1, 0, 1, 3],
      [0, 5, 2, 6],
    ]);
    const b = A.multiply([1, 2, 3, 4]);
    expect(distance(A.multiply(sparseLu(A, { zeroPivots: "replace" }).solve(b)), b)).toBeLessThan(
      1e-13,
    );
  });
});

it("gives a mesh of resistors, coils and capacitors about the same fill at any frequency", () => {
  const m = 30;
  const nodes = m * m;
  function circuit(omega) {
    const n = nodes + m * (m - 1);
    const builder = new SparseBuilder(n, n, "complex");
    for (let k = 0, coil = nodes; k < nodes; k++) {
      builder.add(k, k, { re: 1e-3, im: 1e-3 * omega });
      if (k % m > 0) builder.addBlock([k, k - 1], [k, k - 1], [0.1, -0.1, -0.1, 0.1]);
      if (k < m) continue;
      builder.addBlock([k, k - m], [coil], [1, -1]).addBlock([coil], [k, k - m], [1, -1]);
      builder.add(coil, coil++, { re: -1e-3, im: -1e-3 * omega });
    }
    return builder.add(5, 400, 0.05).build();
  }
  const F = sparseLu(circuit(1));
  for (const omega of [1, 30, 1e3, 1e5, 1]) {
    const A = circuit(omega);
    expect(F.update(A).nnz).toBeLessThan(1.5 * sparseLu(A, { scaling: "equilibrate" }).nnz);
    expect(errorOf(F, A, vectorOf(A.rows, "complex", 1))).toBeLessThan(1e-9);
  }
});

it("solves and multiplies as the callback of map, which passes an index too", () => {
  const A = poisson([6]);
  const F = factorize(A);
  const xs = [randomArray(6, 1), randomArray(6, 2)];
  const loads = xs.map(A.multiply, A);
  for (const found of [loads.map(F.solve), loads.map(F.solveAdjoint), loads.map(F.multiply)])
    for (const [k, x] of xs.entries()) expect(distance(found[k], x)).toBeLessThan(1e-13);
  const [X] = [DenseMatrix.fromColumns(xs)].map(A.multiply, A).map(F.solve);
  expect(distance(X.column(1), xs[1])).toBeLessThan(1e-13);
});
