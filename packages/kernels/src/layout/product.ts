import type { Field } from "../scalar/scalar";
import type { Vec, VectorSpace } from "../space/vector-space";

/** An operator laid out in a space: writes its product with `x` into `y`, which is not `x`. */
export interface Apply {
  (x: Vec, y: Vec): void;
  /** The same for several vectors, if that is quicker than one at a time. */
  readonly block?: (X: readonly Vec[], Y: readonly Vec[]) => void;
}

/** Writes the product with each of `X` into the same place of `Y`. They share no vector. */
export function applyToBlock(apply: Apply, X: readonly Vec[], Y: readonly Vec[]): void {
  if (apply.block) apply.block(X, Y);
  else for (const [j, x] of X.entries()) apply(x, Y[j]);
}

/** The suffix of the kernel for a matrix of the field `matrix` on the vectors of `space`. */
export function modeOf(matrix: Field, space: VectorSpace): "Real" | "Mixed" | "Complex" {
  if (space.field === "real") return "Real";
  return matrix === "real" ? "Mixed" : "Complex";
}

/** A chunked kernel whose job is `x`, `y` and then `layout`. */
export interface ProductKernel {
  readonly id: number;
  /** A kernel for four vectors at once, whose job is four pairs `x`, `y` and then `layout`. */
  readonly idForFour?: number;
  readonly layout: readonly number[];
  /** Doubles of matrix data that a product reads. */
  readonly work: number;
  /** Whether a row reads only its own entry of `x`. */
  readonly pointwise: boolean;
}

/** Products by `kernel` into vectors of `range`, queued so that later operations fuse with them. */
export function queuedProduct(range: VectorSpace, kernel: ProductKernel): Apply {
  const { batch, length, doubles } = range;
  const { id, idForFour, layout, work, pointwise } = kernel;
  // In one batch, each chunk of the matrix serves all the vectors while it is in the cache.
  function block(X: readonly Vec[], Y: readonly Vec[]): void {
    batch.finish();
    for (let j = 0; j < X.length; ) {
      const wide = j + 4 <= X.length ? idForFour : undefined;
      const count = wide === undefined ? 1 : 4;
      batch.add(wide ?? id, length, 2 * count + layout.length, 0, count * (work + 2 * doubles));
      for (const end = j + count; j < end; j++) {
        batch.word(X[j]);
        batch.word(Y[j]);
      }
      for (const word of layout) batch.word(word);
    }
    batch.finish();
  }
  function single(x: Vec, y: Vec): void {
    // A row may read any chunk of x, so all of x must be finished.
    if (!pointwise) batch.run();
    batch.willWrite(y);
    batch.add(id, length, 2 + layout.length, 0, work + 2 * doubles);
    if (!pointwise) batch.gathered = x;
    batch.word(x);
    batch.word(y);
    for (let i = 0; i < layout.length; i++) batch.word(layout[i]);
  }
  return Object.assign(single, { block });
}
