import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { hasProgram } from "./outside";

/** Keeps a job on shared memory and loopback, and lets it have more processes than cores. */
const ONE_MACHINE = {
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self,vader",
  OMPI_MCA_oob_tcp_if_include: "lo",
  OMPI_MCA_rmaps_base_oversubscribe: "1",
  OMPI_MCA_mpi_yield_when_idle: "1",
  HYDRA_IFACE: "lo",
  UCX_TLS: "self,sm",
};

/** The launchers that `FAVARD_MPIEXEC` lists, by default Debian's two, and whether each is here. */
export function mpiLaunchers(): { launcher: string; isPresent: boolean }[] {
  const names = (process.env.FAVARD_MPIEXEC ?? "mpiexec.openmpi,mpiexec.mpich").split(",");
  return names.map((launcher) => ({ launcher, isPresent: hasProgram(launcher, "--version") }));
}

/** Runs Node with `args` on `processes` processes. A job that hangs ends with no status. */
export function runMpi(
  launcher: string,
  processes: number,
  args: readonly string[],
): SpawnSyncReturns<string> {
  const env = { ...process.env, ...ONE_MACHINE };
  return spawnSync(launcher, ["-n", `${processes}`, process.execPath, ...args], {
    env,
    encoding: "utf8",
    timeout: 100_000,
  });
}
