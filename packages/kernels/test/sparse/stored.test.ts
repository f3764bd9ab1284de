// Matrices as released versions stored them, by JSON and by structured cloning. Never rewrite these files.
import { readdirSync, readFileSync } from "node:fs";
import { deserialize } from "node:v8";
import { expect, it } from "vitest";
import { DenseMatrix, restoreMatrix, SparseMatrix } from "../../src";

const folder = new URL("stored/", import.meta.url);
const real = DenseMatrix.fromRows([
  [4, 0, -1.5],
  [0, 0, 0],
  [1e-300, 2, 0],
  [0, 0, 7],
]);
const complex = DenseMatrix.fromRows([
  [{ re: 1, im: -2 }, 0],
  [3, { re: 0, im: 0.25 }],
]);

it.each(readdirSync(folder))("restores every matrix in %s", (name) => {
  const bytes = readFileSync(new URL(name, folder));
  const stored = name.endsWith(".json") ? JSON.parse(String(bytes)) : deserialize(bytes);
  expect(restoreMatrix(stored.denseReal)).toEqual(real);
  expect(restoreMatrix(stored.denseComplex)).toEqual(complex);
  expect(restoreMatrix(stored.sparseReal)).toEqual(SparseMatrix.fromDense(real));
  expect(restoreMatrix(stored.sparseComplex)).toEqual(SparseMatrix.fromDense(complex));
});
