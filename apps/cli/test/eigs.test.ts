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
