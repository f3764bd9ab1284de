// Null vectors that are known before any solving: the caller's, and those that sums of entries show.
import {
  ArgumentRangeError,
  type DenseMatrix,
  norm,
  type Operator,
  qr,
  type Vector,
} from "@favard/kernels";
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
import { applyOperator, copyVector } from "./vectors";

/** A vector less its part in some space, in a new vector. */
export type Projection = (x: Vector) => Vector;

/** A sum that cancels to this share of its terms is zero but for rounding. */
const CANCELLED = 4 * Number.EPSILON;
/** A null vector leaves at most this share of what a random one of its length does. */
const NULL = 1e-6;

/** Whether every column of `A` sums to zero, as in the Laplacian of a graph or of a Neumann problem. */
export function isConservative(
  { field, rowPointers, colIndices, data, cols }: Csr,
  isMirrored: boolean,
): boolean {
  const arithmetic = arithmeticOf(field);
  if (isMirrored) {
    // Its rows are its columns, and can be summed where they lie.
    const sum = new Float64Array(2);
    for (let i = 0; i < cols; i++) {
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
export function componentsOf({ rows, rowPointers, colIndices, data, field }: Csr): Int32Array {
  const arithmetic = arithmeticOf(field);
  const leaders = new Int32Array(rows).map((_, i) => i);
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

/** Takes out the mean of each group of entries. `groups` names each entry's, or has −1 for none. */
export function withoutMeans(groups: Int32Array): Projection {
  const counts = new Int32Array(groups.length);
  for (const group of groups) if (group >= 0) counts[group]++;
  return (x) => {
    const data = dataOf(x).slice();
    const { width } = arithmeticOf(fieldOf(x));
    const sums = new Float64Array(groups.length);
    for (let part = 0; part < width; part++) {
      sums.fill(0);
      for (let i = 0; i < groups.length; i++)
        if (groups[i] >= 0) sums[groups[i]] += data[width * i + part];
      for (let i = 0; i < groups.length; i++)
        if (groups[i] >= 0) data[width * i + part] -= sums[groups[i]] / counts[groups[i]];
    }
    return wrap(data, fieldOf(x));
  };
}

/** Takes out the span of the option `nullSpace`, after checking that `A` annihilates it. */
export function withoutSpan(A: Operator, N: DenseMatrix): Projection {
  checkLength("nullSpace", N.rows, A.cols, "a row for each unknown");
  const { Q, R } = qr(N);
  const field = commonField(A.field, N.field);
  const probe = wrap(
    dataIn(
      new Float64Array(A.cols).map((_, i) => randomAt(1, i) - 0.5),
      field,
    ),
    field,
  );
  const gain = norm(applyOperator(A, probe)) / norm(probe);
  for (let j = 0; j < N.cols; j++) {
    const length = norm(N.column(j));
    const share = norm(applyOperator(A, wrap(dataIn(N.column(j), field), field))) / length / gain;
    if (share > NULL)
      throw new ArgumentRangeError(
        "nullSpace",
        "vectors with A v = 0",
        `column ${j}, which leaves ${share.toExponential(1)} of what a random one does`,
      );
    if (j < R.rows && arithmeticOf(R.field).abs(R.data, j + j * R.rows) > NULL * length) continue;
    throw new ArgumentRangeError(
      "nullSpace",
      "independent vectors",
      `column ${j}, which depends on those before it`,
    );
  }
  return (x) => {
    const result = copyVector(x);
    const arithmetic = arithmeticOf(fieldOf(x));
    for (let j = 0; j < Q.cols; j++) {
      const q = dataIn(Q.column(j), fieldOf(x));
      arithmetic.axpy(
        x.length,
        neg(arithmetic.dot(x.length, q, 0, dataOf(result), 0)),
        q,
        0,
        dataOf(result),
        0,
      );
    }
    return result;
  };
}
