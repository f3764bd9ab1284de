import { checkLength } from "../checks/arguments";
import { ArgumentRangeError } from "../errors";
import { arithmeticOf } from "../scalar/arithmetic";
import { commonField, type Field, type Scalar } from "../scalar/scalar";
import { promote } from "../vector/vector";
import { asIndices } from "./assemble";
import { allocateCsr, type Csr, canonicalize, trimCsr } from "./csr";

/** `A` with its values in `field`, which must contain them. */
export function promoteCsr(A: Csr, field: Field): Csr {
  return A.field === field ? A : { ...A, field, data: promote(A.data, A.field, field) };
}

/** `alpha A`. */
export function scaleCsr(A: Csr, alpha: Scalar): Csr {
  const source = promoteCsr(A, typeof alpha === "number" ? A.field : "complex");
  const data = new Float64Array(source.data.length);
  arithmeticOf(source.field).axpy(A.colIndices.length, alpha, source.data, 0, data, 0);
  return { ...source, data };
}

/** `A + B`, on the union of their patterns. */
export function addCsr(left: Csr, right: Csr): Csr {
  const field = commonField(left.field, right.field);
  const [A, B] = [promoteCsr(left, field), promoteCsr(right, field)];
  const arithmetic = arithmeticOf(field);
  const C = allocateCsr(A.rows, A.cols, field, A.colIndices.length + B.colIndices.length);
  for (let i = 0, p = 0, q = 0, size = 0; i < A.rows; i++) {
    for (; p < A.rowPointers[i + 1] || q < B.rowPointers[i + 1]; size++) {
      const inA = p < A.rowPointers[i + 1] ? A.colIndices[p] : A.cols;
      const inB = q < B.rowPointers[i + 1] ? B.colIndices[q] : A.cols;
      C.colIndices[size] = Math.min(inA, inB);
      if (inA <= inB) arithmetic.add(C.data, size, A.data, p++);
      if (inB <= inA) arithmetic.add(C.data, size, B.data, q++);
    }
    C.rowPointers[i + 1] = size;
  }
  return trimCsr(C);
}

function countProductEntries(A: Csr, B: Csr): number {
  const lastRow = new Int32Array(B.cols).fill(-1);
  let count = 0;
  for (let i = 0; i < A.rows; i++) {
    for (let p = A.rowPointers[i]; p < A.rowPointers[i + 1]; p++) {
      const end = B.rowPointers[A.colIndices[p] + 1];
      for (let q = B.rowPointers[A.colIndices[p]]; q < end; q++) {
        if (lastRow[B.colIndices[q]] !== i) count++;
        lastRow[B.colIndices[q]] = i;
      }
    }
  }
  return count;
}

/** `A B`, a row at a time (Gustavson, 1978). */
export function multiplyCsr(left: Csr, right: Csr): Csr {
  const field = commonField(left.field, right.field);
  const [A, B] = [promoteCsr(left, field), promoteCsr(right, field)];
  const arithmetic = arithmeticOf(field);
  const C = allocateCsr(A.rows, B.cols, field, countProductEntries(A, B));
  const slotOf = new Int32Array(B.cols).fill(-1);
  for (let i = 0, size = 0; i < A.rows; i++) {
    const start = size;
    for (let p = A.rowPointers[i]; p < A.rowPointers[i + 1]; p++) {
      const end = B.rowPointers[A.colIndices[p] + 1];
      for (let q = B.rowPointers[A.colIndices[p]]; q < end; q++) {
        const j = B.colIndices[q];
        if (slotOf[j] < start) {
          C.colIndices[size] = j;
          slotOf[j] = size++;
        }
        arithmetic.addProduct(C.data, slotOf[j], A.data, p, B.data, q);
      }
    }
    C.rowPointers[i + 1] = size;
  }
  return canonicalize(C);
}

/** The argument `name` as a permutation of 0 to `length` − 1. */
export function asPermutation(name: string, value: unknown, length: number): Int32Array {
  const order = asIndices(name, value, length - 1);
  checkLength(name, order.length, length, "as the matrix");
  const seen = new Uint8Array(length);
  for (const index of order) {
    if (seen[index]++) throw new ArgumentRangeError(name, "a permutation", `${index} twice`);
  }
  return order;
}

/** The permutation that undoes `order`. */
export function invertPermutation(order: Int32Array): Int32Array {
  const inverse = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) inverse[order[i]] = i;
  return inverse;
}

/** The matrix whose entry `(i, j)` is `A(rowOrder[i], colOrder[j])`. */
export function permuteCsr(A: Csr, rowOrder: Int32Array, colOrder: Int32Array): Csr {
  const arithmetic = arithmeticOf(A.field);
  const newColumn = invertPermutation(colOrder);
  const B = allocateCsr(A.rows, A.cols, A.field, A.colIndices.length);
  for (let i = 0, size = 0; i < A.rows; i++) {
    for (let k = A.rowPointers[rowOrder[i]]; k < A.rowPointers[rowOrder[i] + 1]; k++) {
      B.colIndices[size] = newColumn[A.colIndices[k]];
      arithmetic.copy(B.data, size++, A.data, k);
    }
    B.rowPointers[i + 1] = size;
  }
  return canonicalize(B);
}

/** Writes `A x`, or `Aᴴ x`, into `y`, with all three in the field of `A`. */
export function applyCsr(A: Csr, adjoint: boolean, x: Float64Array, y: Float64Array): void {
  const { rows, rowPointers, colIndices, data } = A;
  const arithmetic = arithmeticOf(A.field);
  const conjugates = adjoint && A.field === "complex";
  // Aᴴ x is the conjugate of Aᵀ times the conjugate of x.
  const input = conjugates ? x.map((value, k) => (k % 2 ? -value : value)) : x;
  y.fill(0);
  for (let i = 0; i < rows; i++) {
    for (let k = rowPointers[i], end = rowPointers[i + 1]; k < end; k++) {
      if (adjoint) arithmetic.addProduct(y, colIndices[k], data, k, input, i);
      else arithmetic.addProduct(y, i, data, k, input, colIndices[k]);
    }
  }
  if (conjugates) for (let k = 1; k < y.length; k += 2) y[k] = 0 - y[k];
}
