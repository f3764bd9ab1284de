import type { Scalar } from "@favard/kernels";
import { div, neg, type Vec, type VectorSpace } from "@favard/kernels/internal";

/** The last columns of `Z R⁻¹` for a banded triangular `R`, along which `x` moves step by step. */
export class Directions {
  /** Oldest first. */
  private readonly P: Vec[];

  constructor(
    private readonly space: VectorSpace,
    count: number,
  ) {
    this.P = space.vectors(count);
  }

  /** The direction for the new column `z` of `Z` and `column` of `R`, which ends on the diagonal. */
  next(z: Vec, column: readonly Scalar[]): Vec {
    const { P } = this;
    const above = column.length - 1;
    const weights = column.map((entry, i) => div(i < above ? neg(entry) : 1, column[above]));
    const [p] = P;
    this.space.combine(weights, [...P.slice(P.length - above), z], p);
    P.shift();
    P.push(p);
    return p;
  }
}
