import type { Field, Operator } from "@favard/kernels";
import type { Arena } from "@favard/kernels/internal-heap";
import { type Apply, layOut, rangeOf, type VectorSpace } from "@favard/kernels/internal-spaces";
import { asPrecondition, counted, type Precondition } from "./system";
import { layOutTallAdjoint } from "./tall-adjoint";

/** A matrix of any shape, its adjoint and its right preconditioner, laid out. Products are counted. */
export class RectangularSystem {
  /** The space of `x`. */
  readonly space: VectorSpace;
  /** The space of `b`. */
  readonly range: VectorSpace;
  readonly multiply: Apply;
  readonly multiplyAdjoint: Apply;
  readonly precondition: Precondition;
  readonly preconditionAdjoint: Precondition;
  matvecs = 0;

  constructor(A: Operator, preconditioner: Operator | undefined, field: Field, arena: Arena) {
    this.range = rangeOf(A, field, arena);
    this.space = A.rows === A.cols ? this.range : this.range.withLength(A.cols);
    const { space, range } = this;
    this.multiply = counted(this, layOut("A", A, space, range));
    this.multiplyAdjoint = counted(
      this,
      layOutTallAdjoint(A, space) ?? layOut("A", A, range, space, true),
    );
    this.precondition = asPrecondition(
      preconditioner && layOut("preconditioner", preconditioner, space),
    );
    this.preconditionAdjoint = asPrecondition(
      preconditioner && layOut("preconditioner", preconditioner, space, space, true),
    );
  }
}
