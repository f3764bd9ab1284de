// Products on a copy of the matrix that is in the heap anyway, for solves that may be over before a layout has paid.
import { binary } from "../generated/survey";
import type { OperatorLayout } from "../layout/lay-out";
import { type Apply, applyToBlock, queuedProduct } from "../layout/product";
import { layOutSparse } from "../layout/sparse";
import type { StoredMatrix } from "../layout/stored";
import { kernelsOf } from "../runtime/runtime";
import type { Vec } from "../space/vector-space";
import type { Csr } from "../sparse/csr";

/** After this many products, what a layout would have saved is about what it costs. */
const BREAK_EVEN = 32;

/** The layout of `A` that first uses what `copyOf` gives, for as long as that lasts. */
export function onBorrowedRows(A: Csr, copyOf: () => StoredMatrix | undefined): OperatorLayout {
  return {
    layOut(_, range, adjoint) {
      const copy = copyOf();
      if (!copy || adjoint || range.field !== A.field) return layOutSparse(A, range, adjoint);
      const kernel = kernelsOf(binary)[A.field === "real" ? "rowsReal" : "rowsComplex"];
      const byRows = queuedProduct(range, {
        queue: (x, y, work) =>
          range.batch.add(kernel, { x, y, A: copy.address }, range.length, work),
        work: 2 * A.data.length,
        pointwise: false,
      });
      let [products, tuned]: [number, Apply | undefined] = [0, undefined];
      function next(count: number): Apply {
        products += count;
        if (products > BREAK_EVEN || copyOf() !== copy) tuned ??= layOutSparse(A, range);
        return tuned ?? byRows;
      }
      const block = (X: readonly Vec[], Y: readonly Vec[]): void =>
        applyToBlock(next(X.length), X, Y);
      return Object.assign((x: Vec, y: Vec) => next(1)(x, y), { block });
    },
  };
}
