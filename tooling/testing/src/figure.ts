import { expect } from "vitest";

/** A published figure, and the range in which ours must lie. */
export interface Expectation {
  readonly paper: number | string;
  /** A share of the paper's figure, or the least and the most. */
  readonly allow: number | readonly [number, number];
}

/** Prints our figure beside the paper's, and fails the test if it is out of range. */
export function figure(label: string, ours: number, { paper, allow }: Expectation): void {
  const [least, most] =
    typeof allow === "number" ? [(1 - allow) * Number(paper), (1 + allow) * Number(paper)] : allow;
  const shown = Number.isInteger(ours) && ours < 1e6 ? `${ours}` : ours.toPrecision(3);
  process.stdout.write(`${label.padEnd(64)} paper ${`${paper}`.padEnd(10)} ours ${shown}\n`);
  expect.soft(ours, label).toBeGreaterThanOrEqual(least);
  expect.soft(ours, label).toBeLessThanOrEqual(most);
}

/** The middle result of `run` over `count` seeds; the upper one if `count` is even. */
export function medianOverSeeds(count: number, run: (seed: number) => number): number {
  return Array.from({ length: count }, (_, seed) => run(seed)).sort((a, b) => a - b)[count >> 1];
}
