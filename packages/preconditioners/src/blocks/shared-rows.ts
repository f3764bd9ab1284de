// Rows of blocks that travel between processes, for products and transposes of shared matrices.
// In a message a row is its length, its columns as all processes number them, and its blocks.
import { type Arena, doublesAt, wordsAt } from "@favard/kernels/internal-heap";
import type { Halo, Partition } from "../processes/share";
import { globalOf, numberNodes } from "./ghosts";
import {
  type BlockMatrix,
  type BlockShape,
  describeBlocks,
  entriesOf,
  transposeBlocks,
} from "./matrix";
import { tripleProduct } from "./product";

interface Row {
  readonly columns: Float64Array;
  readonly values: Float64Array;
}

/** The number among all processes of a local column. */
type Naming = (column: number) => number;

function viewOf(A: BlockMatrix): {
  pointers: Uint32Array;
  columns: Uint32Array;
  values: Float64Array;
} {
  return {
    pointers: wordsAt(A.pointers, A.rows + 1),
    columns: wordsAt(A.columns, A.blocks),
    values: doublesAt(A.values, entriesOf(A)),
  };
}

function allocateLike(arena: Arena, shape: BlockShape, blocks: number): BlockMatrix {
  const pointers = arena.allocate(4 * shape.rows + 4);
  const columns = arena.allocate(4 * blocks);
  const values = arena.allocate(8 * blocks * shape.height * shape.width);
  return describeBlocks(arena, { ...shape, blocks, pointers, columns, values });
}

function encodeRows(A: BlockMatrix, rows: Float64Array, nameOf: Naming): Float64Array {
  const { pointers, columns, values } = viewOf(A);
  const size = A.height * A.width;
  const blocks = rows.reduce((sum, i) => sum + pointers[i + 1] - pointers[i], 0);
  const data = new Float64Array(rows.length + blocks * (1 + size));
  let at = 0;
  for (const i of rows) {
    const [first, end] = [pointers[i], pointers[i + 1]];
    data[at++] = end - first;
    for (let k = first; k < end; k++) data[at++] = nameOf(columns[k]);
    data.set(values.subarray(first * size, end * size), at);
    at += (end - first) * size;
  }
  return data;
}

function decodeRows(data: Float64Array, size: number): Row[] {
  const rows: Row[] = [];
  for (let at = 0; at < data.length; ) {
    const [first, middle] = [at + 1, at + 1 + data[at]];
    at = middle + data[at] * size;
    rows.push({ columns: data.subarray(first, middle), values: data.subarray(middle, at) });
  }
  return rows;
}

function blocksIn(rows: readonly Row[]): number {
  return rows.reduce((sum, row) => sum + row.columns.length, 0);
}

/** `P` with the rows of the ghosts in `halo` below its own. They may bring further columns. */
function appendGhostRows(
  arena: Arena,
  P: BlockMatrix,
  columnHalo: Halo,
  { partition, owed }: Halo,
): { matrix: BlockMatrix; nameOf: Naming } {
  const size = P.height * P.width;
  const coarse = columnHalo.partition;
  const names = Array.from(columnHalo.indices);
  const nameOf: Naming = (j) => (j < coarse.length ? coarse.offset + j : names[j - coarse.length]);
  const sends = owed.map(({ peer, data }) => {
    const own = data.map((node) => node - partition.offset);
    return { peer, data: encodeRows(P, own, nameOf) };
  });
  const rows = partition.deliver(sends).flatMap(({ data }) => decodeRows(data, size));
  const places = new Map(names.map((name, k) => [name, coarse.length + k]));
  const shape = { ...P, rows: P.rows + rows.length };
  const matrix = allocateLike(arena, shape, P.blocks + blocksIn(rows));
  const [from, to] = [viewOf(P), viewOf(matrix)];
  for (const part of ["pointers", "columns", "values"] as const) to[part].set(from[part]);
  let [i, k] = [P.rows, P.blocks];
  for (const { columns, values } of rows) {
    to.values.set(values, k * size);
    for (const name of columns) {
      if (!coarse.owns(name) && !places.has(name))
        places.set(name, coarse.length + names.push(name) - 1);
      to.columns[k++] = places.get(name) ?? name - coarse.offset;
    }
    to.pointers[++i] = k;
  }
  const cols = coarse.length + names.length;
  return { matrix: describeBlocks(arena, { ...matrix, cols }), nameOf };
}

