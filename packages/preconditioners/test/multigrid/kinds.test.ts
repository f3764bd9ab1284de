import {
  anisotropicDiffusion,
  convectionDiffusion,
  diffusion,
  elasticityProblem,
  poisson,
  powerLawLaplacian,
} from "@favard/gallery";
import { DenseMatrix, getThreads, SparseMatrix, setThreads, startThreads } from "@favard/kernels";
import { runtime } from "@favard/kernels/internal-heap";
import { bicgstab, cg } from "@favard/krylov";
import { distance, randomArray, trueResidual } from "@favard/testing";
import { describe, expect, it, vi } from "vitest";
import { amg } from "../../src/index";
import { shuffle } from "../matrices";

function steps(A, preconditioner = amg(A), method = cg, b = A.multiply(randomArray(A.rows, 1))) {
  const { x, iterations } = method(A, b, { preconditioner });
  expect(trueResidual(A, x, b)).toBeLessThan(1.001e-8);
  return iterations;
}

const dot = (x, y) => x.reduce((sum, value, i) => sum + value * y[i], 0);
const beam = elasticityProblem([40, 6, 6]);
const network = powerLawLaplacian(20_000);
const wind = convectionDiffusion([150, 150], { velocity: [1500, 700] });
const scattered = poisson([170, 170]).permute(shuffle(170 ** 2, 1));

describe("a system of equations", () => {
  it("is told from a single field", () => {
    expect(amg(beam.A).blockSize).toBe(3);
    for (const A of [
      poisson([600]),
      poisson([30, 30]),
      poisson([12, 12, 12]),
      anisotropicDiffusion([30, 30]),
    ]) {
      expect(amg(A).blockSize).toBe(1);
    }
  });

  it("takes few steps with coordinates about any origin, and few more without", () => {
    const { A, b } = beam;
    const coordinates = DenseMatrix.zeros(A.rows / 3, 3);
    coordinates.data.set(beam.coordinates.data.map((x) => x + 1e12));
    const guided = steps(A, amg(A, { coordinates }), cg, b);
    expect(guided).toBeLessThanOrEqual(25);
    expect(steps(A, amg(A), cg, b)).toBeLessThan(1.3 * guided);
  });

  it("refuses coordinates that do not fit", () => {
    const withSize =
      (rows, cols, more = {}) =>
      () =>
        amg(beam.A, { coordinates: DenseMatrix.zeros(rows, cols), ...more });
    expect(withSize(7, 3)).toThrow(
      "coordinates: expected a number of rows that divides the order 4320",
    );
    expect(withSize(1440, 4)).toThrow("1 to 3 real columns");
    expect(withSize(1440, 3, { blockSize: 2 })).toThrow("2160 rows");
    expect(() => amg(beam.A, { coordinates: [[1]] })).toThrow("coordinates");
  });

  it("takes modes that depend on each other", () => {
    const A = poisson([40, 40]);
    const ones = new Float64Array(A.rows).fill(1);
    expect(steps(A, amg(A, { nearNullSpace: [ones, ones] }))).toBeLessThanOrEqual(20);
  });
});

it.each([0, 30, 45])("follows fibres at %i°", (degrees) => {
  expect(
    steps(anisotropicDiffusion([120, 120], { angle: (degrees * Math.PI) / 180 })),
  ).toBeLessThanOrEqual(20);
});

it("copes with strong convection, and with a mesh in no order", () => {
  expect(steps(wind, amg(wind), bicgstab)).toBeLessThanOrEqual(15);
  expect(steps(scattered)).toBeLessThanOrEqual(20);
});

it("finds the smooth vector of a matrix that has been scaled", () => {
  const D = SparseMatrix.fromDiagonal(randomArray(10_000, 2).map((x) => 10 ** x));
  const A = D.multiply(poisson([100, 100])).multiply(D);
  const constant = amg(A, { nearNullSpace: [new Float64Array(A.rows).fill(1)] });
  expect(steps(A)).toBeLessThan(steps(A, constant) / 3);
});

it("keeps prescribed values out of the coarse levels, so that cg still works", () => {
  const A = poisson([60, 60]).scale(1);
  const b = new Float64Array(A.rows).fill(1);
  for (let i = 0; i < A.rows; i += 60) {
    b[i] = 0;
    for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++)
      A.values[k] = Number(A.colIndices[k] === i);
  }
  expect(steps(A, amg(A), cg, b)).toBeLessThanOrEqual(20);
});

