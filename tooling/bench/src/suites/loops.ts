// A step of a loop, which factors new values and solves, and a solve alone, beside KLU and CHOLMOD called from C.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { peerEnvironment, peerProgram } from "../applications";
import { geometricMean } from "../measure";
import { compileWithSuiteSparse, peerPath } from "../peers";
import { formatRatio, printTable } from "../report";

const CASES = [
  ["circuit", [100, 1000, 10_000], "klu"],
  ["advection", [2000], "klu"],
  ["cloth", [600, 6000, 20_000], "cholmod"],
  ["surface", [1000, 20_000], "cholmod"],
  ["elasticity3d", [3000], "cholmod"],
] as const;
const FOLDER = fileURLToPath(new URL("../../.cache/loops", import.meta.url));
const LONG_LOOP = 1e6;

type Figures = Record<string, number>;

function figuresOf([command, ...args]: readonly string[], env: NodeJS.ProcessEnv = {}): Figures {
  return JSON.parse(
    execFileSync(command, args, { env: peerEnvironment(env), encoding: "utf8", timeout: 120_000 }),
  );
}

function favard(...args: string[]): Figures {
  return figuresOf([process.execPath, "--expose-gc", peerPath("loops/favard.js"), ...args]);
}

/** The least of each figure over some runs. */
function leastOf(runs: Figures[]): Figures {
  return Object.fromEntries(
    Object.keys(runs[0]).map((key) => [key, Math.min(...runs.map((run) => run[key]))]),
  );
}

/** Favard and the peer take turns. The peer has one thread in half of its runs, and two in the others. */
function race(program: string, stem: string, peer: string): [ours: Figures, theirs: Figures] {
  const runs = ["1", "2", "1", "2"].map((count) => [
    favard(stem),
    figuresOf([program, `${stem}.bin`, peer], {
      OMP_NUM_THREADS: count,
      OPENBLAS_NUM_THREADS: count,
      MKL_NUM_THREADS: count,
    }),
  ]);
  return [leastOf(runs.map(([ours]) => ours)), leastOf(runs.map(([, theirs]) => theirs))];
}

/** Prints this suite's table. */
export function run(): void {
  const { FAVARD_PEERS, FAVARD_BENCH_CASES = "" } = process.env;
  if (!FAVARD_PEERS) {
    console.log("No loops: set FAVARD_PEERS as docs/benchmarks.md says");
    return;
  }
  const cases = CASES.flatMap(([kind, sizes, peer]) =>
    sizes.map((size) => ({ kind, size, peer, stem: join(FOLDER, `${kind}-${size}`) })),
  ).filter(({ kind }) => new RegExp(FAVARD_BENCH_CASES).test(kind));
  for (const { kind, size } of cases)
    execFileSync(peerProgram("python"), [peerPath("loops/systems.py"), FOLDER, kind, `${size}`]);
  const program = compileWithSuiteSparse("loops/loop_peer.c");
  const rows = cases.map(({ kind, peer, stem }) => {
    const [ours, theirs] = race(program, stem, peer);
    const ratios = [
      theirs.step / ours.step,
      theirs.solve / ours.solve,
      theirs.step / ours.preparedStep,
      theirs.solve / ours.preparedSolve,
    ];
    return { kind, ours, ratios };
  });
  const microseconds = (time: number): string => `${Number(time.toPrecision(3))} µs`;
  printTable("Loops beside KLU and CHOLMOD", [
    [
      "System",
      "Unknowns",
      "Step",
      "Solve",
      "Step over peer",
      "Solve over peer",
      "Prepared step",
      "Prepared solve",
      "Bytes a step",
    ],
    ...rows.map(({ kind, ours, ratios }) => [
      kind,
      `${ours.unknowns}`,
      ...[ours.step, ours.solve].map(microseconds),
      ...ratios.map((ratio) => formatRatio(ratio, 1)),
      ours.garbage.toFixed(0),
    ]),
    [
      "Geometric mean",
      "",
      "",
      "",
      ...[0, 1, 2, 3].map((k) =>
        formatRatio(geometricMean(rows.map(({ ratios }) => ratios[k])), 1),
      ),
      "",
    ],
  ]);
  if (cases[0].kind !== "circuit") return;
  const { growth } = favard(cases[0].stem, `${LONG_LOOP}`);
  console.log(
    `\nA million steps of the smallest circuit changed the process's memory by ${(growth / 1000).toFixed(0)} kB.`,
  );
}