/** Sends the rows of `C` that belong to ghosts to their owners, and returns what came for each row. */
function sendGhostRows(C: BlockMatrix, halo: Halo, nameOf: Naming): Map<number, Row[]> {
  const { partition, wanted, owed } = halo;
  let next = partition.length;
  const sends = wanted.map(({ peer, data }) => {
    const rows = data.map(() => next++);
    return { peer, data: encodeRows(C, rows, nameOf) };
  });
  const arrivals = new Map<number, Row[]>();
  for (const [from, { data }] of partition.deliver(sends).entries()) {
    for (const [k, row] of decodeRows(data, C.height * C.width).entries()) {
      const i = owed[from].data[k] - partition.offset;
      arrivals.set(i, [...(arrivals.get(i) ?? []), row]);
    }
  }
  return arrivals;
}

/** The halo of the first rows of `C` and of `arrived`, and the new number of each column of `C`. */
function renumberColumns(
  partition: Partition,
  C: BlockMatrix,
  nameOf: Naming,
  arrived: readonly Row[],
): ReturnType<typeof numberNodes> & { places: Uint32Array } {
  const { pointers, columns } = viewOf(C);
  const isUsed = new Uint8Array(C.cols);
  for (let k = 0, end = pointers[partition.length]; k < end; k++) isUsed[columns[k]] = 1;
  const names: number[] = [];
  for (let j = partition.length; j < C.cols; j++) if (isUsed[j]) names.push(nameOf(j));
  for (const row of arrived) for (const name of row.columns) names.push(name);
  const numbering = numberNodes(partition, names);
  const places = new Uint32Array(C.cols);
  for (let j = 0; j < C.cols; j++)
    places[j] = j < partition.length ? j : numbering.localOf(nameOf(j));
  return { ...numbering, places };
}

/** The square matrix that is the sum of every process's `C`, whose last rows belong to ghosts. */
function sumRows(arena: Arena, C: BlockMatrix, rowHalo: Halo, nameOf: Naming): BlockMatrix {
  const size = C.height * C.width;
  const rows = rowHalo.partition.length;
  const arrivals = sendGhostRows(C, rowHalo, nameOf);
  const arrived = [...arrivals.values()].flat();
  const { halo, localOf, places } = renumberColumns(rowHalo.partition, C, nameOf, arrived);
  const shape = { ...C, rows, cols: rows + halo.indices.length, halo, rowHalo: undefined };
  const S = allocateLike(arena, shape, wordsAt(C.pointers, rows + 1)[rows] + blocksIn(arrived));
  const [from, to] = [viewOf(C), viewOf(S)];
  const slots = new Int32Array(S.cols).fill(-1);
  let [blocks, copied] = [0, 0];
  // Blocks are copied in runs, since few rows receive anything.
  const copyUpTo = (end: number): void => {
    to.values.set(from.values.subarray(copied * size, end * size), (blocks - end + copied) * size);
    copied = end;
  };
  to.pointers[0] = 0;
  for (let i = 0; i < rows; to.pointers[++i] = blocks) {
    const [first, end] = [blocks, from.pointers[i + 1]];
    for (let k = from.pointers[i]; k < end; k++) to.columns[blocks++] = places[from.columns[k]];
    const others = arrivals.get(i);
    if (!others) continue;
    copyUpTo(end);
    for (let k = first; k < blocks; k++) slots[to.columns[k]] = k;
    for (const { columns, values } of others) {
      for (let k = 0; k < columns.length; k++) {
        const j = localOf(columns[k]);
        if (slots[j] < first) {
          to.values.fill(0, blocks * size, (blocks + 1) * size);
          to.columns[blocks] = j;
          slots[j] = blocks++;
        }
        for (let t = 0; t < size; t++) to.values[slots[j] * size + t] += values[k * size + t];
      }
    }
  }
  copyUpTo(from.pointers[rows]);
  return { ...S, blocks };
}

/** The transpose of the square matrix `A`, on one process or across several. */
export function transposeSquare(arena: Arena, A: BlockMatrix): BlockMatrix {
  const { halo } = A;
  const T = transposeBlocks(arena, A);
  return halo ? sumRows(arena, T, halo, (j) => globalOf(halo, j)) : T;
}

/** `R A P` in `arena`, on one process or across several. `scratch` is for what is then not needed. */
export function coarseProduct(
  arena: Arena,
  scratch: Arena,
  [R, A, P]: readonly [BlockMatrix, BlockMatrix, BlockMatrix],
): BlockMatrix {
  if (!R.rowHalo || !A.halo || !P.halo) return tripleProduct(arena, R, A, P);
  const { matrix, nameOf } = appendGhostRows(scratch, P, P.halo, A.halo);
  return sumRows(arena, tripleProduct(scratch, R, A, matrix), R.rowHalo, nameOf);
}
