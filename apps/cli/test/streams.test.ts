import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { formatPetsc } from "@favard/io";
import { SparseMatrix } from "@favard/kernels";
import { expect, it } from "vitest";
import { COMMAND, favard, scratchFile } from "./run";

/** Runs a line of the shell, in which `favard` is the command and `$1` is `file`. */
function shell(line, file = "") {
  const script = `favard() { "${process.execPath}" "${COMMAND}" "$@"; }; set -o pipefail; ${line}`;
  return spawnSync("bash", ["-c", script, "bash", file], { encoding: "utf8" });
}

it("adds to a log through /dev/stdout", () => {
  const log = scratchFile("log");
  writeFileSync(log, "earlier\n");
  expect(shell('favard solve gallery:poisson2d:2 --out /dev/stdout >> "$1"', log).status).toBe(0);
  expect(readFileSync(log, "utf8")).toMatch(/^earlier\n%%MatrixMarket[\s\S]*converged/);
});

it.each(["info gallery:poisson2d:3", "gallery poisson2d:99 --out /dev/stdout", "--help"])(
  "says nothing when nobody reads `favard %s`",
  (args) => {
    expect(shell(`favard ${args} | true`)).toMatchObject({ status: 0, stderr: "" });
  },
);

it("says which vector of a PETSc file is the right-hand side", () => {
  const [system, x] = [scratchFile("system"), scratchFile("x.txt")];
  const objects = [SparseMatrix.fromDiagonal([2, 4]), [2, 8], [0, 0]];
  writeFileSync(system, Buffer.concat(objects.map((object) => formatPetsc(object))));
  const { stderr } = favard(["solve", system, "--rhs", system, "--out", x]);
  expect(stderr).toMatch(/^favard: warning: .*first guess.*--rhs-variable to vectors\n$/);
  expect(readFileSync(x, "utf8").trim().split(/\s+/).map(Number)).toEqual([1, 2]);
});
