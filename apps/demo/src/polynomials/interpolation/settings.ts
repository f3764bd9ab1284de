import { spaced } from "../../compute/points";
import { parseNumber } from "../../compute/read-settings";

/** The most nodes on offer. */
export const MOST_NODES = 100;

/** The nodes in the setting `nodes`. */
export function parseNodes(text: string): number[] {
  return text === "" ? [] : text.split(",").map(parseNumber);
}

/** The setting `nodes`, short enough for a link. */
export function formatNodes(nodes: readonly number[]): string {
  return nodes
    .map((node) => Number(node.toFixed(5)))
    .sort((a, b) => a - b)
    .join(",");
}

/** The settings that the page opens with. */
export const interpolationDefaults = { function: "runge", nodes: formatNodes(spaced(-1, 1, 9)) };

/** The name of a setting of the page. */
export type InterpolationKey = keyof typeof interpolationDefaults;

/** The functions on offer, on [−1, 1]. */
export const functions: Readonly<Record<string, { label: string; f(x: number): number }>> = {
  runge: { label: "Runge's 1 / (1 + 25x²)", f: (x) => 1 / (1 + 25 * x * x) },
  wave: { label: "exp(x) sin(6x)", f: (x) => Math.exp(x) * Math.sin(6 * x) },
  front: { label: "tanh(10x)", f: (x) => Math.tanh(10 * x) },
  corner: { label: "|x|", f: Math.abs },
};