describe("a network", () => {
  it.each([1, 4])("with %i links a vertex has small levels and few steps", (links) => {
    const A = powerLawLaplacian(20_000, { links, seed: 3 });
    expect(amg(A).fill).toBeLessThan(3);
    expect(steps(A)).toBeLessThanOrEqual(60);
  });

  it("may have lone vertices and many components", () => {
    const [rowIndices, colIndices, values] = [[], [], []];
    let n = 0;
    for (let seed = 0; seed < 300; seed++) {
      const part = powerLawLaplacian(seed === 0 ? 3000 : 2 + (seed % 9), { seed, spread: 3 });
      for (let i = 0; i < part.rows; i++) {
        for (let k = part.rowPointers[i]; k < part.rowPointers[i + 1]; k++) {
          rowIndices.push(n + i);
          colIndices.push(n + part.colIndices[k]);
          values.push(part.values[k]);
        }
      }
      n += part.rows + 1;
    }
    expect(
      steps(SparseMatrix.fromTriplets({ rows: n, cols: n, rowIndices, colIndices, values })),
    ).toBeLessThanOrEqual(60);
  });
});

describe.each([
  ["elasticity", beam.A, { coordinates: beam.coordinates }],
  ["a scattered mesh", scattered, {}],
  ["a network", network, {}],
  ["convection", wind, {}],
])("on %s", (_, A, options) => {
  const [x, y] = [3, 4].map((seed) => A.multiply(randomArray(A.rows, seed)));

  it("has the right adjoint, and is symmetric if A is", () => {
    const M = amg(A, options);
    const adjoint = new Float64Array(A.rows);
    M.applyAdjoint(y, adjoint);
    expect(
      Math.abs(dot(adjoint, x) - dot(y, M.multiply(x))) / Math.abs(dot(x, M.multiply(x))),
    ).toBeLessThan(1e-10);
    if (A !== wind) expect(distance(adjoint, M.multiply(y))).toBeLessThan(1e-9);
  });

  it("gives the same bits on one thread and on three", async () => {
    const before = getThreads();
    setThreads(1);
    const alone = amg(A, options).multiply(x);
    setThreads(3);
    await startThreads();
    const shared = amg(A, options).multiply(x);
    setThreads(before);
    expect(shared.every((value, i) => value === alone[i])).toBe(true);
  });

  it("loses no steps to single precision, at any scale", () => {
    const method = A === wind ? bicgstab : cg;
    const tiny = A.scale(2 ** -300);
    const [single, double] = ["single", "double"].map((precision) =>
      steps(tiny, amg(tiny, { ...options, precision }), method),
    );
    expect(single).toBeLessThanOrEqual(double + 1);
  });
});

describe("update", () => {
  const [A, next] = [1, 3].map((power) =>
    diffusion([80, 80], { coefficient: (x, y) => (1 + 4 * x * y) ** power }),
  );

  it("keeps the coarsening, and leaves the first preconditioner as it was", () => {
    const M = amg(A);
    const x = randomArray(A.rows, 1);
    const before = M.multiply(x);
    const updated = M.update(next);
    expect(updated.levels.map(({ rows }) => rows)).toEqual(M.levels.map(({ rows }) => rows));
    expect(steps(next, updated)).toBeLessThan(steps(next, M) / 2);
    expect(M.multiply(x)).toEqual(before);
    expect(updated.update(A).multiply(x)).toEqual(before);
  });

  it("refuses another pattern or field", () => {
    expect(() => amg(A).update(poisson([64, 100]))).toThrow("another pattern");
    expect(() => amg(A).update(A.scale({ re: 0, im: 1 }))).toThrow("a real matrix");
  });
});

it("releases its memory wherever set-up is interrupted", () => {
  const { heap } = runtime();
  const build = () => amg(beam.A, { coordinates: beam.coordinates });
  build();
  const allocate = heap.allocate.bind(heap);
  for (let stop = 1; stop < 120; stop += 5) {
    heap.reclaimAll();
    const used = heap.used;
    let count = 0;
    const spy = vi.spyOn(heap, "allocate").mockImplementation((bytes) => {
      if (++count === stop) throw new Error("interrupted");
      return allocate(bytes);
    });
    expect(build).toThrow("interrupted");
    spy.mockRestore();
    expect(heap.used).toBe(used);
  }
});
