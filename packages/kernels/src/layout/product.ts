import type { Field } from "../scalar/scalar";
import type { Vec, VectorSpace } from "../space/vector-space";

/** An operator laid out in a space: writes its product with `x` into `y`, which is not `x`. */
export type Apply = (x: Vec, y: Vec) => void;

/** The suffix of the kernel for a matrix of the field `matrix` on the vectors of `space`. */
export function modeOf(matrix: Field, space: VectorSpace): "Real" | "Mixed" | "Complex" {
  if (space.field === "real") return "Real";
  return matrix === "real" ? "Mixed" : "Complex";
}

/** A chunked kernel whose job is `x`, `y` and then `layout`. */
export interface ProductKernel {
  readonly id: number;
  readonly layout: readonly number[];
  /** Doubles of matrix data that a product reads. */
  readonly work: number;
  /** Whether a row reads only its own entry of `x`. */
  readonly pointwise: boolean;
}

/** Products by `kernel` into vectors of `range`, queued so that later operations fuse with them. */
export function queuedProduct(range: VectorSpace, kernel: ProductKernel): Apply {
  const { batch, length, doubles } = range;
  const { id, layout, work, pointwise } = kernel;
  return (x, y) => {
    // A row may read any chunk of x, so all of x must be finished.
    if (!pointwise) batch.run();
    batch.willWrite(y);
    batch.add(id, length, 2 + layout.length, 0, work + 2 * doubles);
    if (!pointwise) batch.gathered = x;
    batch.word(x);
    batch.word(y);
    for (let i = 0; i < layout.length; i++) batch.word(layout[i]);
  };
}
