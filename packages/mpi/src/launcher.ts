// What started this process, from its environment. A library that cannot talk to the launcher runs
// each process as a job of its own, so the choice matters and the outcome is checked.
import { existsSync } from "node:fs";
import { basename, delimiter, join } from "node:path";

type Environment = Readonly<Record<string, string | undefined>>;

const OPEN_MPI = ["libmpi.so.40", "libmpi.40.dylib"];
/** With those of MPICH's kin: Intel MPI, MVAPICH and Cray's. */
const MPICH = [
  "libmpich.so.12",
  "libmpi.so.12",
  "libmpi.12.dylib",
  "libmpi_cray.so.12",
  "libmpi_gnu.so.12",
];
/** Where Homebrew lives, which the system's loader does not search. */
const HOMEBREW = ["/opt/homebrew", "/usr/local", "/home/linuxbrew/.linuxbrew"];

/** The folders of Cray's modules and of Homebrew. Homebrew links only one MPI, and keeps each in `opt`. */
function vendorFolders(env: Environment): string[] {
  const cray = [env.CRAY_MPICH_DIR, env.MPICH_DIR].flatMap((root) =>
    root ? [join(root, "lib"), join(root, "lib-abi-mpich")] : [],
  );
  const brewed = (env.HOMEBREW_PREFIX ? [env.HOMEBREW_PREFIX] : HOMEBREW).flatMap((root) =>
    ["lib", "opt/open-mpi/lib", "opt/mpich/lib"].map((folder) => join(root, folder)),
  );
  return [...cray, ...foldersIn(env.CRAY_LD_LIBRARY_PATH), ...brewed];
}

function foldersIn(path = ""): string[] {
  return path.split(delimiter).filter(Boolean);
}

function namesFor(env: Environment): string[] {
  // Each `mpiexec` sets a variable of its own, and only its own kind of library will do.
  if (env.OMPI_COMM_WORLD_SIZE) return OPEN_MPI;
  if (env.MPI_LOCALNRANKS) return MPICH;
  // Slurm's `srun` sets the variables of a protocol, whichever MPI is to speak it. So the protocol
  // only breaks ties.
  return env.PMI_SIZE && !env.PMIX_RANK ? [...MPICH, ...OPEN_MPI] : [...OPEN_MPI, ...MPICH];
}

/** The libraries to try, in order. One that a module has put on the search path goes first. */
export function librariesFor(env: Environment): string[] {
  if (env.FAVARD_MPI_LIBRARY) return [env.FAVARD_MPI_LIBRARY];
  const names = namesFor(env);
  const pathsIn = (folders: string[]): string[] =>
    folders.flatMap((folder) => names.map((name) => join(folder, name)).filter(existsSync));
  const loaded = pathsIn(foldersIn(env.LD_LIBRARY_PATH)).map((path) => basename(path));
  return [...new Set([...loaded, ...names, ...pathsIn(vendorFolders(env))])];
}

/** The processes that the launcher started, if it says. */
export function launchedSize(env: Environment): number | undefined {
  return Number(env.OMPI_COMM_WORLD_SIZE ?? env.PMI_SIZE ?? env.SLURM_STEP_NUM_TASKS) || undefined;
}

/** The cores that this process may use, of the `cores` of its machine. */
export function coresFor(env: Environment, cores: number): number {
  const neighbors = env.OMPI_COMM_WORLD_LOCAL_SIZE ?? env.MPI_LOCALNRANKS;
  if (neighbors) return Math.floor(cores / Number(neighbors));
  return env.SLURM_STEP_NUM_TASKS ? Number(env.SLURM_CPUS_PER_TASK ?? 1) : cores;
}
