// Files as other programs really write them.
import { execFileSync } from "node:child_process";
import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { constants, deflateSync, gzipSync } from "node:zlib";
import { hasProgram, pythonWith, suiteNeeding } from "@favard/testing";
import { expect, it } from "vitest";
import { formatMatlab, parseMatrix, parseVector, streamMatrixFile } from "../src/index";
import { writeWholeFile } from "../src/node";
import { fixture, MARKET, randomSparse, rowsOf, scratchFile, writtenBy } from "./samples";

const A = randomSparse(4, 3, "real", 1);

it.each([1, 3, 4, 9, 512, 3e6])("reads gzip that %d zeros pad", async (zeros) => {
  for (const parts of [[MARKET], [MARKET, ""], [MARKET.slice(0, 9), MARKET.slice(9)]]) {
    const packed = Buffer.concat([...parts.map((part) => gzipSync(part)), Buffer.alloc(zeros)]);
    expect(parseMatrix(packed)).toEqual(parseMatrix(MARKET));
  }
  const padded = Buffer.concat([gzipSync(MARKET), Buffer.alloc(zeros)]);
  expect((await streamMatrixFile(new Blob([padded]))).matrix).toEqual(parseMatrix(MARKET));
  const cut = Buffer.concat([gzipSync(MARKET).subarray(0, -6), Buffer.alloc(zeros)]);
  expect(() => parseMatrix(cut)).toThrow("truncated or damaged");
  expect(() => parseMatrix(Buffer.concat([padded, Buffer.from("junk")]))).toThrow("damaged");
});

it("reads a MAT-file whose zlib stream has no end marker or no checksum, if it is whole", () => {
  const plain = formatMatlab({ A }, { compressed: false });
  const file = (stream) =>
    Buffer.concat([
      plain.subarray(0, 128),
      new Uint8Array(Uint32Array.of(15, stream.length).buffer),
      stream,
    ]);
  const flushed = (end) =>
    deflateSync(plain.subarray(128, end), { finishFlush: constants.Z_SYNC_FLUSH });
  expect(parseMatrix(file(flushed()))).toEqual(A);
  expect(parseMatrix(file(deflateSync(plain.subarray(128)).subarray(0, -4)))).toEqual(A);
  expect(() => parseMatrix(file(flushed(-8)))).toThrow("truncated or damaged");
});

it.each(["coo", "csr"])("reads SciPy's one-dimensional %s array", (layout) => {
  expect([...parseVector(fixture(`vector-${layout}.npz`))]).toEqual([0, 2.5, 0, -1, 0]);
});

const SCIPY = `
import numpy as np, scipy.io as io, scipy.sparse as sp
K, zeros = np.array([[1., 2], [0, 3]]), np.zeros((3000, 2000))
io.savemat("huge.mat", dict(zeros=zeros, K=K, log=dict(zeros=zeros)), do_compression=True)
io.savemat("four.mat", dict(note="text", K=K, S=sp.csc_matrix(K), I=K.astype("i2"), F=K.astype("f4")), format="4")`;

const python = pythonWith("scipy");
suiteNeeding("SciPy", python !== undefined, "SciPy", () => {
  it("writes version 4, and huge variables beside the one that we want", () => {
    const path = writtenBy(python, ["-c", SCIPY]);
    const [huge, four] = ["huge.mat", "four.mat"].map((name) => readFileSync(path(name)));
    const K = [
      [1, 2],
      [0, 3],
    ];
    expect(rowsOf(huge, { variable: "K", maxDecompressedBytes: 1e6 })).toEqual(K);
    expect(() => parseMatrix(huge, { variable: "zeros" })).toThrow("`maxExpansion`");
    for (const variable of "KSIF") expect(rowsOf(four, { variable })).toEqual(K);
  });
});

/** Formats for integers and for values, in which fields touch. */
const FORMATS = [
  ["(1X,3I1)", "(2(E9.2,1X))"],
  ["(2X,2(I1))", "(1X,1P,2(E10.3))"],
  ["(2(2(I1),1X))", "(F4.1,2X,2E10.3)"],
  ["(I1,I2,TR1,I1)", "(3X,2(1X,2(F4.1)))"],
];
const fortran = ([integers, values], k) => `
open(9, file="${k}.rua")
write(9, "(A/4I14/A3,11X,4I14/2A16,A20)") "Title", 9, 3, 3, 3, "RUA", 3, 3, 5, 0, "${integers}", &
  "${integers}", "${values}"
write(9, "${integers}") 1, 3, 4, 6
write(9, "${integers}") 1, 3, 2, 1, 3
write(9, "${values}") -1.5, -2.5, -3.5, -4.5, -5.5
close(9)`;

suiteNeeding("gfortran", hasProgram("gfortran", "--version"), "gfortran", () => {
  it("writes formats with skips and groups, and we read them", () => {
    const source = scratchFile("write.f90");
    const cwd = dirname(source);
    writeFileSync(source, `${FORMATS.map(fortran).join("")}\nend\n`);
    execFileSync("gfortran", [source, "-o", "write"], { cwd });
    execFileSync(join(cwd, "write"), { cwd });
    for (const [k, formats] of FORMATS.entries())
      expect(rowsOf(readFileSync(join(cwd, `${k}.rua`))), `${formats}`).toEqual([
        [-1.5, 0, -4.5],
        [0, -3.5, 0],
        [-2.5, 0, -5.5],
      ]);
  });
});

it.each([
  ["PLY", "ply\nformat ascii 1.0\nend_header\n0 0 0.5\n1 0 0.5\n"],
  ["OFF", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n"],
  ["OBJ", "v 0 0 0\nv 1 0 0\nf 1 2 2\n"],
  [
    "VTK",
    "# vtk DataFile Version 3.0\nt\nASCII\nDATASET POLYDATA\nPOINTS two float\n0 0 .5\n1 0 .5\n",
  ],
  ["Gmsh", "$MeshFormat\n4.1 0 8\n"],
  ["Abaqus", "*Node\n1, 0.5, 0.5\n2, 1.5, 0.5\n"],
  ["ARFF", "@relation r\n@attribute a numeric\n@data\n1\n2\n"],
  ["Pajek", "*Vertices 2\n*Edges\n1 2\n"],
  ["R's data", "A\n3\n262658\n197888\n5\n"],
  ["PETSc's text", "Mat Object: 1 MPI process\n  type: seqdense\n1.5 2\n3 4\n"],
  ["JSON", "[[1, 2], [3, 4]]"],
  ["web page", "<!DOCTYPE html>\n404\n"],
  ["pickle", "\x80\x04\x95\0"],
  ["NetCDF", "CDF\x01\0\0"],
  ["Parquet", "PAR1\x15\x04"],
  ["HDF5", "\x89HDF\r\n\x1a\n"],
])("refuses %s by name", (name, start) => {
  expect(() => parseMatrix(Buffer.from(start, "latin1"))).toThrow(name);
});

it("takes similar headings for those of a table", () => {
  for (const heading of ["PAR1,PAR2", "OFF,ON", "ply,angle", "CDF,x"])
    expect(rowsOf(`${heading}\n1.5,2\n`)).toEqual([[1.5, 2]]);
});

it.skipIf(process.platform === "win32")("adds to a file that is open for appending", async () => {
  const path = scratchFile("log");
  writeFileSync(path, "old\n");
  const fd = openSync(path, "a");
  await writeWholeFile(`/dev/fd/${fd}`, "new\n");
  closeSync(fd);
  expect(readFileSync(path, "utf8")).toBe("old\nnew\n");
});
