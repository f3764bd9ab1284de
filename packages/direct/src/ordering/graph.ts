import type { Csr } from "@favard/kernels/internal-data";

/** An undirected graph without loops: vertex `i` has `neighbors` from `starts[i]` on. */
export interface Graph {
  readonly order: number;
  readonly starts: Int32Array;
  readonly neighbors: Int32Array;
}

/** The graph of `A + Aᵀ`. */
export function graphOf({ rows, rowPointers, colIndices }: Csr): Graph {
  const starts = new Int32Array(rows + 1);
  for (let i = 0; i < rows; i++) {
    starts[i] += rowPointers[i + 1] - rowPointers[i];
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) starts[colIndices[k]]++;
  }
  for (let i = 0; i < rows; i++) starts[i + 1] += starts[i];
  const neighbors = new Int32Array(starts[rows]);
  for (let i = rows - 1; i >= 0; i--) {
    for (let k = rowPointers[i + 1] - 1; k >= rowPointers[i]; k--) {
      neighbors[--starts[i]] = colIndices[k];
      neighbors[--starts[colIndices[k]]] = i;
    }
  }
  const seenBy = new Int32Array(rows).fill(-1);
  let size = 0;
  for (let i = 0; i < rows; i++) {
    const start = starts[i];
    starts[i] = size;
    seenBy[i] = i;
    for (let k = start; k < starts[i + 1]; k++) {
      const j = neighbors[k];
      if (seenBy[j] !== i) neighbors[size++] = j;
      seenBy[j] = i;
    }
  }
  starts[rows] = size;
  return { order: rows, starts, neighbors: neighbors.subarray(0, size) };
}
