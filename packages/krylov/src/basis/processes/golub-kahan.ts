import { hypot } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import type { RectangularSystem } from "../../driver/rectangular-system";
import { normalize } from "../orthogonalization/gram-schmidt";

/**
 * The bidiagonalisation `Ā M⁻¹ V = U B`, with `alpha` on the diagonal of `B` and `beta` below it,
 * of `Ā = [A; damping I]`. It keeps the last vectors only.
 *
 * @see Golub and Kahan, "Calculating the singular values and pseudo-inverse of a matrix" (1965)
 */
export class GolubKahanProcess {
  /** The newest left vector: its part beside `A`, and that beside the damping. */
  readonly u: Vec;
  readonly uTail: Vec;
  /** The newest right vector. */
  readonly v: Vec;
  alpha = 0;
  beta = 0;
  private readonly image: Vec;
  private readonly spares: Vec[];

  constructor(
    private readonly system: RectangularSystem,
    private readonly damping: number,
  ) {
    [this.u, this.image] = system.range.vectors(2);
    [this.uTail, this.v, ...this.spares] = system.space.vectors(4);
  }

  /** Starts from the left vector that the caller has written and normalised; returns `‖Āᴴ u‖₂`. */
  start(): number {
    const { space, preconditionAdjoint } = this.system;
    const pulled = this.pullBack();
    const slope = space.norm(pulled);
    space.copy(preconditionAdjoint(pulled, this.v), this.v);
    this.alpha = normalize(space, this.v);
    return slope;
  }

  /** Finds the next `beta` and left vector. It returns `M⁻¹ v`, which is valid until `stepRight`. */
  stepLeft(): Vec {
    const { space, range, multiply, precondition } = this.system;
    const z = precondition(this.v, this.spares[1]);
    multiply(z, this.image);
    if (this.damping > 0) space.axpby(this.damping, z, -this.alpha, this.uTail);
    range.axpby(1, this.image, -this.alpha, this.u);
    this.normalizeLeft();
    return z;
  }

  /** Finds the next `alpha` and right vector. */
  stepRight(): void {
    const { space, preconditionAdjoint } = this.system;
    space.axpby(1, preconditionAdjoint(this.pullBack(), this.spares[1]), -this.beta, this.v);
    this.alpha = normalize(space, this.v);
  }

  /** Scales the left vector to norm 1, and leaves the norm that it had in `beta`. */
  normalizeLeft(): void {
    const { space, range } = this.system;
    const { u, uTail, damping } = this;
    this.beta = hypot(range.norm(u), damping > 0 ? space.norm(uTail) : 0);
    const factor = 1 / Math.max(this.beta, 2 ** -1022);
    range.scale(factor, u);
    if (damping > 0) space.scale(factor, uTail);
  }

  private pullBack(): Vec {
    const [pulled] = this.spares;
    this.system.multiplyAdjoint(this.u, pulled);
    if (this.damping > 0) this.system.space.axpy(this.damping, this.uTail, pulled);
    return pulled;
  }
}
