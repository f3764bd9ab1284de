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

/** A laid-out matrix. Its functions queue a product, which touches about `work` doubles. */
export interface ProductKernel {
  queue(x: Vec, y: Vec, work: number): void;
  /** The same for four vectors at once. */
  queueFour?(X: readonly Vec[], Y: readonly Vec[], work: number): void;
  /** Doubles of matrix data that a product reads. */
  readonly work: number;
  /** Whether a row reads only its own entry of `x`. */
  readonly pointwise: boolean;
}

/** Products by `kernel` into vectors of `range`, queued so that later operations fuse with them. */
export function queuedProduct(range: VectorSpace, kernel: ProductKernel): Apply {
  const { batch } = range;
  const { queue, queueFour, pointwise } = kernel;
  const work = kernel.work + 2 * range.doubles;
  // In one batch, each chunk of the matrix serves all the vectors while it is in the cache.
  function block(X: readonly Vec[], Y: readonly Vec[]): void {
    batch.finish();
    let j = 0;
    for (; queueFour && j + 4 <= X.length; j += 4)
      queueFour(X.slice(j, j + 4), Y.slice(j, j + 4), 4 * work);
    for (; j < X.length; j++) queue(X[j], Y[j], work);
    batch.finish();
  }
  function single(x: Vec, y: Vec): void {
    // A row may read any chunk of x, so all of x must be finished.
    if (!pointwise) batch.run();
    batch.willWrite(y);
    queue(x, y, work);
    if (!pointwise) batch.gathered = x;
  }
  return Object.assign(single, { block });
}
