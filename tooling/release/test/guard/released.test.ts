// A program written against any release keeps working.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { findApiBreaks, releasedEntries } from "../../src/guard/api";
import { commandFacts } from "../../src/guard/command";
import { RELEASED, releases } from "../../src/guard/releases";

it.each(releases())("keeps every export of %s, with all that it accepted", (release) => {
  expect(findApiBreaks(releasedEntries(release))).toEqual([]);
});

it("keeps every released command, flag, JSON field and exit status", () => {
  const facts = new Set(commandFacts());
  const released = releases().flatMap((release) =>
    readFileSync(join(RELEASED, release, "command.txt"), "utf8")
      .trim()
      .split("\n"),
  );
  expect(released.filter((fact) => !facts.has(fact))).toEqual([]);
});

// Each pretends that the release had something which is not there today.
it.each([
  ["export function lost(): void;", /lost is gone/],
  ["export interface SolveOptions { readonly lost?: number }", /SolveOptions.lost is gone/],
  ["export const solve: (A: never, b: never, options?: { lost?: 1 }) => unknown;", /lost is gone/],
  ["export const solve: (A: string, b: number[]) => unknown;", /not assignable/],
  ['export interface Attempt { outcome: "lost" }', /outcome is no longer "lost"/],
])("notices the loss of %s", (declarations, fault) => {
  expect(findApiBreaks([{ specifier: "@favard/solve", declarations }]).join()).toMatch(fault);
});
