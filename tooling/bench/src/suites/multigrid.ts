// Multigrid to 1e-8, set-up included, on two threads beside PETSc on two processes. Every solve is
// the first of a fresh process. `FAVARD_BENCH_CASES` picks problems by a regular expression.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { median, ROUNDS } from "../measure";
import { type Outcome, PROBLEMS } from "../multigrid-cases";
import { runNewestPetsc, saveSystem, scratchPath } from "../peers";
import { formatRatio, formatSeconds, printTable } from "../report";

const THREADS = 2;
const RTOL = 1e-8;
/** The seconds after which the first peer gives up. */
const PATIENCE = 30;

interface PeerOutcome {
  readonly name: string;
  readonly seconds: number;
  readonly steps: number;
}

function measure(name: string, share: number, threads: number): Outcome {
  const script = fileURLToPath(new URL("../multigrid-cases.ts", import.meta.url));
  const args = [...process.execArgv, script, name, `${share}`, `${threads}`];
  const runs = Array.from(
    { length: ROUNDS },
    (): Outcome => JSON.parse(String(execFileSync(process.execPath, args))),
  );
  const middle = (key: keyof Outcome): number => median(runs.map((outcome) => outcome[key]));
  return {
    steps: middle("steps"),
    setup: middle("setup"),
    seconds: middle("seconds"),
    memory: middle("memory"),
  };
}

/** The quickest of PETSc's preconditioners that meets the tolerance. Each stops once it is behind. */
export function bestPeer(name: string): PeerOutcome | undefined {
  const { A, b, coordinates, blockSize, peersBlockSize, kind } = PROBLEMS[name](1);
  if (kind === "saddle") return undefined;
  if (coordinates) writeFileSync(scratchPath("coordinates"), coordinates.data);
  const job = {
    system: saveSystem("multigrid", A, b),
    blockSize: blockSize ?? peersBlockSize,
    coordinates: coordinates && scratchPath("coordinates"),
    rtol: RTOL,
  };
  const method = kind ? { ksp_type: "bcgs", ksp_pc_side: "right" } : { ksp_type: "cg" };
  const lean = {
    pc_hypre_boomeramg_coarsen_type: "HMIS",
    pc_hypre_boomeramg_interp_type: "ext+i",
    pc_hypre_boomeramg_P_max: 4,
  };
  const incomplete = kind ? "ilu" : "icc";
  const contenders = {
    hypre: { pc_type: "hypre", pc_hypre_boomeramg_strong_threshold: 0.5, ...lean },
    "hypre at 0.25": { pc_type: "hypre", pc_hypre_boomeramg_strong_threshold: 0.25, ...lean },
    "hypre, aggressive": { pc_type: "hypre", pc_hypre_boomeramg_agg_nl: 1, ...lean },
    GAMG: { pc_type: "gamg" },
    [incomplete.toUpperCase()]: { pc_type: "bjacobi", sub_pc_type: incomplete },
    Jacobi: { pc_type: "jacobi" },
  };
  // Multigrid's set-up cannot be stopped, and makes dense levels on a network. hypre's lower
  // threshold is meant for two dimensions.
  const isNetwork = name === "Social network" || name === "PageRank";
  const tried = Object.entries(contenders).filter(([label], k) =>
    isNetwork ? k > 3 : label !== "hypre at 0.25" || /^(Fibres|Random)/.test(name),
  );
  let best: PeerOutcome | undefined;
  for (const [label, choice] of tried) {
    const options = { ...method, ...choice, ksp_norm_type: "unpreconditioned" };
    const timed = { ...job, options, seconds: best?.seconds ?? PATIENCE };
    const result = runNewestPetsc<{ iterations: number; residual: number }>(
      "petsc_multigrid.py",
      timed,
      THREADS,
    );
    const isBest =
      result && result.residual <= 2 * RTOL && !(best && best.seconds < result.seconds);
    if (isBest) best = { name: label, seconds: result.seconds, steps: result.iterations };
  }
  return best;
}

/** Prints this suite's tables. */
export function run(): void {
  const wanted = new RegExp(process.env.FAVARD_BENCH_CASES ?? "");
  const times = [["Problem", "Steps", "Time", "Best peer", "Its steps", "Its time", "Speed-up"]];
  const growth = [
    [
      "Problem",
      "Peak memory",
      "Growth in time",
      "In memory",
      "In steps",
      "Set-up",
      "Over one thread",
    ],
  ];
  for (const name of Object.keys(PROBLEMS).filter((each) => wanted.test(each))) {
    const [full, tenth, alone] = [
      measure(name, 1, THREADS),
      measure(name, 0.1, THREADS),
      measure(name, 1, 1),
    ];
    const peer = bestPeer(name);
    times.push([
      name,
      `${full.steps}`,
      formatSeconds(full.seconds),
      peer?.name ?? "–",
      `${peer?.steps ?? "–"}`,
      formatSeconds(peer?.seconds),
      formatRatio(peer?.seconds, full.seconds),
    ]);
    const ratios = (["seconds", "memory", "steps"] as const).map((key) =>
      formatRatio(full[key], tenth[key]),
    );
    growth.push([
      name,
      `${Math.round(full.memory / 1e6)} MB`,
      ...ratios,
      formatSeconds(full.setup),
      formatRatio(alone.setup, full.setup),
    ]);
  }
  printTable("To 1e-8, set-up included, on two threads or processes", times);
  printTable("From a tenth of the unknowns to all, and from one thread to two", growth);
}
