import { writeFileSync } from "node:fs";
import { readVector } from "@favard/io/node";
import { distance } from "@favard/testing";
import { expect, it } from "vitest";
import { favard, scratchFile } from "./run";

function saved(name, rows, ...entries) {
  const path = scratchFile(name);
  writeFileSync(
    path,
    `%%MatrixMarket matrix array real general\n${rows} ${entries.length / rows}\n${entries.join("\n")}\n`,
  );
  return path;
}

const system = () => ["solve", saved("I.mtx", 2, 1, 0, 0, 1), "--rhs", saved("f.mtx", 2, 4, -2)];

it("holds constraints, and writes their multipliers", async () => {
  const [out, forces] = [scratchFile("tied.mtx"), scratchFile("forces.mtx")];
  const tie = [
    "--constraints",
    saved("C.mtx", 1, 1, -1),
    "--constraint-values",
    saved("d.mtx", 1, 2),
  ];
  expect(favard([...system(), ...tie, "--out", out, "--multipliers", forces]).status).toBe(0);
  expect(distance(await readVector(out), [2, 0])).toBeLessThan(1e-12);
  expect(distance(await readVector(forces), [2])).toBeLessThan(1e-12);
});

it("keeps x within bounds that are numbers or files", async () => {
  const out = scratchFile("bounded.mtx");
  const { stdout } = favard([
    ...system(),
    "--bounds",
    `-1,${saved("upper.mtx", 2, 3, 9)}`,
    "--out",
    out,
    "--json",
  ]);
  expect(JSON.parse(stdout)).toMatchObject({ converged: true, activeBounds: 2 });
  expect([...(await readVector(out))]).toEqual([3, -1]);
  expect(favard([...system(), "--bounds", "0,"]).stdout).toMatch(/active bounds +1/);
});

it("refuses bounds that cross, and a named method", () => {
  expect(favard([...system(), "--bounds", "2,1"]).stderr).toMatch(/at most the upper bound 1/);
  expect(favard([...system(), "--bounds", "0,1", "--method", "cg"]).stderr).toMatch(
    /choose the method/,
  );
});
