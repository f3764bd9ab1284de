// The matrix that is left for the masters. Slaves keep their places, so that nodes stay whole for multigrid.
import {
  addCsr,
  allocateCsr,
  arithmeticOf,
  type Csr,
  commonField,
  diagonalCsr,
  filterCsr,
  multiplyCsr,
  promoteCsr,
  transposeCsr,
} from "@favard/kernels/internal-data";
import { bordered } from "../../inspect/constraints";
import { flagsOf } from "../../inspect/prescribed";
import { scaled } from "../../inspect/units";
import { typicalOf, unknownWeights } from "../sizes";
import type { Ties } from "./ties";

/** `A` with the rows of `B`, which has no others, where `isReplaced`. */
function withRows(A: Csr, B: Csr, isReplaced: Uint8Array): Csr {
  const { width } = arithmeticOf(A.field);
  const result = allocateCsr(A.rows, A.cols, A.field, A.colIndices.length + B.colIndices.length);
  const { rowPointers, colIndices, data } = result;
  for (let first = 0, end = 0; first < A.rows; first = end) {
    const source = isReplaced[first] ? B : A;
    const [from, to] = [source.rowPointers[first], rowPointers[first]];
    for (; end < A.rows && isReplaced[end] === isReplaced[first]; end++)
      rowPointers[end + 1] = source.rowPointers[end + 1] - from + to;
    colIndices.set(source.colIndices.subarray(from, source.rowPointers[end]), to);
    data.set(source.data.subarray(width * from, width * source.rowPointers[end]), width * to);
  }
  const nnz = rowPointers[A.rows];
  return {
    ...result,
    colIndices: colIndices.subarray(0, nnz),
    data: data.subarray(0, width * nnz),
  };
}

/** `Tᴴ A T` with a diagonal entry for each slave, or `A T` if `A` is not square. Only the rows that change are multiplied. */
function eliminated(A: Csr, { T, slaves }: Ties, weights: Float64Array): Csr {
  const { rows, rowPointers, colIndices } = A;
  const isSlave = flagsOf(A.cols, slaves);
  const changes = new Uint8Array(rows);
  for (let i = 0; i < rows; i++) {
    let any = 0;
    for (let k = rowPointers[i], end = rowPointers[i + 1]; k < end; k++)
      any |= isSlave[colIndices[k]];
    changes[i] = any;
  }
  if (rows !== A.cols)
    return withRows(
      A,
      multiplyCsr(
        filterCsr(A, (i) => changes[i] > 0),
        T,
      ),
      changes,
    );
  for (const j of slaves) {
    changes[j] = 1;
    for (let k = T.rowPointers[j]; k < T.rowPointers[j + 1]; k++) changes[T.colIndices[k]] = 1;
  }
  const left = transposeCsr(
    filterCsr(T, (_, j) => changes[j] > 0),
    true,
  );
  const places = filterCsr(
    diagonalCsr(
      weights.map((w) => w * w),
      "real",
    ),
    (j) => isSlave[j] > 0,
  );
  return withRows(A, addCsr(multiplyCsr(multiplyCsr(left, A), T), places), changes);
}

/** The system for `z`. With a border its unknowns go on with the multipliers, and for least squares then with the residuals. */
export interface Reduced {
  readonly matrix: Csr;
  /** What the rows of the border have been multiplied by, and what its unknowns must be. */
  readonly rowScales: Float64Array;
  readonly multiplierScales: Float64Array;
}

/** The system that `ties` leave of `given`. */
export function reduce(given: Csr, ties: Ties, weights = unknownWeights(given)): Reduced {
  const A = promoteCsr(given, commonField(given.field, ties.T.field));
  const core = ties.slaves.length > 0 ? eliminated(A, ties, weights) : A;
  const { border } = ties;
  const isSquare = A.rows === A.cols;
  const typical = border.rows > 0 ? typicalOf(weights) : 1;
  const arithmetic = arithmeticOf(border.field);
  // The border is brought to the size of the matrix, so that one tolerance suits both.
  const rowScales = new Float64Array(border.rows).map((_, i) => {
    let largest = 0;
    for (let k = border.rowPointers[i]; k < border.rowPointers[i + 1]; k++)
      largest = Math.max(largest, arithmetic.abs(border.data, k) / weights[border.colIndices[k]]);
    return (isSquare ? typical : 1) / largest;
  });
  if (border.rows === 0) return { matrix: core, rowScales, multiplierScales: rowScales };
  const B = scaled(border, { rowScales, colScales: new Float64Array(A.cols).fill(1) });
  if (isSquare) return { matrix: bordered(core, B), rowScales, multiplierScales: rowScales };
  // The augmented system `[0 Bᴴ Aᴴ; B 0 0; A 0 −α I]` of Björck, "Numerical methods for least squares problems" (1996).
  const top = bordered(allocateCsr(A.cols, A.cols, "real", 0), B);
  const corner = new Float64Array(top.rows + A.rows).fill(-typical, top.rows);
  const diagonal = filterCsr(diagonalCsr(corner, "real"), (i) => i >= top.rows);
  return {
    matrix: addCsr(bordered(top, { ...core, cols: top.cols }), diagonal),
    rowScales,
    multiplierScales: rowScales.map((scale) => typical * scale),
  };
}
