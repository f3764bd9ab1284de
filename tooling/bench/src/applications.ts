// Systems as applications assemble them, and one timed run of a solver on one of them.
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { getThreads } from "@favard/kernels";
import { peerPath } from "./peers";

/** A run whose recomputed residual met the tolerance. */
export interface Timing {
  /** The least of up to three runs in one process, and the first of them. */
  readonly seconds: number;
  readonly first: number;
  /** How much the first run raised the process's peak memory. */
  readonly bytes: number;
  readonly entries?: number;
  readonly method?: string;
  /** The seconds of the plans that `solve` gave up. */
  readonly lost?: number;
}

const RTOL = 1e-8;

/** The kinds on which no constant of Favard was set. Take a kind off this list once it has guided a change. */
export const UNTUNED: ReadonlySet<string> = new Set([
  "darcy",
  "electrode",
  "flowsheet",
  "kriging",
  "options",
  "powerflow",
  "queue",
  "reservoir",
  "smoke",
  "tomography",
]);

/** The program `name` of the conda environment with the peers. */
export function peerProgram(name: string): string {
  return join(process.env.FAVARD_PEERS ?? "", "bin", name);
}

/** The folder of the systems, which are generated if they are not there, and the names of those wanted. */
export function applicationSystems(): { folder: string; names: string[] } | undefined {
  const {
    FAVARD_PEERS,
    FAVARD_BENCH_SEED = "1",
    FAVARD_BENCH_SCALE = "1",
    FAVARD_BENCH_CASES = "",
  } = process.env;
  if (!FAVARD_PEERS) {
    console.log("No application systems: set FAVARD_PEERS as docs/benchmarks.md says");
    return undefined;
  }
  const folder = fileURLToPath(
    new URL(`../.cache/systems-${FAVARD_BENCH_SEED}-${FAVARD_BENCH_SCALE}`, import.meta.url),
  );
  for (const generator of ["generate", "more", "fields"]) {
    const program = peerPath(`applications/${generator}.py`);
    execFileSync(peerProgram("python"), [program, folder, FAVARD_BENCH_SEED, FAVARD_BENCH_SCALE]);
  }
  const names = readdirSync(folder).flatMap((file) =>
    file.endsWith(".npz") ? file.slice(0, -4) : [],
  );
  return {
    folder,
    names: names.filter((name) => new RegExp(FAVARD_BENCH_CASES).test(name)).sort(),
  };
}

/** The environment of a timed program, with `env` added. */
export function peerEnvironment(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  // These two settings hold OpenBLAS to older, slower kernels.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...rest } = process.env;
  return { ...rest, ...env };
}

function timingOf(
  [command, ...args]: readonly string[],
  env: NodeJS.ProcessEnv = {},
): Timing | undefined {
  const { stdout, status } = spawnSync(command, args, {
    env: peerEnvironment(env),
    encoding: "utf8",
    timeout: 120_000,
  });
  const result = status === 0 ? JSON.parse(/^\{.*?\}/m.exec(stdout)?.[0] ?? "{}") : {};
  return result.residual <= RTOL ? result : undefined;
}

/** Favard's `solve`, or `factorize` and its `solve`, in a fresh process. */
export function timeFavard(
  folder: string,
  name: string,
  call: "solve" | "factorize",
  threads = getThreads(),
): Timing | undefined {
  return timingOf([
    process.execPath,
    peerPath("favard_applications.js"),
    folder,
    name,
    call,
    `${threads}`,
  ]);
}

/** A peer in a fresh process, which is ended after `seconds`. PETSc gets a process for each of our threads. */
export function timePeer(
  folder: string,
  name: string,
  peer: string,
  seconds: number,
): Timing | undefined {
  const command = [
    peerProgram("python"),
    peerPath("applications/peers.py"),
    folder,
    name,
    peer,
    `${seconds}`,
  ];
  if (!peer.startsWith("petsc")) return timingOf(command);
  const env = {
    OMPI_ALLOW_RUN_AS_ROOT: "1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
    OMPI_MCA_pml: "ob1",
    PRTE_MCA_if_include: "lo",
    PMIX_MCA_ptl_base_if_include: "lo",
    OMPI_MCA_btl: "self,sm",
    OMP_NUM_THREADS: "1",
  };
  return timingOf(
    [peerProgram("mpiexec"), "-n", `${getThreads()}`, "--oversubscribe", ...command],
    env,
  );
}
