import { ArgumentRangeError } from "@favard/kernels";
import { asCsr, type Csr } from "@favard/kernels/internal";
import { withFullDiagonal } from "../diagonal";

/** The option `name` as a pattern of the size of `A`, with the diagonal added. */
export function patternOf(name: string, pattern: unknown, A: Csr): Csr {
  const csr = asCsr(name, pattern);
  if (csr.rows === A.rows && csr.cols === A.cols) return withFullDiagonal(csr).full;
  throw new ArgumentRangeError(name, `size ${A.rows}×${A.cols}`, `${csr.rows}×${csr.cols}`);
}

/** The columns in which row `i` of `A` has entries. */
export function columnsOf({ rowPointers, colIndices }: Csr, i: number): Int32Array {
  return colIndices.subarray(rowPointers[i], rowPointers[i + 1]);
}
