// The vectors that the coarse levels must reproduce, from the caller's hints.
import { ArgumentRangeError, DenseMatrix, type VectorInput } from "@favard/kernels";
import { checkLength } from "@favard/kernels/internal-checks";
import {
  arithmeticOf,
  asFiniteVector,
  type Csr,
  dataIn,
  fieldOf,
} from "@favard/kernels/internal-data";
import { type Address, type Arena, doublesAt } from "@favard/kernels/internal-heap";

/** The argument `nearNullSpace`, copied into the field of `A`. */
export function checkedModes(A: Csr, modes: DenseMatrix | readonly VectorInput[]): Float64Array[] {
  const nearNullSpace = DenseMatrix.isDense(modes)
    ? Array.from({ length: modes.cols }, (_, v) => modes.column(v))
    : modes;
  if (nearNullSpace.length === 0)
    throw new ArgumentRangeError("nearNullSpace", "at least one vector", "none");
  return Array.from(nearNullSpace, (given, v) => {
    const name = `nearNullSpace[${v}]`;
    const vector = asFiniteVector(name, given);
    checkLength(name, vector.length, A.rows, "the order of A");
    if (A.field === "complex" || fieldOf(vector) === "real") return dataIn(vector, A.field).slice();
    throw new ArgumentRangeError(name, "a real vector, as A is real", "a complex one");
  });
}

/** The unknowns of a node that `coordinates` implies. */
export function nodeSizeFrom(
  A: Csr,
  coordinates: DenseMatrix,
  blockSize: number | undefined,
): number {
  const { rows, cols, field, data } = coordinates;
  if (field !== "real" || cols < 1 || cols > 3) {
    throw new ArgumentRangeError("coordinates", "1 to 3 real columns", `${cols} ${field} ones`);
  }
  asFiniteVector("coordinates", data);
  const size = blockSize ?? (A.rows / rows || 1);
  if (Number.isInteger(size) && rows * size === A.rows) return size;
  const expected = blockSize
    ? `${A.rows / size} rows`
    : `a number of rows that divides the order ${A.rows}`;
  throw new ArgumentRangeError("coordinates", `${expected}, one for each node`, `${rows}`);
}

/**
 * The rigid motions of a body whose nodes move along each axis, and may also turn about each, as
 * those of beams and shells do. Any other size of node has none.
 *
 * @param centre - The point that it turns about. A far one would cost digits, so it is the first node.
 */
export function rigidMotions(
  A: Csr,
  { rows, cols, data }: DenseMatrix,
  size: number,
  centre: ArrayLike<number> = Array.from({ length: cols }, (_, axis) => data[axis * rows]),
): Float64Array[] | undefined {
  const planes =
    cols === 2
      ? [[0, 1]]
      : [
          [1, 2],
          [2, 0],
          [0, 1],
        ];
  const turns = size === cols + planes.length;
  if (cols === 1 || (size !== cols && !turns)) return undefined;
  const { width } = arithmeticOf(A.field);
  const modes = Array.from(
    { length: cols + planes.length },
    () => new Float64Array(width * A.rows),
  );
  const put = (mode: number, unknown: number, valueAt: (node: number) => number): void => {
    for (let i = 0, target = modes[mode]; i < rows; i++)
      target[width * (i * size + unknown)] = valueAt(i);
  };
  for (let mode = 0; mode < size; mode++) put(mode, mode, () => 1);
  for (const [k, [p, q]] of planes.entries()) {
    put(cols + k, p, (i) => centre[q] - data[q * rows + i]);
    put(cols + k, q, (i) => data[p * rows + i] - centre[p]);
  }
  return modes;
}

/**
 * The address of a block for each node, with a column for each real mode. A complex mode `v`
 * stands for two: `v` and `i v`.
 */
export function storeModes(
  arena: Arena,
  A: Csr,
  modes: readonly Float64Array[],
  height: number,
  order?: Uint32Array,
): Address {
  const { width } = arithmeticOf(A.field);
  const [nodes, count] = [(width * A.rows) / height, width * modes.length];
  const address = arena.allocate(8 * nodes * height * count);
  const blocks = doublesAt(address, nodes * height * count);
  for (const [v, mode] of modes.entries()) {
    for (let i = 0; i < nodes; i++) {
      const [from, to] = [(order ? order[i] : i) * height, (i * count + width * v) * height];
      for (let r = 0; r < height; r++) blocks[to + r] = mode[from + r];
      for (let r = 0; width > 1 && r < height; r++) {
        blocks[to + height + r] = r % 2 ? mode[from + r - 1] : -mode[from + r + 1];
      }
    }
  }
  return address;
}
