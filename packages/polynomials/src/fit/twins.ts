import type { Scalar } from "@favard/kernels";
import { abs, im, re, sub } from "@favard/kernels/internal-data";

/** Nodes are twins if they are nearer than about this share of the extent of all. */
const TWIN = 2 ** -20;

/** The indices of the nodes that are not all but the same as an earlier one. */
export function withoutTwins(nodes: readonly Scalar[]): number[] {
  const offsets = nodes.map((node) => sub(node, nodes[0]));
  const cell = TWIN * offsets.reduce<number>((most, offset) => Math.max(most, abs(offset)), 0);
  const rowLength = 4 / TWIN;
  const rows = offsets.some((offset) => im(offset) !== 0) ? [-rowLength, 0, rowLength] : [0];
  const neighbours = rows.flatMap((row) => [row - 1, row, row + 1]);
  const taken = new Set<number>();
  return [...offsets.keys()].filter((i) => {
    const key = Math.round(re(offsets[i]) / cell) + rowLength * Math.round(im(offsets[i]) / cell);
    return !neighbours.some((step) => taken.has(key + step)) && taken.add(key);
  });
}
