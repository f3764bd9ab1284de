// Preconditioners as products of sparse matrices and triangular solves, each with its adjoint.
import type { Field } from "../scalar/scalar";
import { type Csr, diagonalCsr, transposeCsr } from "../sparse/csr";
import type { OperatorLayout } from "./lay-out";
import { layOutSparse } from "./sparse";
import type { Triangle } from "./triangle";
import { layOutTriangular } from "./triangular";

/** Lays out an operator, or its adjoint, in the kernels' memory. */
export type LayOut = OperatorLayout["layOut"];

/** Products with `A`. */
export function productWith(A: Csr): LayOut {
  return (_, range, adjoint) => layOutSparse(adjoint ? transposeCsr(A, true) : A, range);
}

/** Solves with a triangle of `A`. */
export function solveWith(A: Csr, { part, unit }: Triangle): LayOut {
  const opposite = part === "lower" ? "upper" : "lower";
  return (_, space, adjoint) =>
    adjoint
      ? layOutTriangular(transposeCsr(A, true), { part: opposite, unit }, space)
      : layOutTriangular(A, { part, unit }, space);
}

/** The adjoint of an operator. */
export function adjointOf(layOut: LayOut): LayOut {
  return (domain, range, adjoint) => layOut(domain, range, !adjoint);
}

/** Square operators of one order, applied one after another. */
export function inSequence(...stages: LayOut[]): LayOut {
  if (stages.length === 1) return stages[0];
  return (_, space, adjoint) => {
    const steps = (adjoint ? stages.toReversed() : stages).map((stage) =>
      stage(space, space, adjoint),
    );
    const spare = space.vector();
    return (x, y) => {
      // The results alternate between two vectors, so that the last lands in y.
      for (let k = 0, source = x; k < steps.length; k++) {
        const target = (steps.length - k) % 2 ? y : spare;
        steps[k](source, target);
        source = target;
      }
    };
  };
}

/** The matrix that takes `x` to the vector of `weights[i] · x[order[i]]`. */
export function selection(order: Int32Array, weights?: Float64Array, field: Field = "real"): Csr {
  const data = weights ?? new Float64Array(order.length).fill(1);
  return { ...diagonalCsr(data, field), colIndices: order };
}
