import type { Field, Operator } from "@favard/kernels";
import type { Arena } from "@favard/kernels/internal-heap";
import {
  type Apply,
  applyToBlock,
  layOut,
  rangeOf,
  type Vec,
  type VectorSpace,
} from "@favard/kernels/internal-spaces";

/** Applies a preconditioner to `x`. It returns `y`, or `x` itself if there is no preconditioner. */
export type Precondition = (x: Vec, y: Vec) => Vec;

/** `apply` as a `Precondition`; the identity if there is none. */
export function asPrecondition(apply: Apply | undefined): Precondition {
  if (!apply) return (x) => x;
  return (x, y) => {
    apply(x, y);
    return y;
  };
}

/** `apply`, with each call counted in `tally`. */
export function counted(tally: { matvecs: number }, apply: Apply): Apply {
  function single(x: Vec, y: Vec): void {
    tally.matvecs++;
    apply(x, y);
  }
  function block(X: readonly Vec[], Y: readonly Vec[]): void {
    tally.matvecs += X.length;
    applyToBlock(apply, X, Y);
  }
  return Object.assign(single, { block });
}

/** A matrix and its preconditioner, laid out in a vector space. Products are counted. */
export class System {
  readonly space: VectorSpace;
  /** `y ← A x` */
  readonly multiply: Apply;
  /** `M⁻¹ x` */
  readonly precondition: Precondition;
  readonly isPreconditioned: boolean;
  /** Whether the solution is real, though the space may be complex. */
  readonly hasRealSolution: boolean;
  /** Products with `A` or its adjoint in the current solve. */
  matvecs = 0;
  private adjoint: Apply | undefined;

  constructor(
    /** The matrix as the caller gave it. */
    readonly operator: Operator,
    private readonly preconditioner: Operator | undefined,
    /** The field of the matrix, the preconditioner and the given vectors. */
    private readonly field: Field,
    arena: Arena,
    /** What is complex even if those are real: the solution, or only the method's own vectors. */
    complex?: "solution" | "workspace",
  ) {
    this.hasRealSolution = field === "real" && complex !== "solution";
    this.space = rangeOf(operator, complex ? "complex" : field, arena);
    this.multiply = counted(this, this.layOut("A", operator, false));
    this.precondition = this.layOutPreconditioner(false);
    this.isPreconditioned = preconditioner !== undefined;
  }

  /** `y ← Aᴴ x`, laid out at first use. */
  get multiplyAdjoint(): Apply {
    this.adjoint ??= counted(this, this.layOut("A", this.operator, true));
    return this.adjoint;
  }

  /** Lays out `Aᴴ` and `M⁻ᴴ`. Call it once, in `prepare`. */
  layOutAdjoints(): { multiplyAdjoint: Apply; preconditionAdjoint: Precondition } {
    return {
      multiplyAdjoint: this.multiplyAdjoint,
      preconditionAdjoint: this.layOutPreconditioner(true),
    };
  }

  /** Lays out a further operator that the caller gave as `name`. Its products are not counted. */
  layOut(name: string, operator: Operator, adjoint = false): Apply {
    const { space } = this;
    // A function that names no field expects vectors of the problem's, whatever the space has.
    if (operator.field || this.field === space.field)
      return layOut(name, operator, space, space, adjoint);
    const { rows, cols, apply, applyAdjoint } = operator;
    const real = {
      rows,
      cols,
      apply: apply.bind(operator),
      applyAdjoint: applyAdjoint?.bind(operator),
    };
    return layOut(name, { ...real, field: "real" }, space, space, adjoint);
  }

  /** Lays out `M⁻¹` or `M⁻ᴴ`. */
  layOutPreconditioner(adjoint: boolean): Precondition {
    return asPrecondition(
      this.preconditioner && this.layOut("preconditioner", this.preconditioner, adjoint),
    );
  }
}
