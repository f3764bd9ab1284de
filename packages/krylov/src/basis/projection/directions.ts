import type { Scalar } from "@favard/kernels";
import { div, neg } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { VectorList } from "../orthogonalization/vector-list";

/** The last columns of `Z R⁻¹` for a banded triangular `R`, along which `x` moves step by step. */
export class Directions {
  private readonly P: VectorList;
  private count = 0;

  constructor(
    private readonly space: VectorSpace,
    /** The most entries that a column of `R` has above the diagonal. */
    band: number,
  ) {
    this.P = new VectorList(space, Math.max(band, 1));
  }

  /** The direction for the new column `z` of `Z` and `column` of `R`, which ends on the diagonal. */
  next(z: Vec, column: readonly Scalar[]): Vec {
    const above = column.length - 1;
    const j = above === 0 ? 0 : this.count;
    const weights = column.map((entry, i) => div(i < above ? neg(entry) : 1, column[above]));
    const p = this.P.at(j);
    this.space.combine(weights, [...this.P.slice(j - above, j), z], p);
    this.count = j + 1;
    return p;
  }
}
