import { graphOf, partitionGraph } from "@favard/direct/internal";
import type { Field, FieldOf, Vector, VectorInput, VectorOf } from "@favard/kernels";
import {
  arithmeticOf,
  type Csr,
  dataIn,
  fieldOf,
  sortRows,
  wrap,
} from "@favard/kernels/internal-data";
import { findSharedNodeSize, type Message } from "@favard/preconditioners/internal";
import {
  checkedPart,
  type DistributedMatrix,
  gather,
  localRowsOf,
  operatorOf,
} from "./distributed-matrix";
import { positionOf } from "./halo";
import { LocalRows } from "./local-rows";
import { type MovedRows, moveRows } from "./moved-rows";
import { Partition } from "./partition";
import { session } from "./session";
import { world } from "./world";

/**
 * A distributed matrix whose rows and columns have been renumbered. Its `rowRange` is in the new
 * numbering, and its `gather` returns the original order.
 */
export interface RepartitionedMatrix<F extends Field = Field> extends DistributedMatrix<F> {
  /** The original number of each of this process's rows, ascending. */
  readonly rowIndices: Int32Array;
  /** This process's part of a vector, from its part in the original split. All must call it. */
  fromOriginal<V extends VectorInput>(part: V): VectorOf<FieldOf<V>>;
  /** The reverse of `fromOriginal`. */
  toOriginal<V extends VectorInput>(part: V): VectorOf<FieldOf<V>>;
}

/** A split whose ghosts are fewer than this share of its rows has little to gain. */
const SMALL_HALO = 1 / 8;

/** For each node that starts on this process, the number of its neighbours, and then those. */
function listNeighbours(local: LocalRows, size: number): Float64Array {
  const { offset, length } = local.partition;
  const rows = local.rowsAt(new Float64Array(length).map((_, k) => offset + k));
  const list = new Int32Array(length + rows.colIndices.length);
  let at = 0;
  for (let i = (size - (offset % size)) % size; i < length; i += size) {
    const first = at++;
    for (let k = rows.rowPointers[i]; k < rows.rowPointers[Math.min(i + size, length)]; k++)
      list[at++] = rows.colIndices[k] / size;
    if (size > 1) {
      const distinct = [...new Set(list.subarray(first + 1, at))];
      list.set(distinct, first + 1);
      at = first + 1 + distinct.length;
    }
    list[first] = at - first - 1;
  }
  return Float64Array.from(list.subarray(0, at));
}

/** The pattern of the `nodes` nodes, from every process's list. */
function patternOf(lists: readonly Message[], nodes: number): Csr {
  const rowPointers = new Int32Array(nodes + 1);
  const colIndices = new Int32Array(lists.reduce((sum, { data }) => sum + data.length, -nodes));
  let node = 0;
  for (const { data } of lists) {
    for (let at = 0; at < data.length; at += data[at] + 1, node++) {
      for (let k = 0; k < data[at]; k++) colIndices[rowPointers[node] + k] = data[at + 1 + k];
      rowPointers[node + 1] = rowPointers[node] + data[at];
    }
  }
  const data = new Float64Array(0);
  return { rows: nodes, cols: nodes, field: "real", rowPointers, colIndices, data };
}

/** The rows that this process is to have. The unknowns of a node stay together. */
function chooseRows(local: LocalRows): Float64Array {
  const { dimension, offset, length } = local.partition;
  const job = session();
  const longest = local.partition.collect(length).reduce((a, b) => Math.max(a, b));
  const isEven = longest <= (1 + SMALL_HALO) * Math.ceil(dimension / job.size);
  if (world().sum(local.halo.indices.length) <= SMALL_HALO * dimension && isEven)
    return new Float64Array(length).map((_, k) => offset + k);
  const size = findSharedNodeSize(local);
  const lists = job.deliver([{ peer: 0, data: listNeighbours(local, size) }]);
  const parts =
    job.rank === 0 ? partitionGraph(graphOf(patternOf(lists, dimension / size)), job.size) : [];
  const [own] = job.deliver(
    parts.map((part, peer) => ({ peer, data: Float64Array.from(part.sort()) })),
  );
  return new Float64Array(size * (own?.data.length ?? 0)).map(
    (_, k) => size * own.data[Math.floor(k / size)] + (k % size),
  );
}

/** Gives the columns of `rows`, which are numbered as in `before`, their numbers in `after`. */
function renumber({ rows, moveBack }: MovedRows, before: Partition, after: Partition): Csr {
  const numbers = new Float64Array(after.length).map((_, k) => after.offset + k);
  const own = moveBack(numbers, 1);
  const columns = Float64Array.from(
    rows.colIndices
      .slice()
      .sort()
      .filter((j, k, all) => j !== all[k - 1]),
  );
  const exchange = before.haloOf(columns).exchange(1);
  exchange.fetch(own);
  const colIndices = rows.colIndices.map((j) => exchange.ghosts[positionOf(columns, j)]);
  return sortRows({ ...rows, colIndices });
}

/**
 * `A` with its rows shared out along its graph, so that few entries couple different processes.
 * That shrinks the messages and helps every preconditioner. A split that is even and has small
 * messages already is kept. All processes call this together, and the first holds the whole graph.
 *
 * @example
 * const A = repartition(await readDistributedMatrix("mesh.mtx"));
 * const x = A.gather(cg(A, Float64Array.from(A.rowIndices, (i) => b[i])).x);
 */
export function repartition<F extends Field>(A: DistributedMatrix<F>): RepartitionedMatrix<F> {
  return session().together(() => {
    const local = localRowsOf(A);
    if ("rowIndices" in A) return A as RepartitionedMatrix<F>;
    const indices = chooseRows(local);
    const moved = moveRows(local, indices);
    const after = new Partition(indices.length);
    const rows = new LocalRows(renumber(moved, local.partition, after), after);
    const matrix = operatorOf<F>(rows);
    const { move, moveBack } = moved;
    return Object.assign(
      matrix,
      { rowIndices: Int32Array.from(indices) },
      translations(local.partition, after, { move, moveBack }),
    ) as RepartitionedMatrix<F>;
  });
}

// Apart from `repartition`, so that the closures do not keep the original matrix alive.
function translations(
  before: Partition,
  after: Partition,
  { move, moveBack }: Pick<MovedRows, "move" | "moveBack">,
): Record<"fromOriginal" | "toOriginal" | "gather", (part: VectorInput) => Vector | undefined> {
  const translate = (from: Partition, way: typeof move) => (part: VectorInput) =>
    session().together(() => {
      const vector = checkedPart(from, part);
      const field = fieldOf(vector);
      return wrap(way(dataIn(vector, field), arithmeticOf(field).width), field);
    });
  const toOriginal = translate(after, moveBack);
  return {
    fromOriginal: translate(before, move),
    toOriginal,
    gather: (part) => session().together(() => gather(before, toOriginal(part))),
  };
}
