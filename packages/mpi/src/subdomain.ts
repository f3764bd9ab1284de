import { ComplexVector, SparseMatrix } from "@favard/kernels";
import { arithmeticOf } from "@favard/kernels/internal-data";
import type { Apply, VectorSpace } from "@favard/kernels/internal-spaces";
import type { LayOutOn, Share, Subdomain } from "@favard/preconditioners/internal";
import { Halo, positionOf } from "./halo";
import { session } from "./session";

/** Row, column, real and imaginary part. */
const ENTRY = 4;

/** Calls `visit` with the row, the column and the parts of each entry in these rows of `local`. */
function forEachEntry(
  local: Share,
  rows: Float64Array,
  visit: (row: number, column: number, re: number, im: number) => void,
): void {
  const { rowPointers, colIndices, data, field } = local.rowsAt(rows);
  for (const [i, row] of rows.entries()) {
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
      if (field === "real") visit(row, colIndices[k], data[k], 0);
      else visit(row, colIndices[k], data[2 * k], data[2 * k + 1]);
    }
  }
}

/** `inner` on the rows with the margin `halo`, of which `before` come before the process's own. */
function layOutSchwarz(
  inner: LayOutOn,
  halo: Halo,
  before: number,
  space: VectorSpace,
  adjoint: boolean,
): Apply {
  const { width } = arithmeticOf(space.field);
  const exchange = halo.exchange(width);
  const { ghosts } = exchange;
  const wide = space.withLength(space.length + halo.indices.length);
  const [input, output] = wide.vectors(2);
  const solve = inner(wide, adjoint);
  const start = width * before;
  const end = start + space.doubles;
  return (x, y) => {
    if (adjoint) ghosts.fill(0);
    else exchange.fetch(space.view(x));
    const source = wide.view(input);
    source.set(ghosts.subarray(0, start));
    source.set(space.view(x), start);
    source.set(ghosts.subarray(start), end);
    solve(input, output);
    const result = wide.view(output);
    space.view(y).set(result.subarray(start, end));
    if (!adjoint) return;
    ghosts.set(result.subarray(0, start));
    ghosts.set(result.subarray(end), start);
    exchange.giveBack(() => space.view(y));
  };
}

/** The entries of the ascending `rows`, which other processes own. */
function fetchRows(local: Share, rows: Float64Array): Float64Array[] {
  const answers = new Halo(local.partition, rows).owed.map(({ peer, data }) => {
    const entries: number[] = [];
    forEachEntry(local, data, (...entry) => entries.push(...entry));
    return { peer, data: Float64Array.from(entries) };
  });
  return session()
    .deliver(answers)
    .map(({ data }) => data);
}

/** The rows within `overlap` steps of this process's own, in the graph of the matrix. */
export function growSubdomain(local: Share, overlap: number): Subdomain {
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
  forEachEntry(
    local,
    new Float64Array(length).map((_, k) => offset + k),
    put,
  );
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
  return { matrix, ...onMargin(new Halo(partition, indices), before) };
}

// Apart from `growSubdomain`, so that the closure does not keep its work arrays alive.
function onMargin(halo: Halo, before: number): Omit<Subdomain, "matrix"> {
  return {
    around: (inner) => (space, adjoint) => layOutSchwarz(inner, halo, before, space, adjoint),
    extend(own) {
      const { ghosts, fetch } = halo.exchange(1);
      fetch(own);
      const all = new Float64Array(own.length + ghosts.length);
      all.set(ghosts.subarray(0, before));
      all.set(own, before);
      all.set(ghosts.subarray(before), before + own.length);
      return all;
    },
  };
}
