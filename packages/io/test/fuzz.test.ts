import { gzipSync } from "node:zlib";
import { isFavardError, SparseMatrix } from "@favard/kernels";
import { seededRandom } from "@favard/testing";
import { expect, it } from "vitest";
import * as io from "../src/index";
import { BOEING, fixture, MARKET, randomSparse, tar } from "./samples";

const RUNS = Number(process.env.FAVARD_FUZZ_RUNS ?? 1000);
const SEED = Number(process.env.FAVARD_FUZZ_SEED ?? 1);
const [A, Z] = [randomSparse(3, 4, "real", 1), randomSparse(3, 3, "complex", 2)];
const WORDS = [
  "-1",
  "0",
  "1e999",
  "99999999999",
  "\n",
  "\r",
  ",",
  ";",
  '"',
  " ",
  "\xff\xff\xff\xff",
  "\0\0\0\0",
  "j",
];

it.each(
  Object.entries({
    "Matrix Market": MARKET,
    "Matrix Market array": io.formatMatrixMarket(Z.toDense()),
    "Harwell–Boeing": BOEING,
    "finite elements":
      "t\n3 1 1 1\nrse 3 2 4 6\n(3I2) (4I2) (6F3.0)\n 1 3 5\n 1 2 2 3\n 1.-1. 1. 1.-1. 1.\n",
    "Fortran groups":
      "t\n3 1 1 1\nrua 2 2 2 0\n(1X,2(I1)) (2(1(I1),1X)) (1P,2(E7.1,1X))\n 12\n3\n1 2\n1.0E+00 2.0E+00\n",
    "Octave's text": fixture("octave.txt"),
    "MAT-file of version 4": fixture("octave-4.mat"),
    "one-dimensional npz": fixture("vector-coo.npz"),
    "padded gzip": Buffer.concat([gzipSync(MARKET), Buffer.alloc(16)]),
    PETSc: Buffer.concat([io.formatPetsc(A), io.formatPetsc([1, 2, 3])]),
    "64-bit PETSc": io.formatPetsc(Z, { indexBits: 64 }),
    npy: io.formatNpy(Z),
    npz: io.formatNpz(A, { compressed: false }),
    "deflated npz": io.formatNpz(Z),
    "MAT-file": io.formatMatlab({ Problem: { A, b: [1, 2, 3] } }, { compressed: false }),
    "big-endian MAT-file": io.formatMatlab(
      { Z: Z.toDense() },
      { compressed: false, byteOrder: "big" },
    ),
    "deflated MAT-file": io.formatMatlab({ Z }),
    "triplets with notes": 'row;col;value;note\n1;1;4.000,5;"a;b"\n2;2;1.200;\n',
    triplets: io.formatCsv(Z),
    table: 'Title\n"";a;b\nx;1,5;2\ny;3;4i\n',
    gzip: gzipSync(MARKET),
    tar: tar({ "m/m.mtx": MARKET }).subarray(0, 1024),
    "UTF-16": Buffer.from(`\ufeff${MARKET}`, "utf16le"),
  }),
)("gives a matrix or a typed error for damaged %s", { timeout: 120 * RUNS }, (_, sample) => {
  const random = seededRandom(SEED);
  const below = (n) => Math.floor(n * random());
  const original = Buffer.from(sample);
  expect(io.parseMatrix(original).nnz).toBeGreaterThan(0);
  for (let run = 0; run < RUNS; run++) {
    const bytes = [...original];
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const word = [...Buffer.from(WORDS[below(WORDS.length)], "latin1")];
      const changes = [
        [1, below(256)],
        [1, 48 + below(10)],
        [below(9)],
        [0, ...word],
        [word.length, ...word],
        [Infinity],
      ];
      bytes.splice(below(bytes.length), ...changes[below(changes.length)]);
    }
    let matrix: SparseMatrix;
    try {
      matrix = io.parseMatrix(Uint8Array.from(bytes), { maxDimension: 1e4 });
    } catch (error) {
      if (isFavardError(error) && !/[\n\r]/.test(error.message)) continue;
      throw new Error(`input ${Buffer.from(bytes).toString("base64")}`, { cause: error });
    }
    // This checks every index and value.
    expect(SparseMatrix.fromCsr(matrix).nnz).toBe(matrix.nnz);
  }
});

it("rounds as the language does, halfway cases included", { timeout: 120 * RUNS }, () => {
  const random = seededRandom(SEED);
  const words = [
    "9007199254740993",
    "9007199254740993.0000000000000000001",
    "2.2250738585072011e-308",
    "1e23",
    "5e-324",
    "-0",
    "0e99",
  ];
  for (let run = 0; run < 30 * RUNS; run++) {
    const digits = Array.from({ length: 1 + 40 * random() ** 2 }, () =>
      Math.floor(10 * random()),
    ).join("");
    words.push(`${digits[0]}.${digits.slice(1)}e${Math.floor(630 * random()) - 325}`);
    const halfway =
      (BigInt(2 ** 52 + Math.floor(2 ** 52 * random())) * 2n + 1n) * 5n ** BigInt(run % 9);
    words.push(`${halfway + BigInt((run % 4) - 1)}e-${run % 9}`);
  }
  const x = io.parseVector(
    `%%MatrixMarket matrix array real general\n${words.length} 1\n${words.join("\n")}`,
  );
  expect(words.filter((word, k) => !Object.is(x[k], Number(word)))).toEqual([]);
});
