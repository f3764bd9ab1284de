// Reading Matrix Market text beside SciPy, the memory that a 1 GB file takes, and the cost of
// refusing hostile files.
import { appendFileSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { readMatrix } from "@favard/io/node";
import { dataOf, randomAt } from "@favard/kernels/internal-data";
import { peakMemory } from "../isolated";
import { median, ROUNDS } from "../measure";
import { runScipy, scratchPath } from "../peers";
import { formatRatio, formatSeconds, printTable } from "../report";

const BANNER = "%%MatrixMarket matrix coordinate real general\n";
const PER_ROW = 10;
const READER = `import { readMatrix } from "@favard/io/node";`;

function megabytes(bytes: number): string {
  return `${Math.round(bytes / 1e6)} MB`;
}

/** Writes a banded matrix of order `n` by columns, and returns its path. */
function writeSample(n: number, spell: (value: number) => string): string {
  const path = scratchPath("sample.mtx");
  const values = Array.from({ length: 10007 }, (_, k) =>
    spell(randomAt(1, k) * 10 ** ((k % 9) - 4)),
  );
  writeFileSync(path, `${BANNER}${n} ${n} ${PER_ROW * n}\n`);
  let text = "";
  for (let j = 0, k = 0; j < n; j++) {
    const column = ` ${j + 1} `;
    for (let d = 0; d < PER_ROW; d++)
      text += `${((j + 37 * d * d) % n) + 1}${column}${values[k++ % values.length]}\n`;
    if (text.length < 2 ** 16 && j < n - 1) continue;
    appendFileSync(path, text, "latin1");
    text = "";
  }
  return path;
}

/** The seconds that a fresh Node takes over its first read of `path`, or its second if `warm`. */
function timeRead(path: string, warm: boolean): number {
  const report = scratchPath("seconds");
  const read = `await readMatrix(${JSON.stringify(path)});`;
  isolated(`${warm ? read : ""} const start = performance.now(); ${read}
    const time = (performance.now() - start) / 1000;
    process.getBuiltinModule("node:fs").writeFileSync(${JSON.stringify(report)}, String(time));`);
  return Number(readFileSync(report, "utf8"));
}

async function speed(
  name: string,
  spell: (value: number) => string,
  warm: boolean,
): Promise<string[]> {
  const path = writeSample(200_000, spell);
  const { buffer } = dataOf((await readMatrix(path)).values);
  const checksum = new Uint32Array(buffer).reduce((sum, word) => sum + word, 0);
  const [ours, theirs]: number[][] = [[], []];
  let agreement = "–";
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(timeRead(path, warm));
    const peer = runScipy<{ checksum: number }>("scipy_mmread.py", { path, warm });
    if (!peer) continue;
    theirs.push(peer.seconds);
    agreement = peer.checksum === checksum ? "yes" : "NO";
  }
  const rate = (times: number[]): string =>
    times.length > 0 ? `${megabytes(statSync(path).size / median(times))}/s` : "–";
  return [name, rate(ours), rate(theirs), formatRatio(median(theirs), median(ours)), agreement];
}

/** The time and peak memory of a fresh Node that runs `statement`. */
function isolated(statement: string): { time: string; peak: number } {
  const start = performance.now();
  const peak = peakMemory(`${READER}\n${statement}`);
  return { time: formatSeconds((performance.now() - start) / 1000), peak };
}

function largeFile(): string[] {
  const n = 2_700_000;
  const path = writeSample(n, (value) => value.toExponential(16));
  const { time, peak } = isolated(`await readMatrix(${JSON.stringify(path)});`);
  const [file, matrix] = [statSync(path).size, (12 * PER_ROW + 4) * n];
  rmSync(path);
  return [...[file, matrix, peak].map(megabytes), formatRatio(peak, matrix), time];
}

function refusal([name, contents]: [string, string | Uint8Array]): string[] {
  const path = scratchPath("hostile");
  writeFileSync(path, contents);
  const { time, peak } =
    isolated(`const outcome = await readMatrix(${JSON.stringify(path)}).catch((error) => error);
    if (outcome.code !== "FAVARD_LIMIT") throw new Error("not refused");`);
  return [name, time, megabytes(peak)];
}

/** Gzip data that starts with `head`, and inflates to gigabytes of `line`. */
function endless(head: string | Uint8Array, line: string): Uint8Array {
  return Buffer.concat([gzipSync(head), ...Array(500).fill(gzipSync(line.repeat(2 ** 22)))]);
}

/** Prints the tables. */
export async function run(): Promise<void> {
  printTable("Matrix Market text to a CSR matrix, on one thread", [
    ["Values", "Favard", "SciPy mmread, tocsr", "Speed-up", "Same checksum"],
    await speed("17 digits, first read", (value) => value.toExponential(16), false),
    await speed("17 digits, second read", (value) => value.toExponential(16), true),
    await speed("8 digits, first read", (value) => value.toExponential(7), false),
  ]);
  printTable("A file too long for a string", [
    ["File", "Matrix", "Peak memory", "Ratio", "Time"],
    largeFile(),
  ]);
  const hostile = {
    "Claims 10¹² entries": `${BANNER}9 9 1000000000000\n1 1 1\n`,
    "Claims 10¹² rows": `${BANNER}1000000000000 1 1\n1 1 1\n`,
    "Claims 2·10⁹ rows": `${BANNER}2000000000 1 1\n1 1 1\n`,
    "Endless blank lines": endless(BANNER, "\n"),
    "Endless entries": endless(`${BANNER}9 9 2000000000\n`, "1 1 1\n"),
    "Endless table": endless("", "1\n"),
    "Endless table comments": endless("", "#\n"),
    "Endless Harwell–Boeing": endless(
      "title\n1 1 1 1\nRUA 9 2000000000 9\n(1I1) (1I1) (1E9.1)\n",
      "1\n",
    ),
    "Endless array": endless(Buffer.from("\x93NUMPY", "latin1"), "\0"),
  };
  printTable("Refusing hostile files, Node's start included", [
    ["File", "Time", "Peak memory"],
    ...Object.entries(hostile).map(refusal),
  ]);
}
