import type { Scalar } from "@favard/kernels";
import { abs, add, conj, div, mul, neg, sub } from "@favard/kernels/internal-data";
import type { Apply, Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { normalize } from "../../basis/orthogonalization/gram-schmidt";

/** Dividing by a smaller pivot would cost the three-term recurrence over a quarter of its digits. */
const SMALL_PIVOT = 2 ** -13;

/** Which recurrence builds the basis. The three-term one turns isometric when it nears breakdown. */
export type UnitaryRecurrence = "isometric" | "three-term";

/**
 * Step `k` of `V Q = Q H`. Column `k` of `H` is `eta tₖ` with `sigma` below it, where `tₖ` is
 * `rho tₖ₋₁` with `lambda` below it.
 */
export interface UnitaryStep {
  /** The vector that `V` multiplied, valid until the next step. */
  readonly q: Vec;
  readonly rho: Scalar;
  readonly lambda: Scalar;
  readonly eta: Scalar;
  readonly sigma: number;
}

/** Arnoldi's process for a unitary `V`, in four vectors. */
export class UnitaryProcess {
  /** The steps that the three-term recurrence has taken since the start. */
  threeTermSteps = 0;
  /** The newest vector of the basis. */
  q: Vec;
  private previous: Vec;
  private w: Vec;
  /** `V` times the previous vector or, in the isometric recurrence, Gragg's `q̃ = Q t`. */
  private partner: Vec;
  private isIsometric = false;
  /** `qᴴ V q` and `sigma` of the last three-term step. */
  private pivot: Scalar = 1;
  private sigma = 0;
  /** The next isometric step's `rho` and `lambda`. */
  private link: [Scalar, Scalar] = [0, 1];

  constructor(
    private readonly space: VectorSpace,
    private readonly multiply: Apply,
    private readonly recurrence: UnitaryRecurrence,
  ) {
    [this.q, this.previous, this.w, this.partner] = space.vectors(4);
  }

  /** Vectors that are free until the next start. */
  get spares(): Vec[] {
    return [this.q, this.previous, this.w, this.partner];
  }

  /** Starts afresh, and returns `‖r‖₂`. */
  start(r: Vec): number {
    const { space, q } = this;
    space.copy(r, q);
    const beta = normalize(space, q);
    space.copy(q, this.partner);
    space.copy(q, this.previous);
    this.isIsometric = this.recurrence === "isometric";
    [this.threeTermSteps, this.sigma, this.link] = [0, 0, [0, 1]];
    return beta;
  }

  step(): UnitaryStep {
    this.multiply(this.q, this.w);
    return (!this.isIsometric && this.threeTermStep()) || this.isometricStep();
  }

  /** `σ qₖ₊₁ = V qₖ − l qₖ + u V qₖ₋₁`, unless the step after it would divide by too little. */
  private threeTermStep(): UnitaryStep | undefined {
    const { space, q, previous, w, partner, sigma } = this;
    const [[above, pivot], [, overlap]] = space.gram([previous, q], [w, partner]);
    if (abs(pivot) < SMALL_PIVOT) return this.turnIsometric();
    const u = this.threeTermSteps++ === 0 ? 0 : neg(div(above, this.pivot));
    const l = add(pivot, mul(u, overlap));
    space.combine([u, 1, neg(l)], [partner, w, q], partner);
    [this.pivot, this.sigma] = [pivot, normalize(space, partner)];
    [this.previous, this.q, this.partner, this.w] = [q, partner, w, previous];
    return { q, rho: neg(u), lambda: sub(l, mul(u, sigma)), eta: 1, sigma: this.sigma };
  }

  /** Recovers `q̃ₖ` from `qₖ − σ V qₖ₋₁`, whose norm is at least the last pivot. The basis goes on. */
  private turnIsometric(): undefined {
    const { space, q, partner, sigma } = this;
    space.axpby(1, q, -sigma, partner);
    const size = normalize(space, partner);
    this.link = [-sigma / size, ((1 - sigma) * (1 + sigma)) / size];
    this.isIsometric = true;
  }

  /** Szegő's recurrences. Taking `σ` as `√(1 − |γ|²)`, or `q̃` as of norm 1, would cost digits. */
  private isometricStep(): UnitaryStep {
    const { space, q, w, partner } = this;
    const [rho, lambda] = this.link;
    const eta = space.dot(partner, w);
    space.axpy(neg(eta), partner, w);
    const sigma = normalize(space, w);
    const gammaBar = neg(conj(eta));
    space.axpby(gammaBar, w, sigma, partner);
    const size = normalize(space, partner);
    this.link = [sigma / size, div(gammaBar, size)];
    [this.q, this.w] = [w, q];
    return { q, rho, lambda, eta, sigma };
  }
}
