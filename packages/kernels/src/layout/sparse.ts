import type { VectorSpace } from "../space/vector-space";
import { type Csr, transposeCsr } from "../sparse/csr";
import { layOutDiagonals } from "./diagonals";
import { type Apply, queuedProduct } from "./product";
import { layOutSlices } from "./slices";

/** Lays out `A`, whose rows are sorted, or its adjoint, for products into vectors of `range`. */
export function layOutSparse(A: Csr, range: VectorSpace, adjoint = false): Apply {
  if (!adjoint) return queuedProduct(range, layOutDiagonals(A, range) ?? layOutSlices(A, range));
  const shifted = A.field === "real" ? layOutDiagonals(A, range, true) : undefined;
  return shifted ? queuedProduct(range, shifted) : layOutSparse(transposeCsr(A, true), range);
}
