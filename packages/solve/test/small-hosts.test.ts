import { spawnSync } from "node:child_process";
import { getEventListeners } from "node:events";
import { poisson } from "@favard/gallery";
import { SparseMatrix } from "@favard/kernels";
import { distance, suiteNeeding } from "@favard/testing";
import { expect, it, onTestFinished, vi } from "vitest";
import { solveAsync } from "../src/index";

const PROGRAM = `
  import { poisson } from "@favard/gallery";
  import { solve } from "@favard/solve";
  const A = poisson([30, 30, 30]);
  try {
    console.log(solve(A, A.rowSums()).converged);
  } catch (error) {
    console.log(error.code, error.message);
  }`;

suiteNeeding("Linux", process.platform === "linux", "under a limit on addresses", () => {
  function run(...flags) {
    const node = [process.execPath, ...flags, "--input-type=module", "-e", PROGRAM];
    return spawnSync("sh", ["-c", 'ulimit -v 8000000; exec "$@"', "sh", ...node], {
      encoding: "utf8",
    }).stdout;
  }

  it("names the flag that helps, and works with it", () => {
    // A later Node may find its own way round the limit.
    expect(run()).toMatch(/^FAVARD_MEMORY .*ulimit -v.*--disable-wasm-trap-handler|^true/);
    expect(run("--disable-wasm-trap-handler")).toBe("true\n");
  });
});

const A = poisson([20]);
const [b, ones] = [A.rowSums(), new Float64Array(20).fill(1)];

it("gives one signal one listener, however many calls share it", async () => {
  const controller = new AbortController();
  const { signal } = controller;
  const start = () => Array.from({ length: 200 }, () => solveAsync(A, b, { signal }));
  const calls = start();
  expect(getEventListeners(signal, "abort")).toHaveLength(1);
  await Promise.all(calls);
  expect(getEventListeners(signal, "abort")).toHaveLength(0);
  const doomed = Promise.allSettled(start());
  controller.abort("enough");
  expect(new Set((await doomed).map(({ reason }) => reason))).toEqual(new Set(["enough"]));
});

it("keeps few idle workers for prepared solvers, which all stay valid", async () => {
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  const ended = vi.spyOn(Worker.prototype, "terminate");
  onTestFinished(() => ended.mockRestore());
  const solvers = Array.from({ length: 20 }, () => solveAsync.prepare(A));
  for (const solver of solvers) await solver.solve(b);
  expect(ended.mock.calls.length).toBeGreaterThanOrEqual(4);
  expect(distance((await solvers[0].solve(b)).x, ones)).toBeLessThan(1e-10);
  await Promise.all(solvers.map((solver) => solver.release()));
});

it("plans within half of a container's memory", async () => {
  vi.resetModules();
  const limit = vi.spyOn(process, "constrainedMemory").mockReturnValue(2 ** 25);
  onTestFinished(() => limit.mockRestore());
  const { solve } = await import("../src/index");
  const wave = poisson([28, 28, 28]).add(SparseMatrix.identity(28 ** 3).scale(-0.5));
  const { attempts } = solve(wave, wave.rowSums(), { maxIterations: 20 });
  expect(attempts).toContainEqual(
    expect.objectContaining({ preconditioner: "sparseLdl", outcome: "over-budget" }),
  );
});
