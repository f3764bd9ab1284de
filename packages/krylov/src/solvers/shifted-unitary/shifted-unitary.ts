// The solver that SUMR, SHUMR and SUOM share. The rank structure of H keeps its QR factorisation,
// and so the update of x, as short as the recurrence.
import {
  type CommonField,
  type Complex,
  type Field,
  type FieldOf,
  givens,
  type Operator,
  type Rotation,
  rotate,
  type Scalar,
  type VectorInput,
} from "@favard/kernels";
import { checkScalar } from "@favard/kernels/internal-checks";
import { abs, add, conj, div, mul, neg } from "@favard/kernels/internal-data";
import type { Condition } from "../../basis/projection/projected-problem";
import { isNegligible, isOrthogonal } from "../../driver/breakdown";
import {
  probe,
  type StructureOptions,
  structureChecks,
  unitarityDefect,
  unpreconditionedChecks,
} from "../../driver/claimed-structure";
import type { Cycle, Failure, Method, Run } from "../../driver/method";
import type { RunOptions } from "../../driver/options";
import type { SolveResult } from "../../driver/result";
import { defineSolver, type PreparedSolver } from "../../driver/solver";
import type { System } from "../../driver/system";
import { UnitaryProcess, type UnitaryRecurrence } from "./unitary-process";

/** The options of a solver for `(shift I + scale V) x = b`. It takes no preconditioner. */
export interface ShiftedUnitaryOptions<S extends Scalar = Scalar>
  extends RunOptions,
    StructureOptions {
  /** Default 0. */
  readonly shift?: S;
  /** Default 1. */
  readonly scale?: S;
}

/** What a shifted unitary solver adds to its result. */
export interface ShiftedUnitaryReport {
  /** The steps that the three-term recurrence took. The isometric one took the others. */
  threeTermSteps: number;
}

/** The field `F`, unless the scalar `S` is complex. */
export type FieldWithScalar<F extends Field, S extends Scalar> = S extends Complex ? "complex" : F;

/** A method for `(shift I + scale V) x = b` with unitary `V`; `x` is complex if any of those is. */
export interface ShiftedUnitarySolver {
  <B extends VectorInput, F extends Field = FieldOf<B>, S extends Scalar = number>(
    V: Operator<F>,
    b: B,
    options?: ShiftedUnitaryOptions<S>,
  ): SolveResult<FieldWithScalar<CommonField<F, FieldOf<B>>, S>> & ShiftedUnitaryReport;
  /** A solver for many right-hand sides with this matrix. */
  prepare<F extends Field, S extends Scalar = number>(
    V: Operator<F>,
    options?: ShiftedUnitaryOptions<S>,
  ): PreparedSolver<FieldWithScalar<F, S>, ShiftedUnitaryReport>;
}

type Own = Omit<ShiftedUnitaryOptions, keyof RunOptions>;

/** Throws unless the operator of `system` is unitary. */
export function probeUnitary(
  { space, multiply }: System,
  { spares }: UnitaryProcess,
  options: StructureOptions,
): void {
  probe("V", "a unitary operator", options, () => unitarityDefect(space, multiply, spares));
}

/** A singular value this close to rounding error counts as zero. Going on would ruin `x`. */
const SINGULAR_MARGIN = 2 ** 10;

function shiftedCycle(
  system: System,
  process: UnitaryProcess,
  condition: Condition,
  options: Own,
): Cycle {
  const { space } = system;
  const { shift = 0, scale = 1 } = options;
  const size = SINGULAR_MARGIN * (abs(shift) + abs(scale));
  const mayBeSingular = isNegligible(abs(shift) - abs(scale), size);
  // The last column of P = Q R⁻¹, and P times the part of t that the rotations have finished with.
  const [p, a] = space.vectors(2);
  let threeTermSteps = 0;

  function iterate({ x, r, step }: Run): Failure | undefined {
    let residual: Scalar = process.start(r);
    let last: Rotation = { c: 1, s: 0 };
    // The last two entries of the rotated t.
    let [finished, open]: Scalar[] = [0, 0];
    space.zero(p);
    space.zero(a);
    for (;;) {
      const { q, rho, lambda, eta, sigma } = process.step();
      const weight = mul(scale, eta);
      [finished, open] = rotate(last, mul(rho, open), lambda);
      const diagonal = add(mul(shift, last.c), mul(weight, open));
      const { c, s, r: pivot } = givens(diagonal, mul(scale, sigma));
      if (isNegligible(pivot, size)) return "breakdown";
      space.axpby(finished, p, rho, a);
      const terms = [neg(mul(shift, last.s)), neg(weight), 1].map((term) => div(term, pivot));
      space.combine(terms, [p, a, q], p);
      // The matrix takes p to a unit vector.
      if (mayBeSingular && isNegligible(1 / space.norm(p), size)) return "breakdown";
      const tau = mul(c, residual);
      space.axpy(tau, p, x);
      residual = neg(mul(conj(s), residual));
      last = { c, s };
      // Where the Galerkin iterate does not exist, the one of least residual stands in.
      const cosine = condition === "minimal" || isOrthogonal(c, 1) ? 1 : c;
      if (step(abs(residual) / cosine)) continue;
      if (cosine < 1) space.axpy(mul(tau, 1 / (cosine * cosine) - 1), p, x);
      return;
    }
  }

  const run: Cycle = (task) => {
    if (task.cycle === 0) {
      threeTermSteps = 0;
      probeUnitary(system, process, options);
    }
    const failure = iterate(task);
    threeTermSteps += process.threeTermSteps;
    return failure;
  };
  function report(): ShiftedUnitaryReport {
    const taken = { threeTermSteps };
    // The next solve may need no cycle at all.
    threeTermSteps = 0;
    return taken;
  }
  return Object.assign(run, { report });
}

/** The solver on `recurrence` whose iterates `condition` picks. */
export function defineShiftedUnitary(
  recurrence: UnitaryRecurrence,
  condition: Condition,
): ShiftedUnitarySolver {
  const method: Method<Own> = {
    options: {
      ...structureChecks(),
      ...unpreconditionedChecks("it would spoil the unitary structure"),
      shift: checkScalar,
      scale: checkScalar,
    },
    matrix: ({ shift = 0, scale = 1 }) => ({ factor: scale, shift: neg(shift) }),
    complex: ({ shift, scale }) =>
      typeof shift === "object" || typeof scale === "object" ? "solution" : undefined,
    prepare(system, options) {
      const process = new UnitaryProcess(system.space, system.multiply, recurrence);
      return shiftedCycle(system, process, condition, options);
    },
  };
  return defineSolver<ShiftedUnitaryOptions, ShiftedUnitaryReport>(method) as ShiftedUnitarySolver;
}
