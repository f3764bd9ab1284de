import type { CommonField, Field, FieldOf, Operator, Scalar, VectorInput } from "@favard/kernels";
import { mul, sub } from "@favard/kernels/internal-data";
import { solveGroup } from "../../driver/group";
import type { GroupMethod } from "../../driver/method";
import type { StoppingOptions } from "../../driver/options";
import type { GroupResult } from "../../driver/result";
import { asShifts, type Shifts } from "../../driver/scalars";
import { problemOf } from "../../driver/set-up";

/**
 * The options of a multi-shift solver. It takes no guess and no preconditioner, since with either
 * the systems would no longer share a Krylov space.
 */
export interface MultiShiftOptions<S extends Shifts = Shifts> extends StoppingOptions {
  /** Each `σ` for which to solve `(A − σ I) x = b`. */
  readonly shifts: S;
}

/** The field of a list of shifts. */
export type FieldOfShifts<S extends Shifts> = S extends ArrayLike<number> ? "real" : "complex";

/** A method for `(A − σ I) x = b` that serves every shift with each product with `A`. */
export type MultiShiftSolver<Own> = <
  V extends VectorInput,
  S extends Shifts,
  F extends Field = FieldOf<V>,
>(
  A: Operator<F>,
  b: V,
  options: MultiShiftOptions<S> & Own,
) => GroupResult<CommonField<F, CommonField<FieldOf<V>, FieldOfShifts<S>>>>;

/** The public solver for `method`. */
export function defineMultiShiftSolver<Own extends object>(
  method: GroupMethod<Own>,
): MultiShiftSolver<Own> {
  const shifted: GroupMethod<MultiShiftOptions & Own> = {
    options: { ...method.options, shifts: asShifts },
    complex: (options) =>
      asShifts("shifts", options.shifts).some((shift) => typeof shift === "object")
        ? "solution"
        : method.complex?.(options),
    prepare: method.prepare,
  };
  function solve(
    A: Operator,
    b: VectorInput,
    options = {} as MultiShiftOptions & Own,
  ): GroupResult {
    return solveGroup(shifted, A, options, () => {
      const problem = problemOf(A, b, undefined);
      return asShifts("shifts", options.shifts).map((shift) => ({ ...problem, shift }));
    });
  }
  return solve as MultiShiftSolver<Own>;
}

/** The column of `H − shift U`, given those of `H` and of `U`, which ends on the diagonal. */
export function shiftColumn(
  column: readonly Scalar[],
  u: readonly Scalar[],
  shift: Scalar,
): Scalar[] {
  const first = column.length - 1 - u.length;
  return column.map((entry, i) => sub(entry, mul(shift, u[i - first] ?? 0)));
}
