import type { Field, Operator } from "@favard/kernels";
import {
  type Apply,
  type Arena,
  layOut,
  rangeOf,
  type Vec,
  type VectorSpace,
} from "@favard/kernels/internal";

/** Applies a preconditioner to `x`. It returns `y`, or `x` itself if there is no preconditioner. */
export type Precondition = (x: Vec, y: Vec) => Vec;

/** A matrix and its preconditioner, laid out in a vector space. Products are counted. */
export class System {
  readonly space: VectorSpace;
  /** `y ← A x` */
  readonly multiply: Apply;
  /** `M⁻¹ x` */
  readonly precondition: Precondition;
  readonly isPreconditioned: boolean;
  /** Products with `A` or its adjoint in the current solve. */
  matvecs = 0;

  constructor(
    /** The matrix as the caller gave it. */
    readonly operator: Operator,
    private readonly preconditioner: Operator | undefined,
    field: Field,
    arena: Arena,
  ) {
    this.space = rangeOf(operator, field, arena);
    this.multiply = this.counted(layOut("A", operator, this.space));
    this.precondition = this.layOutPreconditioner(false);
    this.isPreconditioned = preconditioner !== undefined;
  }

  /** Lays out `Aᴴ` and `M⁻ᴴ`. Call it once, in `prepare`. */
  layOutAdjoints(): { multiplyAdjoint: Apply; preconditionAdjoint: Precondition } {
    return {
      multiplyAdjoint: this.counted(layOut("A", this.operator, this.space, this.space, true)),
      preconditionAdjoint: this.layOutPreconditioner(true),
    };
  }

  private counted(apply: Apply): Apply {
    return (x, y) => {
      this.matvecs++;
      apply(x, y);
    };
  }

  private layOutPreconditioner(adjoint: boolean): Precondition {
    if (!this.preconditioner) return (x) => x;
    const apply = layOut("preconditioner", this.preconditioner, this.space, this.space, adjoint);
    return (x, y) => {
      apply(x, y);
      return y;
    };
  }
}
