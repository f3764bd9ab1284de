// Solves by flat loops, which flat factors and factors by columns share.

import type { Field } from "@favard/kernels";
import { type Address, type Arena, kernelsOf, NOWHERE } from "@favard/kernels/internal-heap";
import type { LayOut } from "@favard/kernels/internal-spaces";
import { type Kernels, binary as real } from "../generated/flat";
import { binary as complex } from "../generated/flat-complex";

/** What a solve applies; the kernel explains them. */
export const Task = { Inverse: 0, Adjoint: 1, Upper: 2, UpperAdjoint: 3 } as const;

/** The flat kernels for entries in `field`. */
export function flatKernels(field: Field): Kernels {
  return kernelsOf(field === "real" ? real : complex);
}

/** The operator that does one task, and as its adjoint the next, with the `Flat` that `describe` lays out. */
export function flatOperator(
  factor: { readonly order: number; readonly field: Field },
  describe: (arena: Arena) => Address,
  task: number,
): LayOut {
  return (_, { arena, field, batch }, adjoint) => {
    const { solve } = flatKernels(factor.field);
    const call = {
      flat: describe(arena),
      b: NOWHERE,
      x: NOWHERE,
      task: task + Number(adjoint),
      isComplex: field === "complex",
    };
    return (b, x) => {
      batch.finish();
      call.b = b;
      call.x = x;
      if (factor.order > 0) solve(call);
    };
  };
}
