// Rows, and the entries of vectors that go with them, on their way to other owners.
import { allocateCsr, arithmeticOf, type Csr } from "@favard/kernels/internal-data";
import type { VectorSpace } from "@favard/kernels/internal-spaces";
import type { LayOutOn, Resplit, Share } from "@favard/preconditioners/internal";
import { Halo } from "./halo";
import { session } from "./session";

/** A process's new rows, and how vectors follow them. */
export interface MovedRows extends Omit<Resplit, "share"> {
  /** With the columns numbered as before. */
  readonly rows: Csr;
  /** This process's old part of a vector, from its new one. */
  moveBack(part: Float64Array, width: number): Float64Array;
}

function encode({ rowPointers, colIndices, data }: Csr): Float64Array {
  const message = new Float64Array(rowPointers.length + colIndices.length + data.length);
  message.set(rowPointers);
  message.set(colIndices, rowPointers.length);
  message.set(data, rowPointers.length + colIndices.length);
  return message;
}

interface Part {
  readonly rows: number;
  readonly rowPointers: ArrayLike<number>;
  readonly colIndices: ArrayLike<number>;
  readonly data: Float64Array;
}

function decode(message: Float64Array, rows: number): Part {
  const end = rows + 1 + message[rows];
  const colIndices = message.subarray(rows + 1, end);
  return { rows, rowPointers: message, colIndices, data: message.subarray(end) };
}

function stack(parts: readonly Part[], { cols, field }: Csr): Csr {
  const rows = parts.reduce((sum, part) => sum + part.rows, 0);
  const entries = parts.reduce((sum, part) => sum + part.colIndices.length, 0);
  const A = allocateCsr(rows, cols, field, entries);
  let row = 0;
  for (const part of parts) {
    const at = A.rowPointers[row];
    A.colIndices.set(part.colIndices, at);
    A.data.set(part.data, arithmeticOf(field).width * at);
    for (let i = 1; i <= part.rows; i++) A.rowPointers[++row] = at + part.rowPointers[i];
  }
  return A;
}

/** Moves the entries of vectors with `width` doubles to each. Those that stay are not sent. */
function vectorMover(
  halo: Halo,
  staying: Float64Array,
  before: number,
  width: number,
): Record<"forth" | "back", (from: Float64Array, to: Float64Array) => void> {
  const exchange = halo.exchange(width);
  const { ghosts } = exchange;
  const [start, end] = [width * before, width * (before + staying.length)];
  const sources = new Int32Array(end - start);
  for (let k = 0; k < sources.length; k++)
    sources[k] = width * (staying[Math.floor(k / width)] - halo.partition.offset) + (k % width);
  return {
    forth(old, moved) {
      exchange.fetch(old);
      moved.set(ghosts.subarray(0, start));
      for (let k = 0; k < sources.length; k++) moved[start + k] = old[sources[k]];
      moved.set(ghosts.subarray(start), end);
    },
    back(moved, old) {
      old.fill(0);
      ghosts.set(moved.subarray(0, start));
      for (let k = 0; k < sources.length; k++) old[sources[k]] = moved[start + k];
      ghosts.set(moved.subarray(end), start);
      exchange.giveBack(() => old);
    },
  };
}

/** Brings this process the ascending rows `indices`. Each row must go to one process. Together. */
export function moveRows(source: Share, indices: Float64Array): MovedRows {
  const { partition } = source;
  const staying = indices.filter((row) => partition.owns(row));
  const halo = new Halo(
    partition,
    indices.filter((row) => !partition.owns(row)),
  );
  const before = halo.indices.filter((row) => row < partition.offset).length;
  const sends = halo.owed.map(({ peer, data }) => ({ peer, data: encode(source.rowsAt(data)) }));
  const parts = session()
    .deliver(sends)
    .map(({ data }, k) => decode(data, halo.wanted[k].data.length));
  const own = source.rowsAt(staying);
  parts.splice(halo.wanted.filter(({ peer }) => peer < partition.rank).length, 0, own);
  return { rows: stack(parts, own), ...followRows(halo, staying, before) };
}

// Apart from `moveRows`, so that the closures do not keep the rows alive.
function followRows(halo: Halo, staying: Float64Array, before: number): Omit<MovedRows, "rows"> {
  const length = halo.indices.length + staying.length;
  const once = (way: "forth" | "back", to: number) => (part: Float64Array, width: number) => {
    const result = new Float64Array(width * to);
    vectorMover(halo, staying, before, width)[way](part, result);
    return result;
  };
  const around = (inner: LayOutOn) => (space: VectorSpace, adjoint: boolean) => {
    const { forth, back } = vectorMover(halo, staying, before, arithmeticOf(space.field).width);
    const moved = space.withLength(length);
    const [input, output] = moved.vectors(2);
    const apply = inner(moved, adjoint);
    const wrapped: ReturnType<LayOutOn> = (x, y) => {
      forth(space.view(x), moved.view(input));
      apply(input, output);
      back(moved.view(output), space.view(y));
    };
    return wrapped;
  };
  return { move: once("forth", length), moveBack: once("back", halo.partition.length), around };
}
