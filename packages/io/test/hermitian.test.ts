import { expect, it } from "vitest";
import { parseMatrix } from "../src/index";

it.each([
  ["CHA", -1],
  ["CSA", 1],
])("mirrors the entries of a Harwell–Boeing %s file", (type, sign) => {
  const counts = (...numbers) => numbers.map((count) => `${count}`.padStart(14)).join("");
  const lines = [
    "Two by two".padEnd(80),
    counts(3, 1, 1, 1),
    type.padEnd(14) + counts(2, 2, 3, 0),
    "(3I4)           (3I4)           (6F5.1)",
    "   1   3   4",
    "   1   2   2",
    "  1.0  0.0  2.0  3.0  4.0  0.0",
  ];
  expect(parseMatrix(lines.join("\n")).get(0, 1)).toEqual({ re: 2, im: 3 * sign });
});
