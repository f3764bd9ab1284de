import { solve } from "@favard/solve";
import { expect, it, vi } from "vitest";
import { solveDefaults } from "../src/solve/settings";
import { runSolve } from "../src/solve/worker/run";

vi.mock("@favard/solve", { spy: true });

it.each([
  ["1e-8", 1e-8, "{ rtol: 1e-8, maxIterations: 5000 }"],
  ["", undefined, "{ maxIterations: 5000 }"],
])("runs `solve` with the tolerance %j that it shows and copies", async (text, rtol, options) => {
  const state = {};
  const settings = { ...solveDefaults, mode: "automatic", size: "8", rtol: text };
  await runSolve({ settings }, (news) => Object.assign(state, news));
  expect([state.rtol, solve.mock.lastCall[2].rtol]).toEqual([rtol, rtol]);
  expect(state.code).toContain(`const options = ${options};`);
});
