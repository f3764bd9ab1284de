import { arithmeticOf, type Csr } from "@favard/kernels/internal";
import type { Graph } from "../ordering/graph";
import { Accumulator } from "../sparse/accumulator";
import { RowWriter } from "../sparse/rows";

/**
 * Each coarse matrix is that of `A` plus this much of its diagonal. It is far above the rounding
 * errors, which would otherwise decide the sign of a singular matrix's last pivot.
 */
const REGULARIZATION = 2 ** -44;

/**
 * `(I − ω D⁻¹ A) T`. If `strong` is given, the other entries of `A` count as diagonal ones, which
 * keeps the row sums and stops the result from spreading along weak couplings.
 */
export function smoothProlongator(
  A: Csr,
  inverseDiagonal: Csr,
  omega: number,
  T: Csr,
  strong: Graph | undefined,
): Csr {
  const { rows, field, rowPointers, colIndices, data } = A;
  const arithmetic = arithmeticOf(field);
  const P = new RowWriter(rows, T.cols, field, colIndices.length);
  const w = new Accumulator(T.cols, field);
  const factor = new Float64Array(2);
  const isStrongIn = new Int32Array(strong ? rows : 0).fill(-1);
  for (let i = 0; i < rows; i++) {
    if (strong) {
      for (let k = strong.starts[i]; k < strong.starts[i + 1]; k++) {
        isStrongIn[strong.neighbors[k]] = i;
      }
    }
    w.load(T, i);
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
      const j = !strong || isStrongIn[colIndices[k]] === i ? colIndices[k] : i;
      factor[0] = omega;
      factor[1] = 0;
      arithmetic.multiply(factor, 0, inverseDiagonal.data, i);
      arithmetic.multiply(factor, 0, data, k);
      w.subtract(factor, 0, T, T.rowPointers[j], T.rowPointers[j + 1]);
    }
    w.sort();
    w.writeTo(P);
    P.endRow();
  }
  return P.finish();
}

/** `R A P`, a row at a time, so that neither `R A` nor `A P` is stored. */
export function galerkinProduct(R: Csr, A: Csr, P: Csr, inverseDiagonal: Csr): Csr {
  const arithmetic = arithmeticOf(A.field);
  const C = new RowWriter(R.rows, P.cols, A.field, A.colIndices.length);
  const fine = new Accumulator(A.cols, A.field);
  const coarse = new Accumulator(P.cols, A.field);
  const entry = new Float64Array(2);
  for (let row = 0; row < R.rows; row++) {
    fine.clear();
    coarse.clear();
    coarse.touch(row);
    for (let k = R.rowPointers[row]; k < R.rowPointers[row + 1]; k++) {
      const i = R.colIndices[k];
      fine.subtract(R.data, k, A, A.rowPointers[i], A.rowPointers[i + 1]);
      arithmetic.invert(entry, 0, inverseDiagonal.data, i);
      const weight = REGULARIZATION * arithmetic.abs(R.data, k) ** 2;
      coarse.values[row * arithmetic.width] += weight * entry[0];
    }
    for (let t = 0; t < fine.size; t++) {
      const j = fine.indices[t];
      coarse.subtract(fine.values, j, P, P.rowPointers[j], P.rowPointers[j + 1]);
    }
    coarse.sort();
    coarse.writeTo(C);
    C.endRow();
  }
  return C.finish();
}
