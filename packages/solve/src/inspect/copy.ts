// Copies of the arguments that a prepared solver keeps, so that later changes to them do not reach it.
import { DenseMatrix, type VectorInput } from "@favard/kernels";
import { asCsr, asVector, type Csr, sparseOf } from "@favard/kernels/internal-data";
import type { ByColumn, PreparedOptions } from "../options";
import { copyVector } from "./vectors";

/** A copy of `A`. */
export function copyOf({ rows, cols, field, rowPointers, colIndices, data }: Csr): Csr {
  return {
    rows,
    cols,
    field,
    rowPointers: rowPointers.slice(),
    colIndices: colIndices.slice(),
    data: data.slice(),
  };
}

function copyValues(values: VectorInput | DenseMatrix): VectorInput | DenseMatrix {
  return DenseMatrix.isDense(values) ? values.slice() : copyVector(asVector("values", values));
}

/** `options`, which have been checked, with copies of what restricts `x`. */
export function copyRestrictions<Options extends ByColumn<PreparedOptions>>(
  options: Options,
): Options {
  const { fixed, constraints, bounds } = options;
  const copySide = (side?: number | ArrayLike<number>): number | Float64Array | undefined =>
    typeof side === "object" ? Float64Array.from(side) : side;
  return {
    ...options,
    fixed: fixed && { indices: Int32Array.from(fixed.indices), values: copyValues(fixed.values) },
    constraints: constraints && {
      matrix: sparseOf(copyOf(asCsr("constraints.matrix", constraints.matrix))),
      values: constraints.values && copyValues(constraints.values),
    },
    bounds: bounds && { lower: copySide(bounds.lower), upper: copySide(bounds.upper) },
  };
}
