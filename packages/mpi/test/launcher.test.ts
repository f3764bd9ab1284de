import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { shareOfCores } from "../src/cores";
import { coresFor, launchedSize, librariesFor } from "../src/launcher";

const pmi2 = { SLURM_STEP_NUM_TASKS: "8", PMI_SIZE: "8" };
const pmix = { SLURM_STEP_NUM_TASKS: "8", PMIX_RANK: "0" };

it("takes only the library of an mpiexec", () => {
  expect(librariesFor({ ...pmi2, OMPI_COMM_WORLD_SIZE: "2" })).not.toContain("libmpich.so.12");
  expect(librariesFor({ PMI_SIZE: "2", MPI_LOCALNRANKS: "2" })).not.toContain("libmpi.so.40");
  expect(librariesFor({ ...pmix, FAVARD_MPI_LIBRARY: "own.so" })).toEqual(["own.so"]);
});

it("rules out no library under srun, and prefers that of a loaded module", () => {
  expect(librariesFor(pmi2)).toContain("libmpi.so.40");
  expect([pmi2, pmix].map((env) => librariesFor(env)[0])).toEqual([
    "libmpich.so.12",
    "libmpi.so.40",
  ]);
  const folder = mkdtempSync(join(tmpdir(), "favard-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "libmpi.so.40"), "");
  expect(librariesFor({ ...pmi2, LD_LIBRARY_PATH: folder })[0]).toBe("libmpi.so.40");
});

it("reads the size and the cores from the innermost launcher", () => {
  const inner = { ...pmix, OMPI_COMM_WORLD_SIZE: "64", OMPI_COMM_WORLD_LOCAL_SIZE: "8" };
  expect([inner, pmix, { SLURM_NTASKS: "8" }].map(launchedSize)).toEqual([64, 8, undefined]);
  const jobs = [inner, pmix, { ...pmix, SLURM_CPUS_PER_TASK: "2" }, {}];
  expect(jobs.map((env) => coresFor(env, 32))).toEqual([4, 1, 2, 32]);
});

it.each([
  ["HOMEBREW_PREFIX", "opt/mpich/lib", "libmpi.12.dylib"],
  ["CRAY_MPICH_DIR", "lib", "libmpi_cray.so.12"],
])("looks under %s", (variable, folder, name) => {
  const root = mkdtempSync(join(tmpdir(), "favard-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  mkdirSync(join(root, folder), { recursive: true });
  writeFileSync(join(root, folder, name), "");
  expect(librariesFor({ [variable]: root })).toContain(join(root, folder, name));
  expect(librariesFor({ [variable]: root, OMPI_COMM_WORLD_SIZE: "2" })).not.toContain(
    join(root, folder, name),
  );
});

it("shares cores only among the processes that may run on them", () => {
  expect([0, 3].map((rank) => shareOfCores(6, Float64Array.of(7, 7, 7, 9), rank))).toEqual([2, 6]);
});
