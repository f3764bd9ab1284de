// What the programs share: matrices and vectors that every process can make for itself.
import { randomAt } from "@favard/kernels/internal-data";
import { world } from "../../dist/index.js";

export const identity = (length) => Int32Array.from({ length }, (_, i) => i);
export const wave = (length, seed) =>
  Float64Array.from({ length }, (_, i) => randomAt(seed, i) - 0.3);
export const shuffled = (length) =>
  identity(length).sort((i, j) => randomAt(7, i) - randomAt(7, j));
export const rowsOf = (A, range) => A.submatrix(identity(A.rows).slice(...range), identity(A.cols));

/** Unequal parts. Of three or more processes, the first has no rows. */
export function unevenRange(order) {
  const { rank, size } = world();
  const idle = size > 2 ? 1 : 0;
  const start = (peer) => (Math.max(0, peer - idle) / (size - idle)) ** 1.3;
  return [Math.floor(order * start(rank)), Math.floor(order * start(rank + 1))];
}
