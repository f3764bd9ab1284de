import type { Vec } from "@favard/kernels/internal-spaces";
import type { Failure } from "../../driver/method";
import type { System } from "../../driver/system";
import { signedRoot } from "../orthogonalization/gram-schmidt";
import type { Process, ProcessStep } from "../process";

/**
 * The three-term recurrence `A Z = V T` for Hermitian `A`, where `Z = M⁻¹ V` and `Vᴴ Z = I`. It
 * keeps the last vectors only.
 */
export class LanczosProcess implements Process {
  readonly band = 2;
  v: Vec;
  /** The newest column of `Z`. It is still valid after the next step. */
  z: Vec;
  /** The last subdiagonal entry of `T`; negative if the preconditioner is not positive definite. */
  private beta = 0;
  private previous: Vec;
  private w: Vec;
  private readonly spares: Vec[];
  private isFirst = true;

  constructor(private readonly system: System) {
    [this.v, this.previous, this.w, ...this.spares] = system.space.vectors(5);
    this.z = this.v;
  }

  start(r: Vec): number | Failure {
    this.system.space.copy(r, this.w);
    this.advance();
    this.isFirst = true;
    return this.beta <= 0 ? "indefinite" : this.beta;
  }

  step(): ProcessStep | Failure {
    const { space, multiply } = this.system;
    const { v, z, w, previous, beta, isFirst } = this;
    multiply(z, w);
    if (!isFirst) space.axpy(-beta, previous, w);
    const alpha = space.realDot(z, w);
    space.axpy(-alpha, v, w);
    this.advance();
    this.isFirst = false;
    if (this.beta < 0) return "indefinite";
    return { z, column: isFirst ? [alpha, this.beta] : [beta, alpha, this.beta] };
  }

  /** Normalises `w` and makes it the newest vector. */
  private advance(): void {
    const { space, precondition } = this.system;
    const { w } = this;
    const z = precondition(w, this.spares.reverse()[0]);
    this.beta = z === w ? space.norm(w) : signedRoot(space, w, z);
    if (this.beta > 0) {
      space.scale(1 / this.beta, w);
      if (z !== w) space.scale(1 / this.beta, z);
    }
    [this.previous, this.v, this.w, this.z] = [this.v, w, this.previous, z];
  }
}
