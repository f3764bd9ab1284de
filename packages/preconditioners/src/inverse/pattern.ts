import { ArgumentRangeError } from "@favard/kernels";
import {
  arithmeticOf,
  asCsr,
  type Csr,
  filterCsr,
  transposeCsr,
} from "@favard/kernels/internal-data";
import { withFullDiagonal } from "../diagonal";
import { hubsOf, thinHubs } from "../sparse/hubs";

/** The option `name` as a pattern of the size of `A`, with the diagonal added. */
export function patternOf(name: string, pattern: unknown, A: Csr): Csr {
  const csr = asCsr(name, pattern);
  if (csr.rows === A.rows && csr.cols === A.cols) return withFullDiagonal(csr).full;
  throw new ArgumentRangeError(name, `size ${A.rows}×${A.cols}`, `${csr.rows}×${csr.cols}`);
}

/**
 * For each column of an approximate inverse, the columns of `A` that it combines by default: those
 * in the same row of `A`. One that is a hub serves only itself, and rows that have nothing else.
 */
export function defaultPattern(A: Csr): Csr {
  const isHub = hubsOf(transposeCsr(A));
  const hasOther = new Uint8Array(A.rows);
  const { abs } = arithmeticOf(A.field);
  for (let i = 0; i < A.rows; i++) {
    hasOther[i] = Number(
      columnsOf(A, i).some((j, t) => !isHub(j) && abs(A.data, A.rowPointers[i] + t) > 0),
    );
  }
  return withFullDiagonal(thinHubs(filterCsr(A, (i, j) => i === j || !isHub(j) || !hasOther[i])))
    .full;
}

/** The columns in which row `i` of `A` has entries. */
export function columnsOf({ rowPointers, colIndices }: Csr, i: number): Int32Array {
  return colIndices.subarray(rowPointers[i], rowPointers[i + 1]);
}
