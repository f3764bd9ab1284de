import { writeFileSync } from "node:fs";
import { isFavardError, SparseMatrix } from "@favard/kernels";
import { pythonWith, seededRandom, suiteNeeding } from "@favard/testing";
import { expect, it } from "vitest";
import { readMatrix, readMatrixFile, readVector } from "../../src/node";
import { fixture, scratchFile, writtenBy } from "../samples";

const MATIO = new URL("../fixtures/matio-7.3.mat", import.meta.url);
const rowsOf = async (path, variable) => (await readMatrix(path, { variable })).toDense().toRows();
const c = (re, im = 0) => ({ re, im });

it("reads what libmatio wrote", async () => {
  const { matrix, rightHandSides, comments } = await readMatrixFile(MATIO, { variable: "Problem" });
  expect(matrix.toDense().toRows()).toEqual([
    [1, 0, 0],
    [0, 2, 3],
  ]);
  expect([[...rightHandSides.data], comments]).toEqual([[7, 8], ["A title"]]);
  expect(await rowsOf(MATIO, "Z")).toEqual([
    [c(1, 4), c(0), c(0)],
    [c(0), c(2, 5), c(3, 6)],
  ]);
  expect(await rowsOf(MATIO, "blocks{2}")).toEqual([
    [1, 3, 5],
    [2, 4, 6],
  ]);
  expect(await rowsOf(MATIO, "runs(2).A")).toEqual([[8]]);
  expect(await readMatrix(MATIO, { variable: "none" })).toMatchObject({ rows: 0, cols: 3 });
  await expect(readMatrix(MATIO)).rejects.toThrow("choose with `variable`");
  await expect(readMatrix(MATIO, { variable: "K" })).rejects.toThrow('"Z" (2×3 sparse)');
});

const H5PY = `
import h5py, numpy as np
open("other", "wb").write(np.ones(4).tobytes())
with h5py.File("a.mat", "w", userblock_size=512) as f:
    def put(name, kind="double", **how):
        f.create_dataset(name, **how).attrs["MATLAB_class"] = np.bytes_(kind)
    put("long", data=np.arange(1500000.0).reshape(1, -1), compression="gzip")
    put("wide", data=np.arange(1500000.0).reshape(-1, 3), compression="gzip")
    put("swapped", "int16", data=np.array([[1, -2]], ">i2"))
    put("huge", shape=(40000, 40000), dtype="f8", chunks=(100, 100))
    put("outside", shape=(2, 2), dtype="f8", external=[(__import__("os").path.abspath("other"), 0, 32)])
    zero = f.create_group("zero"); zero["jc"] = np.zeros(3, "u8")
    zero.attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_sparse=np.uint64(1))
open("a.mat", "r+b").write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\\0\\2IM")`;

const python = pythonWith("h5py");
suiteNeeding("h5py", python !== undefined, "h5py", () => {
  it("writes long, huge and linked arrays, of which we read only what is asked and inside", async () => {
    const path = writtenBy(python, ["-c", H5PY])("a.mat");
    const long = await readVector(path, { variable: "long" });
    const wide = (await readMatrix(path, { variable: "wide" })).toDense();
    expect([long.length, wide.rows, wide.cols]).toEqual([1.5e6, 3, 5e5]);
    expect([long, wide.data].map((x) => x.findIndex((value, k) => value !== k))).toEqual([-1, -1]);
    expect(await rowsOf(path, "swapped")).toEqual([[1], [-2]]);
    expect(await rowsOf(path, "zero")).toEqual([[0, 0]]);
    await expect(readMatrix(path, { variable: "outside" })).rejects.toThrow("external");
    const limits = { variable: "huge", maxExpansion: 2 };
    await expect(readMatrix(path, limits)).rejects.toThrow("`maxExpansion`");
  });
});

it("gives a matrix or a typed error for a damaged file, and then reads a sound one", async () => {
  const [path, whole] = [scratchFile("a.mat"), fixture("matio-7.3.mat")];
  writeFileSync(path, whole.subarray(0, 9000));
  await expect(readMatrix(path)).rejects.toThrow("truncated file");
  const random = seededRandom(Number(process.env.FAVARD_FUZZ_SEED ?? 1));
  const used = [...whole.keys()].filter((at) => at >= 512 && whole[at] !== 0);
  for (let run = 0; run < Number(process.env.FAVARD_FUZZ_RUNS ?? 1000) / 5; run++) {
    const bytes = Buffer.from(whole);
    for (let k = 0; k < 4; k++)
      bytes[used[Math.floor(used.length * random())] + (k % 2)] = 256 * random();
    writeFileSync(path, bytes);
    const variable = ["Z", "Problem", "blocks{2}", "runs(2).A"][run % 4];
    const outcome = await readMatrix(path, { variable, maxDimension: 1e4 }).catch((error) => error);
    if (!isFavardError(outcome)) expect(SparseMatrix.fromCsr(outcome).nnz).toBe(outcome.nnz);
  }
  expect(await rowsOf(MATIO, "runs(2).A")).toEqual([[8]]);
}, 120_000);
