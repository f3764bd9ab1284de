import {
  ComplexVector,
  type Field,
  type Scalar,
  SparseMatrix,
  type VectorOf,
} from "@favard/kernels";
import { re } from "@favard/kernels/internal-data";

/** A matrix with the right-hand side that its paper uses. */
export interface LinearSystem<F extends Field = "real"> {
  readonly A: SparseMatrix<F>;
  readonly b: VectorOf<F>;
}

/** The square matrix of the entries that `fill` adds. It is complex if any of them is. */
export function assemble<F extends Field = "real">(
  order: number,
  fill: (add: (i: number, j: number, value: Scalar) => void) => void,
): SparseMatrix<F> {
  const [rowIndices, colIndices]: number[][] = [[], []];
  const entries: Scalar[] = [];
  fill((i, j, value) => {
    rowIndices.push(i);
    colIndices.push(j);
    entries.push(value);
  });
  const values = entries.some((value) => typeof value === "object")
    ? ComplexVector.from(entries)
    : entries.map(re);
  return SparseMatrix.fromTriplets({
    rows: order,
    cols: order,
    rowIndices,
    colIndices,
    values,
  }) as SparseMatrix<F>;
}
