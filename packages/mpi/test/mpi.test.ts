import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { mpiLaunchers, runMpi, suiteNeeding } from "@favard/testing";
import { expect, it, onTestFinished } from "vitest";

const program = (name) => fileURLToPath(new URL(`programs/${name}.js`, import.meta.url));

for (const { launcher, isPresent } of mpiLaunchers()) {
  suiteNeeding(`${launcher}, FAVARD_MPIEXEC`, isPresent, launcher, () => {
    it.each([1, 2, 3, 4])("agrees with one process on %d, and stops together", (size) => {
      // MPICH spins as it waits, which is slow with more processes than cores.
      const isSlow = size > 2 && launcher.includes("mpich");
      const { status, stdout, stderr } = runMpi(launcher, size, [
        program("agree"),
        ...(isSlow ? ["quick"] : []),
      ]);
      expect(status, stderr).toBe(0);
      const { gaps, stepGaps, stopped, late } = JSON.parse(stdout);
      expect(Object.keys(stepGaps)).toHaveLength(10);
      for (const [name, gap] of Object.entries(gaps)) expect(gap, name).toBeLessThan(1e-10);
      for (const [name, gap] of Object.entries(stepGaps)) expect(gap, name).toBeLessThan(1e-10);
      expect([stopped, late]).toEqual([Array(size).fill(3), Array(size).fill(0)]);
    });

    it.each(launcher.includes("mpich") ? [2] : [2, 4])(
      "runs multigrid on %d as on one",
      (size) => {
        const { status, stdout, stderr } = runMpi(launcher, size, [program("multigrid")]);
        expect(status, stderr).toBe(0);
        const { solves, gaps, couplings, parts, refusals } = JSON.parse(stdout);
        expect(Object.keys(solves)).toHaveLength(11);
        for (const [name, { steps, alone, residual, blockSizes }] of Object.entries(solves)) {
          expect(steps, name).toBeLessThanOrEqual(1.3 * alone);
          expect(residual, name).toBeLessThan(1.001e-8);
          expect(blockSizes[0], name).toBe(blockSizes[1]);
        }
        for (const [name, gap] of Object.entries(gaps)) expect(gap, name).toBeLessThan(1e-10);
        // A straight cut through the 200 × 200 grid holds a five-hundredth of its entries.
        expect(couplings[0]).toBeGreaterThan(0.3);
        expect(couplings[1]).toBeLessThan((2.5 * (size - 1)) / 500);
        expect(Math.max(...parts) - Math.min(...parts)).toBeLessThanOrEqual(1);
        expect(refusals).toBe(size);
      },
      100_000,
    );

    it("lets solve choose, escalate and judge alike on every process", () => {
      const size = launcher.includes("mpich") ? 2 : 3;
      const { status, stdout, stderr } = runMpi(launcher, size, [program("automatic")]);
      expect(status, stderr).toBe(0);
      const { solved, unsolved } = JSON.parse(stdout);
      for (const [name, { isUnanimous, converged, residual, balanced }] of Object.entries(solved)) {
        expect([isUnanimous, converged], name).toEqual([true, true]);
        expect(Math.max(residual, balanced), name).toBeLessThan(1.001e-8);
      }
      expect(solved.poisson.tried).toEqual(["amg"]);
      expect(solved.small.tried).toEqual(["factorize"]);
      expect(solved.dominant.tried).toEqual(["jacobi"]);
      expect(solved.given.tried).toEqual(["given"]);
      expect(solved.indefinite.tried.length).toBeGreaterThan(1);
      expect(unsolved.late).toMatchObject({ isUnanimous: true, status: "time-limit" });
      expect(unsolved.inconsistent).toMatchObject({ isUnanimous: true, converged: false });
    }, 100_000);

    it.each(launcher.includes("mpich") ? [2] : [1, 2, 5])(
      "gives on %d the verdict and the answer of a solve without MPI",
      (size) => {
        const { status, stdout, stderr } = runMpi(launcher, size, [program("table")]);
        expect(status, stderr).toBe(0);
        const table = JSON.parse(stdout);
        expect(Object.keys(table)).toHaveLength(15);
        for (const [name, { verdicts, gap, tried, wanted }] of Object.entries(table)) {
          expect(verdicts[0], name).toBe(verdicts[1]);
          expect(verdicts[0], name).toBe(name === "inconsistent" ? "breakdown" : "converged");
          expect(gap, name).toBeLessThan(1e-7);
          expect(tried, name).toEqual([wanted]);
        }
      },
      100_000,
    );

    it("ends the job if a process is killed", () => {
      const { status, stdout, stderr, error } = runMpi(launcher, 2, [program("fail"), "killed"]);
      expect([error, status > 0]).toEqual([undefined, true]);
      expect(stdout + stderr).toMatch(/signal 9/);
    });

    it("refuses to run alone what Slurm started together", () => {
      const { status, stderr } = runMpi(launcher, 1, [program("alone")]);
      expect(status).not.toBe(0);
      expect(stderr).toMatch(/4 processes were started, but .* runs each one alone/);
    });

    it("leaves alone the memory calls that Node's threads are running", () => {
      const { status, stdout, stderr } = runMpi(launcher, 2, [program("rewritten")]);
      expect(status, stderr).toBe(0);
      expect(JSON.parse(stdout)).toEqual([]);
    });

    it("reads a symmetric file in parts", () => {
      const file = join(mkdtempSync(join(tmpdir(), "favard-")), "A.mtx");
      onTestFinished(() => rmSync(dirname(file), { recursive: true }));
      writeFileSync(file, "%%MatrixMarket matrix array real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n");
      expect(runMpi(launcher, 2, [program("row-sums"), file]).stdout.trim()).toBe("6,11,14");
    });

    it.each([
      ["thrown", "the callback failed"],
      ["caught", "the callback failed"],
      ["memory", "memory"],
      ["data", "b[0]: expected a finite number"],
    ])("ends the job on an error in one process: %s", (way, message) => {
      const { status, stderr, error } = runMpi(launcher, 2, [program("fail"), way]);
      expect([error, status > 0]).toEqual([undefined, true]);
      expect(stderr).toContain("process 1 of 2");
      expect(stderr).toContain(message);
    });
  });
}

it.each([
  ["libabsent.so", /libabsent.so: .*No such file/],
  ["libm.so.6", /libm.so.6: it has the interface of neither/],
])("says what to install, and why %s will not do", (name, reason) => {
  const env = { ...process.env, FAVARD_MPI_LIBRARY: name };
  const message = String(spawnSync(process.execPath, [program("fail")], { env }).stderr);
  expect(message).toContain("libopenmpi-dev");
  if (process.platform === "linux") expect(message).toMatch(reason);
});
