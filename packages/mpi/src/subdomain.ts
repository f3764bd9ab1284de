import { ComplexVector, SparseMatrix } from "@favard/kernels";
import { Halo, positionOf } from "./halo";
import type { LocalRows } from "./local-rows";
import { session } from "./session";

/** A process's rows with a margin of its neighbours' rows. */
export interface Subdomain {
  /** Those rows and columns of the whole matrix, in their original order. */
  readonly matrix: SparseMatrix;
  /** The exchange of the margin. */
  readonly halo: Halo;
  /** The rows of the margin that come before the process's own. */
  readonly before: number;
}

/** Row, column, real and imaginary part. */
const ENTRY = 4;

/** The entries of the ascending `rows`, which other processes own. */
function fetchRows(local: LocalRows, rows: Float64Array): Float64Array[] {
  const answers = new Halo(local.partition, rows).owed.map(({ peer, data }) => {
    const entries: number[] = [];
    for (const row of data)
      local.forEachEntry(row, (column, re, im) => entries.push(row, column, re, im));
    return { peer, data: Float64Array.from(entries) };
  });
  return session()
    .deliver(answers)
    .map(({ data }) => data);
}

/** The rows within `overlap` steps of this process's own, in the graph of the matrix. */
export function growSubdomain(local: LocalRows, overlap: number): Subdomain {
  const { partition, block, border } = local;
  const { offset, length } = partition;
  const margin = new Set<number>();
  const fetched: Float64Array[] = [];
  for (let level = 0, front = local.halo.indices; level < overlap; level++) {
    for (const row of front) margin.add(row);
    const parts = fetchRows(local, front);
    const columns = parts.flatMap((part) => Array.from(part.filter((_, k) => k % ENTRY === 1)));
    front = Float64Array.from(
      new Set(columns.filter((j) => !partition.owns(j) && !margin.has(j))),
    ).sort();
    fetched.push(...parts);
  }

  const indices = Float64Array.from(margin).sort();
  const before = indices.filter((row) => row < offset).length;
  function numberOf(index: number): number {
    if (partition.owns(index)) return before + index - offset;
    const position = positionOf(indices, index);
    return position < before ? position : position + length;
  }
  const ownEntries = block.colIndices.length + border.colIndices.length;
  const capacity = fetched.reduce((count, part) => count + part.length / ENTRY, ownEntries);
  const [rowIndices, colIndices] = [new Int32Array(capacity), new Int32Array(capacity)];
  const [real, imaginary] = [new Float64Array(capacity), new Float64Array(capacity)];
  let size = 0;
  function put(row: number, column: number, re: number, im: number): void {
    if (numberOf(column) < 0) return;
    rowIndices[size] = numberOf(row);
    colIndices[size] = numberOf(column);
    real[size] = re;
    if (im !== 0) imaginary[size] = im;
    size++;
  }
  for (let row = offset; row < offset + length; row++) {
    local.forEachEntry(row, (column, re, im) => put(row, column, re, im));
  }
  for (const part of fetched) {
    for (let k = 0; k < part.length; k += ENTRY)
      put(part[k], part[k + 1], part[k + 2], part[k + 3]);
  }
  const values = real.subarray(0, size);
  const matrix = SparseMatrix.fromTriplets({
    rows: length + indices.length,
    cols: length + indices.length,
    rowIndices: rowIndices.subarray(0, size),
    colIndices: colIndices.subarray(0, size),
    values:
      block.field === "real"
        ? values
        : ComplexVector.fromParts(values, imaginary.subarray(0, size)),
  });
  return { matrix, halo: new Halo(partition, indices), before };
}
