// The two fields of a system `[K F; B C]`, whose unknowns may come in any order.
import { ArgumentRangeError } from "@favard/kernels";
import { asIndices, checkInteger } from "@favard/kernels/internal-checks";
import { allocateCsr, arithmeticOf, type Csr } from "@favard/kernels/internal-data";
import { findDiagonal } from "../diagonal";
import { type Partition, totalOver } from "../processes/share";

/** The unknowns of the first field and of the second, each ascending. */
export type Fields = readonly [Int32Array, Int32Array];

/** The real parts of the diagonal entries of `A`. */
export function realDiagonal(A: Csr): Float64Array {
  const { width } = arithmeticOf(A.field);
  const positions = findDiagonal(A);
  const diagonal = new Float64Array(A.rows);
  for (let i = 0; i < A.rows; i++)
    if (positions[i] >= 0) diagonal[i] = A.data[width * positions[i]];
  return diagonal;
}

/** The sign that most of `values` have. */
export function commonSign(values: Float64Array, partition?: Partition): 1 | -1 {
  let balance = 0;
  for (let i = 0; i < values.length; i++) balance += Math.sign(values[i]);
  return totalOver(partition, balance) < 0 ? -1 : 1;
}

/** Which unknowns are in the second field: those of `split`, or those whose diagonal entry is the odd one. */
function markSecond(
  A: Csr,
  split: number | ArrayLike<number> | undefined,
  partition?: Partition,
): Uint8Array {
  const isSecond = new Uint8Array(A.rows);
  if (typeof split === "number") {
    checkInteger("split", split, 0, A.rows);
    return isSecond.fill(1, split);
  }
  if (split !== undefined) {
    for (const i of asIndices("split", split, A.rows - 1)) isSecond[i] = 1;
    return isSecond;
  }
  const diagonal = realDiagonal(A);
  const sign = commonSign(diagonal, partition);
  for (let i = 0; i < A.rows; i++) isSecond[i] = Number(sign * diagonal[i] <= 0);
  return isSecond;
}

/** The fields of the unknowns for which `isSecond` has 0 and 1. */
export function fieldsOf(isSecond: Uint8Array): Fields {
  const { length } = isSecond;
  let count = 0;
  for (let i = 0; i < length; i++) count += isSecond[i];
  const fields = [new Int32Array(length - count), new Int32Array(count)] as const;
  for (let i = 0, next = [0, 0]; i < length; i++) fields[isSecond[i]][next[isSecond[i]]++] = i;
  return fields;
}

/** The fields that the option `split` names, or else those that the signs on the diagonal show. */
export function findFields(
  A: Csr,
  split: number | ArrayLike<number> | undefined,
  partition?: Partition,
): Fields {
  const fields = fieldsOf(markSecond(A, split, partition));
  const [others, count] = fields.map(({ length }) => totalOver(partition, length));
  if (count === 0 || others === 0) {
    if (split !== undefined)
      throw new ArgumentRangeError("split", "some of the unknowns", count ? "all" : "none");
    const expected = "a diagonal that is partly zero or has both signs, or else the option split";
    throw new ArgumentRangeError(
      "A",
      expected,
      count ? "a zero diagonal" : "a diagonal of one sign",
    );
  }
  return fields;
}

/** The block of `A` in the ascending `rows` and `cols`. */
export function blockOf(A: Csr, rows: Int32Array, cols: Int32Array): Csr {
  const { rowPointers, colIndices, data } = A;
  const { width } = arithmeticOf(A.field);
  const placeOf = new Int32Array(A.cols).fill(-1);
  for (let t = 0; t < cols.length; t++) placeOf[cols[t]] = t;
  let room = 0;
  for (let t = 0; t < rows.length; t++) room += rowPointers[rows[t] + 1] - rowPointers[rows[t]];
  // Room that is never written costs nothing, and counting would cost a pass.
  const block = allocateCsr(rows.length, cols.length, A.field, room);
  let size = 0;
  for (let t = 0; t < rows.length; t++) {
    for (let k = rowPointers[rows[t]], end = rowPointers[rows[t] + 1]; k < end; k++) {
      const place = placeOf[colIndices[k]];
      if (place < 0) continue;
      for (let part = 0; part < width; part++)
        block.data[width * size + part] = data[width * k + part];
      block.colIndices[size++] = place;
    }
    block.rowPointers[t + 1] = size;
  }
  return {
    ...block,
    colIndices: block.colIndices.subarray(0, size),
    data: block.data.subarray(0, width * size),
  };
}
