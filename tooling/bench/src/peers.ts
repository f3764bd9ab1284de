// Starts the peers' programs in `peers/`. Each takes a job as JSON and prints a result as JSON.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { SparseMatrix, Vector } from "@favard/kernels";
import { dataOf } from "@favard/kernels/internal-data";

/** What the peers need. */
export const DEBIAN_PACKAGES = [
  "g++",
  "libeigen3-dev",
  "libmpich-dev",
  "libopenblas0-pthread",
  "libpetsc-real-dev",
  "mpich",
  "openmpi-bin",
  "python3-petsc4py-complex",
  "python3-petsc4py-real",
  "python3-scipy",
];

/** What every peer reports. */
export interface PeerResult {
  /** Its name and version. */
  readonly peer: string;
  readonly seconds: number;
}

const scratch = mkdtempSync(join(tmpdir(), "favard-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const announced = new Set<string>();

function announce(message: string): void {
  if (!announced.has(message)) console.log(message);
  announced.add(message);
}

/** A path in a folder that is removed at the end of the run. */
export function scratchPath(name: string): string {
  return join(scratch, name);
}

/** The path of a program in `peers/`. */
export function peerPath(name: string): string {
  return fileURLToPath(new URL(`../peers/${name}`, import.meta.url));
}

/** Saves a system as raw arrays, and returns the prefix by which peers load it. */
export function saveSystem(name: string, A: SparseMatrix, b: Vector): string {
  const arrays = {
    pointers: A.rowPointers,
    indices: A.colIndices,
    values: dataOf(A.values),
    b: dataOf(b),
  };
  for (const [part, array] of Object.entries(arrays))
    writeFileSync(scratchPath(`${name}.${part}`), array);
  return scratchPath(name);
}

function runPeer<Result>(
  name: string,
  command: string[],
  extra: NodeJS.ProcessEnv = {},
): (PeerResult & Result) | undefined {
  // Forcing a core type slows a current OpenBLAS.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...inherited } = process.env;
  const env = { ...inherited, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1", ...extra };
  const run = spawnSync(command[0], command.slice(1), {
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (run.status !== 0) {
    announce(`${name} did not run: ${run.error?.message ?? run.stderr.trim().split("\n").at(-1)}`);
    return undefined;
  }
  const result = JSON.parse(run.stdout);
  announce(`Peer: ${result.peer}`);
  return result;
}

/** Runs `script` with the SciPy of the `python3` on the path or else Debian's. */
export function runScipy<Result = unknown>(
  script: string,
  job: object,
  threads = 1,
): (PeerResult & Result) | undefined {
  const args = [peerPath(script), JSON.stringify(job)];
  const env = { OPENBLAS_NUM_THREADS: `${threads}` };
  return (
    runPeer<Result>("SciPy", ["python3", ...args], env) ??
    runPeer<Result>("SciPy", ["/usr/bin/python3", ...args], env)
  );
}

/** Runs `script` with the SciPy of the conda environment that `FAVARD_PEERS` names, or else as `runScipy` does. */
export function runNewestScipy<Result = unknown>(
  script: string,
  job: object,
  threads = 1,
): (PeerResult & Result) | undefined {
  const folder = process.env.FAVARD_PEERS;
  if (!folder) return runScipy<Result>(script, job, threads);
  return runPeer<Result>(
    "SciPy",
    [join(folder, "bin", "python"), peerPath(script), JSON.stringify(job)],
    { OPENBLAS_NUM_THREADS: `${threads}`, OMP_NUM_THREADS: `${threads}` },
  );
}

/** Runs `script` with the SLEPc of the environment that `FAVARD_PEERS` names, on `processes` that share `cores`. */
export function runSlepc<Result = unknown>(
  script: string,
  job: object,
  processes: number,
  cores: number,
): (PeerResult & Result) | undefined {
  const bin = join(process.env.FAVARD_PEERS ?? "", "bin");
  const launcher = processes > 1 ? [join(bin, "mpiexec"), "-n", `${processes}`] : [];
  const threads = `${Math.floor(cores / processes)}`;
  return runPeer<Result>(
    "SLEPc",
    [...launcher, join(bin, "python"), peerPath(script), JSON.stringify(job)],
    {
      OPENBLAS_NUM_THREADS: threads,
      OMP_NUM_THREADS: threads,
      OMPI_ALLOW_RUN_AS_ROOT: "1",
      OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
      OMPI_MCA_btl: "self,sm",
      OMPI_MCA_pml: "ob1",
    },
  );
}

function petscDirectory(field: string): string | undefined {
  const root = "/usr/lib/petscdir";
  const versions = existsSync(root) ? readdirSync(root).map((version) => join(root, version)) : [];
  const builds = versions.flatMap((folder) =>
    readdirSync(folder).map((build) => join(folder, build)),
  );
  return builds.find((build) => build.endsWith(`-${field}`)) ?? process.env.PETSC_DIR;
}

/** Runs `command` on `processes` processes of this machine, over shared memory. */
export function runUnderMpi<Result = unknown>(
  name: string,
  processes: number,
  command: string[],
  env: NodeJS.ProcessEnv = {},
  launcher = "mpiexec.openmpi",
): (PeerResult & Result) | undefined {
  return runPeer<Result>(name, [launcher, "-n", `${processes}`, ...command], {
    ...env,
    OMPI_ALLOW_RUN_AS_ROOT: "1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
    OMPI_MCA_rmaps_base_oversubscribe: "1",
    PRTE_MCA_rmaps_default_mapping_policy: ":oversubscribe",
    HYDRA_IFACE: "lo",
    UCX_TLS: "self,sm",
    OMPI_MCA_pml: "ob1",
    OMPI_MCA_btl: "self,vader",
    OMPI_MCA_oob_tcp_if_include: "lo",
  });
}

/** Runs `script` with Debian's petsc4py on `processes` processes. */
export function runPetsc<Result = unknown>(
  script: string,
  job: object,
  processes = 1,
  field = "real",
): (PeerResult & Result) | undefined {
  const directory = petscDirectory(field);
  return runUnderMpi<Result>(
    "PETSc",
    processes,
    ["/usr/bin/python3", peerPath(script), JSON.stringify(job)],
    {
      PETSC_DIR: directory,
      PYTHONPATH: `${directory}/lib/python3/dist-packages`,
    },
  );
}

/**
 * Runs `script` with the PETSc of the conda environment that `FAVARD_PEERS` names, or else with
 * Debian's. Its processes meet over shared memory.
 */
export function runNewestPetsc<Result = unknown>(
  script: string,
  job: object,
  processes: number,
): (PeerResult & Result) | undefined {
  const folder = process.env.FAVARD_PEERS;
  if (!folder) return runPetsc<Result>(script, job, processes);
  const [launcher, python] = ["mpiexec", "python"].map((name) => join(folder, "bin", name));
  const command = [python, peerPath(script), JSON.stringify(job)];
  return runUnderMpi<Result>("PETSc", processes, command, {}, launcher);
}

/** Compiles `source` for this processor, once, and runs it. */
export function runEigen<Result = unknown>(
  source: string,
  args: readonly string[],
  threads = 1,
): (PeerResult & Result) | undefined {
  const program = scratchPath(`${source}.out`);
  const flags = [
    "-O3",
    "-march=native",
    "-DNDEBUG",
    "-fopenmp",
    "-fcx-limited-range",
    "-I/usr/include/eigen3",
  ];
  if (!existsSync(program)) spawnSync("g++", [...flags, peerPath(source), "-o", program]);
  return runPeer<Result>("Eigen", [program, ...args], { OMP_NUM_THREADS: `${threads}` });
}

/** Compiles `source` against the SuiteSparse of the environment that `FAVARD_PEERS` names, and returns the program. */
export function compileWithSuiteSparse(source: string): string {
  const [peers, program] = [process.env.FAVARD_PEERS ?? "", scratchPath(`${basename(source)}.out`)];
  const lib = join(peers, "lib");
  const flags = [
    `-I${join(peers, "include/suitesparse")}`,
    `-L${lib}`,
    `-Wl,-rpath,${lib}`,
    "-lklu",
    "-lcholmod",
  ];
  execFileSync("gcc", ["-O2", peerPath(source), ...flags, "-o", program]);
  return program;
}
