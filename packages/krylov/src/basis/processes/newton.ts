import type { Scalar } from "@favard/kernels";
import { im, neg, re } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { normalize } from "../orthogonalization/gram-schmidt";
import type { VectorList } from "../orthogonalization/vector-list";
import type { Process, ProcessStep } from "../process";
import type { Expand } from "./arnoldi";

/**
 * The Newton basis: each vector is `A − θ I` times the last, scaled to norm 1, for shifts `θ` taken
 * in turn. No inner product makes it orthogonal. A conjugate pair takes two real steps.
 */
export class NewtonProcess implements Process {
  readonly band = 2;
  private steps = 0;
  private lastSize = 0;

  constructor(
    private readonly space: VectorSpace,
    private readonly expand: Expand,
    private readonly V: VectorList,
    private readonly shifts: readonly Scalar[],
  ) {}

  get v(): Vec {
    return this.V.at(this.steps);
  }

  start(r: Vec): number {
    this.steps = 0;
    this.space.copy(r, this.v);
    return normalize(this.space, this.v);
  }

  step(): ProcessStep {
    const { space, V, lastSize } = this;
    const j = this.steps++;
    const theta = this.shifts[j % this.shifts.length];
    const z = this.expand(V.at(j), this.v, j);
    const column = [space.field === "real" ? re(theta) : theta];
    if (space.field === "real" && im(theta) < 0 && lastSize > 0)
      column.unshift(-im(theta) * (im(theta) / lastSize));
    space.accumulate(column.map(neg), V.slice(j + 1 - column.length, j + 1), this.v);
    this.lastSize = normalize(space, this.v);
    return { z, column: [...column, this.lastSize] };
  }
}
