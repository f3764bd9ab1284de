import { readMatrix } from "@favard/io/node";
import { distance } from "@favard/testing";
import { expect, it } from "vitest";
import { favard, scratchFile } from "./run";

const lambda = (k) => 4 * Math.sin((Math.PI * k) / 102) ** 2;

it("finds the eigenvalues nearest a shift, and writes their vectors", async () => {
  const out = scratchFile("vectors.mtx");
  const { stdout } = favard([
    "eigs",
    "gallery:poisson1d:50",
    "--count",
    "3",
    "--shift",
    "0",
    "--out",
    out,
    "--json",
  ]);
  expect(distance(JSON.parse(stdout).values, [1, 2, 3].map(lambda))).toBeLessThan(1e-12);
  expect(await readMatrix(out)).toMatchObject({ rows: 50, cols: 3 });
});

it("takes a complex shift, and prints complex values", () => {
  const rotation = "%%MatrixMarket matrix array real general\n2 2\n1\n2\n-2\n1\n";
  expect(favard(["eigs", "-", "--count", "1", "--shift", "1e-1-i"], rotation).stdout).toContain(
    "1 − 2i",
  );
});

it("finds a range, with fixed unknowns, and gives the errors", () => {
  const { stdout } = favard([
    "eigs",
    "gallery:poisson1d:52",
    "--between",
    "-inf,0.05",
    "--fixed",
    "0,51",
    "--json",
  ]);
  const { values, errorEstimates, complete } = JSON.parse(stdout);
  expect([complete, values.length, errorEstimates.length]).toEqual([true, 3, 3]);
  expect(distance(values, [1, 2, 3].map(lambda))).toBeLessThan(1e-12);
});

it("finds damped modes", () => {
  const matrix = "gallery:poisson1d:50";
  const { stdout } = favard([
    "eigs",
    matrix,
    "--damping",
    matrix,
    "--near",
    "0",
    "--count",
    "2",
    "--json",
  ]);
  expect(JSON.parse(stdout).values[0].re).toBeCloseTo(-lambda(1) / 2, 12);
});

it("finds the smallest singular values, and writes a null space", async () => {
  const out = scratchFile("null.mtx");
  const ones = "%%MatrixMarket matrix array real general\n2 2\n1\n1\n1\n1\n";
  const report = JSON.parse(favard(["svd", "-", "--null-space", out, "--json"], ones).stdout);
  expect(report).toMatchObject({ values: [0, expect.closeTo(2, 12)], nullity: 1 });
  expect(Object.keys(report)).not.toContain("U");
  expect(await readMatrix(out)).toMatchObject({ rows: 2, cols: 1 });
});
