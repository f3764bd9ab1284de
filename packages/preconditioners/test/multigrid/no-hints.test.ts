import {
  anisotropicDiffusion,
  convectionDiffusion,
  elasticityProblem,
  helmholtz,
  poisson,
  powerLawLaplacian,
} from "@favard/gallery";
import { DenseMatrix, getThreads, setThreads, startThreads } from "@favard/kernels";
import { traitsOf } from "@favard/kernels/internal-data";
import { bicgstab, cg } from "@favard/krylov";
import { randomArray, trueResidual } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { amg } from "../../src/index";
import { multigridOutlook } from "../../src/internal";
import { frame, resistors, truss } from "../structures";

function steps(A, preconditioner = amg(A), method = cg) {
  const b = A.multiply(randomArray(A.rows, 1));
  const { x, iterations } = method(A, b, { preconditioner });
  expect(trueResidual(A, x, b)).toBeLessThan(1.001e-8);
  return iterations;
}

const complexity = ({ levels }) => levels.reduce((sum, { nnz }) => sum + nnz, 0) / levels[0].nnz;
const constants = (A, size) =>
  Array.from({ length: size }, (_, v) =>
    Float64Array.from({ length: A.rows }, (_, i) => i % size === v),
  );
const grid = resistors(200);
const beam = truss(80, 5);

describe("classical coarsening", () => {
  it("is chosen for random conductances, and keeps the steps few and the levels small", () => {
    const M = amg(grid);
    expect(steps(grid, M)).toBeLessThanOrEqual(Math.min(20, 1.5 * steps(resistors(70))));
    expect(steps(grid, amg(grid, { coarsening: "aggregation" }))).toBeGreaterThan(25);
    expect(complexity(M)).toBeLessThan(2);
  });

  it("may be named for any real field", () => {
    const options = { coarsening: "classical" };
    const wind = convectionDiffusion([60, 60], { velocity: [60, 30] });
    expect(steps(wind, amg(wind, options), bicgstab)).toBeLessThanOrEqual(15);
    for (const A of [poisson([20, 20, 20]), poisson([900]).scale(-1), powerLawLaplacian(5000)])
      expect(steps(A, amg(A, options), bicgstab)).toBeLessThanOrEqual(30);
  });

  it("says what it cannot do", () => {
    const classical = (A, more) => () => amg(A, { coarsening: "classical", ...more });
    expect(classical(beam, { nodeSize: 3 })).toThrow("nodes of 3 unknowns");
    expect(classical(beam, { nearNullSpace: constants(beam, 1) })).toThrow("nearNullSpace");
    expect(classical(grid.scale({ re: 0, im: 1 }))).toThrow("a complex matrix");
  });
});

describe("a solid without coordinates", () => {
  it("has its nodes found though no zero is stored", () => {
    const A = truss(12, 12);
    expect(amg(A).nodeSize).toBe(3);
    expect(steps(A)).toBeLessThanOrEqual(30);
    // Bilinear elements along fibres also ignore a constant on every third line.
    for (const angle of [0, Math.PI / 2])
      expect(amg(anisotropicDiffusion([36, 36], { angle })).nodeSize).toBe(1);
  });

  it.each([
    ["is slender", beam],
    [
      "has soft parts",
      truss(30, 12, ([x, y], [, dy]) => (Math.abs(y + dy / 2 - 6) < 2 || x < 2 ? 1 : 1e-6)),
    ],
  ])("has its rotations found if it %s", (_, A) => {
    const plain = amg(A, { nodeSize: 3, nearNullSpace: constants(A, 3) });
    expect(steps(A)).toBeLessThan(0.7 * steps(A, plain));
  });
});

it.each([
  ["coarse nodes", grid],
  ["rotations", beam],
])("gives the same bits on any threads and after an update, with %s", async (_, A) => {
  const [x, before] = [randomArray(A.rows, 2), getThreads()];
  setThreads(1);
  const M = amg(A);
  const alone = M.multiply(x);
  setThreads(3);
  await startThreads();
  const others = [amg(A), M.update(A)].map((each) => each.multiply(x));
  setThreads(before);
  for (const y of others) expect(y.every((value, i) => value === alone[i])).toBe(true);
});

it("takes modes as columns, and the size of a node by either name", () => {
  const modes = constants(beam, 3);
  const columns = DenseMatrix.zeros(beam.rows, 3);
  for (const [v, mode] of modes.entries()) columns.data.set(mode, v * beam.rows);
  expect(amg(beam, { nodeSize: 3, nearNullSpace: columns }).multiply(modes[0])).toEqual(
    amg(beam, { blockSize: 3, nearNullSpace: modes }).multiply(modes[0]),
  );
  expect(() => amg(beam, { nodeSize: 3, blockSize: 2 })).toThrow("as nodeSize is");
  expect(() => amg(beam, { nodeSize: 7 })).toThrow("nodeSize: expected a divisor");
});

describe("the outlook", () => {
  const solid = (poissonRatio) => elasticityProblem([12, 12, 12], { poissonRatio }).A;

  it.each([
    ["Poisson's equation", poisson([25, 25, 25])],
    ["fibres", anisotropicDiffusion([120, 120], { angle: 0.4 })],
    ["random conductances", grid],
    ["a network", powerLawLaplacian(20_000)],
    ["a truss", truss(12, 12)],
    ["steel", solid(0.3)],
    ["a softer solid", solid(0.45)],
  ])("is within a factor of two of the steps for %s", (_, A) => {
    const outlook = multigridOutlook(traitsOf("A", A));
    expect(outlook.suits).toBe(true);
    expect(Math.abs(Math.log2(outlook.steps / steps(A)))).toBeLessThan(1);
  });

  it.each([
    ["a frame", frame(8)],
    ["rubber", solid(0.4999)],
    ["a plate", poisson([80, 80]).multiply(poisson([80, 80]))],
    ["waves", helmholtz([60, 60])],
  ])("warns of %s", (_, A) => {
    expect(multigridOutlook(traitsOf("A", A)).suits).toBe(false);
  });
});
