import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { ComplexVector, SparseMatrix } from "@favard/kernels";
import { randomArray, seededRandom } from "@favard/testing";
import { onTestFinished } from "vitest";
import { parseMatrix } from "../src/index";

/** A path in a folder that lasts as long as the current test. */
export function scratchFile(name) {
  const folder = mkdtempSync(join(tmpdir(), "favard-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, name);
}

/** Runs a program in a scratch folder, and gives the paths of the files there. */
export function writtenBy(program, args) {
  const cwd = dirname(scratchFile("any"));
  execFileSync(program, args, { cwd, stdio: "pipe" });
  return (name) => join(cwd, name);
}

/** A file in `fixtures`, whose README says what wrote it. */
export function fixture(name) {
  return readFileSync(new URL(`fixtures/${name}`, import.meta.url));
}

export function randomSparse(rows, cols, field, seed) {
  const random = seededRandom(seed);
  const indices = (size) => Array.from({ length: 3 * rows }, () => Math.floor(size * random()));
  const data = randomArray((field === "complex" ? 6 : 3) * rows, seed + 1);
  const values = field === "complex" ? new ComplexVector(data) : data;
  return SparseMatrix.fromTriplets({
    rows,
    cols,
    rowIndices: indices(rows),
    colIndices: indices(cols),
    values,
  });
}

export function rowsOf(contents, options = {}) {
  return parseMatrix(contents, options).toDense().toRows();
}

/** A tar archive of the given paths and texts. */
export function tar(files) {
  const blocks = Object.entries(files).flatMap(([path, text]) => {
    const header = Buffer.alloc(512);
    header.write(path);
    header.write(text.length.toString(8).padStart(11, "0"), 124);
    header.write("        0", 148);
    header.write(
      `${header
        .reduce((sum, byte) => sum + byte)
        .toString(8)
        .padStart(6, "0")}\0`,
      148,
    );
    return [header, Buffer.from(text), Buffer.alloc(-text.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

export const MARKET =
  "%%MatrixMarket matrix coordinate real symmetric\n% note\n2 2 2\n1 1 4\n2 1 -1.5\n";

/** [1 0 4; 0 3 0; −2 0 5] with the right-hand side (1, 2, 3). Its fields touch. */
export const BOEING = `A title                                                                 KEY
             5             1             1             2             1
RUA                        3             3             5             0
(4I1)           (5I1)           (3D8.2)             (3F4.1)
F                          1             0
1346
13213
0.10D+01-.20D+010.30D+01
0.40D+010.50D+01
 1.0 2.0 3.0
`;
