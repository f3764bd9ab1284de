import { DenseMatrix } from "@favard/kernels";
import type { Vec, VectorSpace } from "@favard/kernels/internal";

/** Copies of the vectors `V`, as the columns of a matrix. */
export function gatherColumns(space: VectorSpace, V: readonly Vec[]): DenseMatrix {
  const columns = DenseMatrix.zeros(space.length, V.length, space.field);
  for (const [j, v] of V.entries()) columns.data.set(space.view(v), j * space.doubles);
  return columns;
}
