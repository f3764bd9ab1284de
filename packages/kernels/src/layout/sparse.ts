import type { VectorSpace } from "../space/vector-space";
import type { Csr } from "../sparse/csr";
import { layOutDiagonals } from "./diagonals";
import { type Apply, queuedProduct } from "./product";
import { layOutSlices } from "./slices";

/** Lays out `A`, whose rows are sorted, for products into vectors of `range`. */
export function layOutSparse(A: Csr, range: VectorSpace): Apply {
  return queuedProduct(range, layOutDiagonals(A, range) ?? layOutSlices(A, range));
}
