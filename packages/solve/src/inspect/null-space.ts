// Null vectors that are known before any solving: the caller's, and those that sums of entries show.
import { ArgumentRangeError, type DenseMatrix, type Operator, type Vector } from "@favard/kernels";
import { checkLength } from "@favard/kernels/internal-checks";
import {
  arithmeticOf,
  type Csr,
  commonField,
  dataIn,
  dataOf,
  fieldOf,
  neg,
  randomAt,
  wrap,
} from "@favard/kernels/internal-data";
import { type Partition, shareOf, totalOver } from "@favard/preconditioners/internal";
import { applyOperator, copyVector, lengthOver } from "./vectors";

/** A vector less its part in some space, in a new vector. */
export type Projection = (x: Vector) => Vector;

/** A sum that cancels to this share of its terms is zero but for rounding. */
const CANCELLED = 4 * Number.EPSILON;
/** A null vector leaves at most this share of what a random one of its length does. */
const NULL = 1e-6;

/** Whether every column of `A` sums to zero, as in the Laplacian of a graph or of a Neumann problem. */
export function isConservative(
  { field, rowPointers, colIndices, data, rows, cols }: Csr,
  isMirrored: boolean,
): boolean {
  const arithmetic = arithmeticOf(field);
  if (isMirrored) {
    // Its rows are its columns, and can be summed where they lie.
    const sum = new Float64Array(2);
    for (let i = 0; i < rows; i++) {
      let terms = 0;
      sum[0] = sum[1] = 0;
      for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
        arithmetic.add(sum, 0, data, k);
        terms += arithmetic.abs(data, k);
      }
      if (arithmetic.abs(sum, 0) > CANCELLED * terms) return false;
    }
    return true;
  }
  // Most matrices show that they are not by the sum of all their entries, which needs no memory.
  let total = 0;
  let size = 0;
  for (let k = 0, step = arithmetic.width; k < data.length; k += step) {
    total += data[k];
    size += Math.abs(data[k]);
  }
  if (Math.abs(total) > 1e3 * CANCELLED * size) return false;
  const sums = new Float64Array(cols * arithmetic.width);
  const sizes = new Float64Array(cols);
  for (let k = 0; k < colIndices.length; k++) {
    arithmetic.add(sums, colIndices[k], data, k);
    sizes[colIndices[k]] += arithmetic.abs(data, k);
  }
  return sizes.every((terms, j) => arithmetic.abs(sums, j) <= CANCELLED * terms);
}

/** For each unknown, the first of those that entries of `A` tie it to. */
export function componentsOf({
  rows,
  cols,
  rowPointers,
  colIndices,
  data,
  field,
}: Csr): Int32Array {
  const arithmetic = arithmeticOf(field);
  const leaders = new Int32Array(cols).map((_, i) => i);
  function leaderOf(start: number): number {
    let i = start;
    for (; leaders[i] !== i; i = leaders[i]) leaders[i] = leaders[leaders[i]];
    return i;
  }
  for (let i = 0; i < rows; i++) {
    let own = leaderOf(i);
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
      if (leaders[colIndices[k]] === own || arithmetic.abs(data, k) === 0) continue;
      const other = leaderOf(colIndices[k]);
      leaders[Math.max(own, other)] = Math.min(own, other);
      own = Math.min(own, other);
    }
  }
  return leaders.map((_, i) => leaderOf(i));
}

/** Takes out the mean of each group of entries. `groups` names each entry's, of `count`, or has −1 for none. Across processes, `total` adds up a number for each group. */
export function withoutMeans(
  groups: Int32Array,
  count = groups.length,
  total?: (sums: Float64Array) => void,
): Projection {
  const counts = new Float64Array(count);
  for (const group of groups) if (group >= 0) counts[group]++;
  total?.(counts);
  return (x) => {
    const data = dataOf(x).slice();
    const { width } = arithmeticOf(fieldOf(x));
    const sums = new Float64Array(count);
    for (let part = 0; part < width; part++) {
      sums.fill(0);
      for (let i = 0; i < groups.length; i++)
        if (groups[i] >= 0) sums[groups[i]] += data[width * i + part];
      total?.(sums);
      for (let i = 0; i < groups.length; i++)
        if (groups[i] >= 0) data[width * i + part] -= sums[groups[i]] / counts[groups[i]];
    }
    return wrap(data, fieldOf(x));
  };
}

/** `x` less its parts along the orthonormal `basis`. */
function withoutBasis(basis: readonly Vector[], x: Vector, partition?: Partition): Vector {
  const result = copyVector(x);
  const arithmetic = arithmeticOf(fieldOf(x));
  const part = new Float64Array(2);
  for (const vector of basis) {
    const q = dataIn(vector, fieldOf(x));
    arithmetic.set(part, 0, arithmetic.dot(x.length, q, 0, dataOf(result), 0));
    partition?.sum(part);
    arithmetic.axpy(x.length, neg(arithmetic.get(part, 0)), q, 0, dataOf(result), 0);
  }
  return result;
}

/**
 * Takes out the span of the option `nullSpace`, after checking that `A` annihilates it. Across
 * processes each has its own rows of `N`.
 */
export function withoutSpan(A: Operator, N: DenseMatrix): Projection {
  checkLength("nullSpace", N.rows, A.cols, "a row for each unknown");
  const partition = shareOf(A)?.partition;
  const lengthOf = (v: Vector): number => lengthOver(partition, v);
  const own = totalOver(partition, Number(N.field === "complex")) > 0 ? "complex" : "real";
  const field = commonField(A.field, own);
  const gainOf = (v: Vector): number =>
    lengthOf(applyOperator(A, wrap(dataIn(v, field), field))) / lengthOf(v);
  const first = partition?.offset ?? 0;
  const gain = gainOf(new Float64Array(A.cols).map((_, i) => randomAt(1, first + i) - 0.5));
  const basis: Vector[] = [];
  for (let j = 0; j < N.cols; j++) {
    const column = wrap(dataIn(N.column(j), own), own);
    const share = gainOf(column) / gain;
    if (share > NULL)
      throw new ArgumentRangeError(
        "nullSpace",
        "vectors with A v = 0",
        `column ${j}, which leaves ${share.toExponential(1)} of what a random one does`,
      );
    // A second pass of Gram and Schmidt restores what rounding cost the first.
    const rest = withoutBasis(basis, withoutBasis(basis, column, partition), partition);
    const length = lengthOf(rest);
    if (!(length > NULL * lengthOf(column)))
      throw new ArgumentRangeError(
        "nullSpace",
        "independent vectors",
        `column ${j}, which depends on those before it`,
      );
    basis.push(
      wrap(
        dataOf(rest).map((value) => value / length),
        own,
      ),
    );
  }
  return (x) => withoutBasis(basis, x, partition);
}
