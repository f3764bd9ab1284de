import { SparseMatrix } from "@favard/kernels";
import { expect, it } from "vitest";
import { parseMatrix } from "../src/index";
import { readMatrix, readVector, writeMatrix } from "../src/node";
import { randomSparse, scratchFile } from "./samples";

const L = randomSparse(40, 40, "complex", 1);
const HERMITIAN = L.add(L.adjoint());

it.each([
  ["a.mtx", { symmetry: "hermitian" }],
  ["a.mtx.gz", { symmetry: "hermitian" }],
  ["a.mtx", { symmetry: "hermitian", format: "array" }],
  ["a.mtx", {}],
  ["a.petsc", {}],
  ["a.npz", {}],
  ["a.csv", {}],
])("reads some rows of %s written with %j", async (name, options) => {
  const path = scratchFile(name);
  await writeMatrix(path, HERMITIAN, options);
  for (const [start, end] of [
    [0, 13],
    [13, 40],
    [7, 7],
  ]) {
    const part = await readMatrix(path, { rowRange: (rows) => [start, end + rows - 40] });
    expect([part.rows, part.cols]).toEqual([end - start, 40]);
    expect(part.toDense().data.map((x) => x + 0)).toEqual(
      HERMITIAN.toDense()
        .slice(start, end)
        .data.map((x) => x + 0),
    );
  }
});

it("reads part of a vector that lies either way", async () => {
  const path = scratchFile("b.mtx");
  for (const b of [[1, 2, 3], SparseMatrix.fromDense([[1, 2, 3]])]) {
    await writeMatrix(path, b);
    expect(await readVector(path, { rowRange: [1, 3] })).toEqual(Float64Array.of(2, 3));
  }
});

it.each([[[0, 3]], [[2, 1]], [[0.5, 1]], [[1]], [() => 1]])("refuses the range %j", (rowRange) => {
  expect(() => parseMatrix("1.5 2\n3 4", { rowRange })).toThrow("rowRange");
});
