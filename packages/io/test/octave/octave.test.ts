import { readFileSync } from "node:fs";
import { hasProgram, suiteNeeding } from "@favard/testing";
import { expect, it } from "vitest";
import { FormatError, parseMatrix, parseMatrixFile, parseVector } from "../../src/index";
import { fixture, rowsOf, writtenBy } from "../samples";

const SCRIPT = String.raw`
K = sparse([1 2; 0 3]); M = sparse([5 0; 0 pi]); F = [1 2 3; 4 5 6]; Z = [1+2i 3; 4 5]; S = sparse(Z);
D = 2 * eye(2, 3); CD = diag([1i 2]); P = eye(3)(:, [2 3 1]); L = F > 2; SL = K > 1; I = int32(F);
s = 3; z = 1i; t = true; f = single([0.1 2]); r = 0:0.1:0.3; down = 3:-1:1; where = find([1 0 1]);
N = ones(2, 1, 2); none = []; global G; G = [1 2]; bad = [1 NaN];
note = "a\n# name: K\n# type: scalar\n7"; rows = ["ab"; "cd"]; blank = ""; cube = repmat("a", [2 1 2]);
runs(1).K = 1; runs(2).K = F; blocks = {1, "x"; K, {2}}; sine = @sin; shift = @(x) x + s;
Problem.A = K; Problem.b = [7; 8]; Problem.title = "A title";
save all.txt; save -z all.gz; save two.txt K M; save -v4 four.mat K F Z S note; save -binary binary K
save again.txt K; K = 9; save -append again.txt K
save_header_format_string(""); save bare.txt M`;

const [K, F] = [
  [
    [1, 2],
    [0, 3],
  ],
  [
    [1, 2, 3],
    [4, 5, 6],
  ],
];
const c = (re, im = 0) => ({ re, im });
const Z = [
  [c(1, 2), c(3)],
  [c(4), c(5)],
];
const EXPECTED = {
  ...{ K, F, Z, S: Z, I: F, "runs(2).K": F, "blocks{2}": K, "blocks{4}{1}": [[2]] },
  ...{ s: [[3]], z: [[c(0, 1)]], t: [[1]], G: [[1, 2]], where: [[1, 3]], none: [] },
  ...{ f: [[Math.fround(0.1), 2]], r: [[0, 0.1, 0.2, 0.3]], down: [[3, 2, 1]] },
  D: [
    [2, 0, 0],
    [0, 2, 0],
  ],
  CD: [
    [c(0, 1), c(0)],
    [c(0), c(2)],
  ],
  P: [
    [0, 0, 1],
    [1, 0, 0],
    [0, 1, 0],
  ],
  L: [
    [0, 0, 1],
    [1, 1, 1],
  ],
  SL: [
    [0, 1],
    [0, 1],
  ],
};

const octave = process.env.FAVARD_OCTAVE ?? "octave-cli";
suiteNeeding("Octave, FAVARD_OCTAVE", hasProgram(octave, "--version"), "Octave", () => {
  it("saves text and version 4, and we read each variable", () => {
    const path = writtenBy(octave, ["--norc", "--no-history", "--eval", SCRIPT]);
    const saved = (name) => readFileSync(path(name));
    const all = saved("all.txt");
    for (const file of [all, saved("all.gz"), `${all}`.replaceAll("\n", "\r\n")]) {
      for (const [variable, rows] of Object.entries(EXPECTED))
        expect(rowsOf(file, { variable }), variable).toEqual(rows);
    }
    expect(parseMatrixFile(all, { variable: "Problem" })).toMatchObject({
      format: "octave",
      variable: "Problem.A",
      comments: ["A title"],
      rightHandSides: { data: Float64Array.of(7, 8) },
    });
    expect(() => parseMatrix(all, { variable: "N" })).toThrow("2×1×2");
    expect(() => parseMatrix(all, { variable: "bad" })).toThrow(/line \d+: .*"NaN"/);
    expect(() => parseMatrix(saved("two.txt"))).toThrow('"M" (2×2 sparse); choose with `variable`');
    expect(parseMatrix(saved("bare.txt")).get(1, 1)).toBe(Math.PI);
    expect(rowsOf(saved("again.txt"))).toEqual([[9]]);
    for (const variable of ["K", "F", "Z", "S"])
      expect(rowsOf(saved("four.mat"), { variable })).toEqual(EXPECTED[variable]);
    expect(() => parseMatrix(saved("binary"))).toThrow("Octave's own binary format");
  });
});

it.each(["octave.txt", "octave-4.mat"])("never gives another matrix for a part of %s", (name) => {
  const whole = fixture(name);
  const A = parseMatrix(whole, { variable: "A" });
  expect([...parseVector(whole)]).toEqual([7, 8]);
  for (
    let length = name.endsWith("txt") ? whole.indexOf("# name") + 3 : 1;
    length < whole.length;
    length++
  ) {
    const outcome = attempt(() => parseMatrix(whole.subarray(0, length), { variable: "A" }));
    if (!(outcome instanceof FormatError)) expect(outcome, `${length}`).toEqual(A);
  }
  expect(() => parseMatrix(whole.subarray(0, -6))).toThrow("truncated");
});

function attempt(work) {
  try {
    return work();
  } catch (error) {
    return error;
  }
}

it.each([
  ["matrix\n# rows: 2000000000\n# columns: 1\n1\n", 'more numbers of "A"'],
  ["matrix\n# rows: 1\n# columns: 1\n1 2\n", '1 entries in "A", but found more'],
  [
    "sparse matrix\n# nnz: 1\n# rows: 2\n# columns: 2\n3 1 1\n",
    "line 6: expected a row from 1 to 2",
  ],
  ["cell\n# rows: 99999999999\n# columns: 1\n", "truncated"],
  ["double_range\n# base, limit, increment\n0 2e9 0\n", "`maxExpansion`"],
])("refuses false claim %#", (rest, message) => {
  expect(() => parseMatrix(`# name: A\n# type: ${rest}`)).toThrow(message);
});

it("leaves a table with similar comments a table", () => {
  expect(rowsOf("# name: beam\n# type: matrix\n1,2\n0,3\n")).toEqual(K);
});
