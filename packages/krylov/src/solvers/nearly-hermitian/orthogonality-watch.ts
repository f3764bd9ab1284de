import { abs, randomAt, sub } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { lengthOf, sumOfProducts } from "../../basis/small-matrices";
import { isOrthogonal } from "../../driver/breakdown";
import type { FastStep } from "./fast-process";

/** Once `H` is this far from its structure, further steps no longer reduce the residual. */
const SPOILT = 2 ** -7;

/**
 * Follows the loss of orthogonality of a nearly Hermitian basis that is not kept. Much of that loss
 * only delays convergence, as in MINRES. What stops it is a loss against the low-rank term.
 */
export class OrthogonalityWatch {
  /** The largest estimate of `‖Vₖᴴ vₖ₊₁‖₂` since the start, up to 1. */
  loss = 0;
  /** Whether the recurrence has ceased to be that of an orthogonal basis. */
  isSpoilt = false;
  /** The sum of the basis with random signs, whose product with a vector estimates all of theirs. */
  private readonly sketch: Vec;
  private previousH = 0;

  constructor(private readonly space: VectorSpace) {
    this.sketch = space.vector();
  }

  start(): void {
    this.space.zero(this.sketch);
    [this.loss, this.isSpoilt] = [0, false];
  }

  /** Looks at step `k`, counted from 0, which multiplied `z` and gave `v`. */
  observe(k: number, z: Vec, v: Vec, { band, rows, g, h }: FastStep): void {
    const { space, sketch, previousH } = this;
    const size = lengthOf([...band, h]);
    space.axpy(randomAt(0, k) < 0.5 ? -1 : 1, z, sketch);
    // In an invariant space v is rounding error, and is never used.
    if (!isOrthogonal(h, size))
      this.loss = Math.min(1, Math.max(this.loss, abs(space.dot(sketch, v))));
    // H − Hᴴ = Vᴴ F Gᴴ V gives the entry above the diagonal, which the step has also measured.
    if (k > 0)
      this.isSpoilt = abs(sub(sub(band[0], previousH), sumOfProducts(rows[0], g))) > SPOILT * size;
    this.previousH = h;
  }
}
