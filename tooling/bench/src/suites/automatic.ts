// solve() with no options on the collection of real matrices, and ilut's set-up, beside SuperLU.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { readMatrix, readVector } from "@favard/io/node";
import { type SparseMatrix, setThreads, type Vector } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal-data";
import { ilut } from "@favard/preconditioners";
import { solve } from "@favard/solve";
import { matrixFolder } from "../data";
import { geometricMean, seconds } from "../measure";
import { runScipy, saveSystem } from "../peers";
import { formatRatio, formatSeconds, printTable } from "../report";

interface System {
  readonly name: string;
  readonly A: SparseMatrix;
  /** `A·1`, then `A` times a random vector, then the collection's own if it has one. */
  readonly sides: readonly Vector[];
  readonly saved: string;
}

type Runs = { results: ({ seconds: number; fill: number } | null)[] };

async function loadSystems(folder: string): Promise<System[]> {
  const systems: System[] = [];
  for (const file of readdirSync(folder).filter((name) => /(?<!_b)\.mtx\.gz$/.test(name))) {
    const name = file.replace(".mtx.gz", "");
    const A = await readMatrix(join(folder, file));
    const ones = new Float64Array(A.cols).fill(1);
    const sides = [A.multiply(ones), A.multiply(ones.map((_, i) => randomAt(1, i) - 0.5))];
    const own = join(folder, `${name}_b.mtx.gz`);
    if (existsSync(own)) sides.push(await readVector(own));
    systems.push({ name, A, sides, saved: saveSystem(name, A, sides[0]) });
  }
  return systems;
}

/** The least of three times, as the peer's script takes. */
function bestTime(work: () => unknown): number {
  return Math.min(seconds(work), seconds(work), seconds(work));
}

function compareSolves(systems: readonly System[]): void {
  const firstPass = seconds(() => systems.map(({ A, sides }) => solve(A, sides[0])));
  const times = systems.map(({ A, sides }) => bestTime(() => solve(A, sides[0])));
  const peer = runScipy<Runs>("scipy_factor.py", { systems: systems.map(({ saved }) => saved) });
  const results = systems.map(({ A, sides }) => sides.map((b) => solve(A, b)));
  const rows = systems.map(({ name, A }, k) => [
    name,
    `${A.rows}`,
    results[k][0].attempts.map((each) => `${each.method}+${each.preconditioner}`).join(", then "),
    Math.max(...results[k].map((result) => result.relativeResidual)).toExponential(0),
    formatSeconds(times[k]),
    formatSeconds(peer?.results[k]?.seconds),
    formatRatio(peer?.results[k]?.seconds, times[k]),
  ]);
  const total = (label: string, time: number): string[] => [
    label,
    "",
    "",
    "",
    formatSeconds(time),
    formatSeconds(peer?.seconds),
    formatRatio(peer?.seconds, time),
  ];
  printTable("solve(A, b) with no options, one thread", [
    ["Matrix", "Order", "Plan for b = A·1", "Worst residual", "Favard", "splu", "Speed-up"],
    ...rows,
    total(
      "Total",
      times.reduce((sum, time) => sum + time, 0),
    ),
    total("Total, first run", firstPass),
  ]);
  const solved = results.flat().filter(({ converged }) => converged).length;
  const gains = times.map((time, k) => Number(peer?.results[k]?.seconds) / time);
  console.log(`\nSolved to 1e-8: ${solved} of ${results.flat().length} right-hand sides.`);
  console.log(`Speed-up as a geometric mean: ${formatRatio(geometricMean(gains), 1)}.`);
}

function compareIlut(systems: readonly System[]): void {
  const fills = systems.map(({ A }) => ilut(A).fill);
  const times = systems.map(({ A }) => bestTime(() => ilut(A)));
  const job = { systems: systems.map(({ saved }) => saved), fills };
  const pairs = (runScipy<Runs>("scipy_factor.py", job)?.results ?? []).flatMap((peer, k) =>
    peer ? [{ peer, fill: fills[k], time: times[k] }] : [],
  );
  const mean = (figure: (pair: (typeof pairs)[number]) => number): number =>
    geometricMean(pairs.map(figure));
  const [ours, theirs] = [mean(({ time }) => time), mean(({ peer }) => peer.seconds)];
  if (pairs.length === 0) return;
  printTable(`Set-up at like fill: geometric means over the ${pairs.length} that spilu factors`, [
    ["", "ilut", "spilu", "Speed-up"],
    ["Fill", mean(({ fill }) => fill).toFixed(2), mean(({ peer }) => peer.fill).toFixed(2), ""],
    ["Time", formatSeconds(ours), formatSeconds(theirs), formatRatio(theirs, ours)],
  ]);
}

/** Prints this suite's tables. */
export async function run(): Promise<void> {
  const folder = matrixFolder();
  if (!folder) return;
  setThreads(1);
  const systems = await loadSystems(folder);
  compareSolves(systems);
  compareIlut(systems);
}
