import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { deflateSync } from "node:zlib";
import { DenseMatrix, SparseMatrix } from "@favard/kernels";
import { hasProgram, pythonWith, suiteNeeding } from "@favard/testing";
import { expect, it } from "vitest";
import {
  formatMatlab,
  LimitError,
  parseMatrix,
  parseMatrixFile,
  parseVector,
} from "../../src/index";
import { randomSparse, rowsOf, scratchFile } from "../samples";

const [A, Z] = [randomSparse(4, 3, "real", 1), randomSparse(3, 3, "complex", 2)];
const MASK = [
  [1, 0, 1],
  [0, 0, 1],
];
const b = [1, 2, 3, 4];
const VARIABLES = {
  Z,
  D: Z.toDense(),
  mask: SparseMatrix.fromDense(MASK),
  flags: DenseMatrix.fromRows(MASK),
  none: SparseMatrix.fromDense([[0, 0]]),
  Problem: { A, b },
};

/** A peer reads our files, and writes their variables again with some of its own, as `out-*`. */
function exchange(run, versions) {
  const cwd = dirname(scratchFile("A"));
  for (const byteOrder of ["little", "big"]) {
    for (const compressed of [false, true]) {
      const options = { byteOrder, compressed, logical: ["mask", "flags"] };
      writeFileSync(join(cwd, `${byteOrder}-${compressed}.mat`), formatMatlab(VARIABLES, options));
    }
  }
  run(cwd);
  for (const name of ["little-false", "little-true", "big-false", "big-true"]) {
    for (const version of versions) {
      const bytes = readFileSync(join(cwd, `out-${version}-${name}.mat`));
      const read = (variable) => rowsOf(bytes, { variable });
      expect(["Z", "D"].map(read)).toEqual([Z, Z].map((each) => each.toDense().toRows()));
      expect(["mask", "flags", "none", "small", "cells{2}"].map(read)).toEqual([
        MASK,
        MASK,
        [[0, 0]],
        [[-3, 7]],
        [[0.5]],
      ]);
      const { matrix, rightHandSides, comments } = parseMatrixFile(bytes, { variable: "Problem" });
      expect([matrix, [...rightHandSides.data], comments]).toEqual([A, b, ["A title"]]);
    }
  }
}

const SCIPY = `
import glob, numpy as np, scipy.io as io
for name in glob.glob("*.mat"):
    v = {key: value for key, value in io.loadmat(name).items() if key[0] != "_"}
    assert v["Z"].shape == (3, 3) and (v["Z"].toarray() == v["D"]).all()
    assert [kind for key, _, kind in io.whosmat(name) if key in ("mask", "flags")] == ["logical"] * 2
    p = v["Problem"][0, 0]
    v.update(Problem=dict(title="A title", A=p["A"], b=p["b"].ravel(), aux=dict(M=np.eye(4))), small=np.int16([-3, 7]),
             mask=v["mask"].astype(bool), flags=v["flags"] > 0, cells=np.array(["text", np.float32(0.5)], dtype=object))
    for version in 6, 7: io.savemat(f"out-{version}-{name}", v, do_compression=version == 7)`;

const python = pythonWith("scipy");
suiteNeeding("SciPy", python !== undefined, "SciPy", () => {
  it("reads our MAT-files, and we read its", () => {
    exchange((cwd) => execFileSync(python, ["-c", SCIPY], { cwd }), [6, 7]);
  });
});

const OCTAVE = `
for name = glob("*.mat")'
  v = load(name{1});
  assert(issparse(v.Z) && isequal(full(v.Z), v.D) && issparse(v.mask) && islogical(v.flags));
  v.mask = logical(v.mask);
  v.Problem.title = "A title"; v.small = int16([-3 7]); v.cells = {"text", single(0.5)};
  for version = "67"
    save(["-v" version], ["out-" version "-" name{1}], "-struct", "v");
  end
end`;

const octave = process.env.FAVARD_OCTAVE ?? "octave-cli";
suiteNeeding("Octave, FAVARD_OCTAVE", hasProgram(octave, "--version"), "Octave", () => {
  it("reads our MAT-files, and we read its", () => {
    exchange(
      (cwd) => execFileSync(octave, ["--norc", "--no-history", "--eval", OCTAVE], { cwd }),
      [6, 7],
    );
  });
});

it("finds the matrix and the vector that can be meant", () => {
  const model = formatMatlab({ n: [4], K: A, f: b }, { byteOrder: "big" });
  expect([parseMatrix(model), [...parseVector(model)]]).toEqual([A, b]);
  const collection = formatMatlab({ Problem: { A, b, x: [1, 2, 3], aux: { Z } } });
  const { matrix, rightHandSides } = parseMatrixFile(collection, { rowRange: [1, 3] });
  expect([matrix, [...rightHandSides.data]]).toEqual([A.submatrix([1, 2], [0, 1, 2]), [2, 3]]);
  expect([...parseVector(collection)]).toEqual(b);
  expect([...parseVector(collection, { variable: "Problem.x" })]).toEqual([1, 2, 3]);
});

const plain = formatMatlab({ A }, { compressed: false });
const packed = formatMatlab({ A });

it.each([
  [formatMatlab({ A, Z }), {}, '"A" (4×3 sparse), "Z" (3×3 sparse); choose with `variable`'],
  [plain, { variable: "K" }, 'the variable "K", but found "A"'],
  [plain, { maxEntries: 2 }, "`maxEntries`"],
  [packed, { maxDecompressedBytes: 20 }, "`maxDecompressedBytes`"],
  [formatMatlab({}), {}, "no numeric array"],
  [plain.subarray(0, 200), {}, "truncated"],
  [packed.map((byte, k) => (k === packed.length - 1 ? byte ^ 1 : byte)), {}, "damaged"],
  [`${"MATLAB 7.3 MAT-file".padEnd(124)}\0\x02IM`, {}, "'-v7'"],
])("refuses bad or doubtful file %#", (contents, options, message) => {
  expect(() => parseMatrix(contents, options)).toThrow(message);
});

it("stops a small file that inflates without end", () => {
  const bomb = deflateSync(Buffer.concat([plain.subarray(128), Buffer.alloc(2 ** 26)]));
  const tag = new Uint8Array(Uint32Array.of(15, bomb.length).buffer);
  expect(() => parseMatrix(Buffer.concat([formatMatlab({}), tag, bomb]))).toThrow(LimitError);
});

it.each([
  [A, {}, "such as { A }"],
  [{ "2x": A }, {}, '"2x"'],
  [{ A }, { logical: ["A"] }, "only 0 and 1"],
  [{ A }, { logical: ["B"] }, '"B"'],
])("refuses bad call %# of the writer", (variables, options, message) => {
  expect(() => formatMatlab(variables, options)).toThrow(message);
});
