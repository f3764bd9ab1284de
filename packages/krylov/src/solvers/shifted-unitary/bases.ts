import type {
  DenseMatrix,
  Field,
  FieldOf,
  Operator,
  Scalar,
  Vector,
  VectorInput,
  VectorOf,
} from "@favard/kernels";
import { checkOptions } from "@favard/kernels/internal-checks";
import { mul, neg, sub } from "@favard/kernels/internal-data";
import type { Process } from "../../basis/process";
import { denseOf, scaled } from "../../basis/small-matrices";
import type { BasisField } from "../../basis/step-by-step/bases";
import {
  type KrylovBasis,
  publishKrylov,
  type Recording,
  recordProcess,
} from "../../basis/step-by-step/krylov-basis";
import { ritzPairs } from "../../basis/step-by-step/ritz";
import { type StructureOptions, structureChecks } from "../../driver/claimed-structure";
import { probeUnitary } from "./shifted-unitary";
import { UnitaryProcess, type UnitaryRecurrence, type UnitaryStep } from "./unitary-process";

type Entry = UnitaryStep & { readonly isThreeTerm: boolean };

function record(
  V: Operator,
  v: unknown,
  recurrence: UnitaryRecurrence,
  options: StructureOptions,
): { recording: Recording<Entry | undefined>; entries(): Entry[] } {
  checkOptions(options, structureChecks());
  const recording = recordProcess(V, v, (system) => {
    const unitary = new UnitaryProcess(system.space, system.multiply, recurrence);
    probeUnitary(system, unitary, options);
    let t: Scalar[] = [];
    let entry: Entry | undefined;
    const process: Process = {
      band: Infinity,
      get v() {
        return unitary.q;
      },
      start: (r) => unitary.start(r),
      step() {
        const next = unitary.step();
        t = [...scaled(next.rho, t), next.lambda];
        entry = { ...next, isThreeTerm: unitary.threeTermSteps === t.length };
        return { z: next.q, column: [...scaled(next.eta, t), next.sigma] };
      },
    };
    return { process, extra: () => entry };
  });
  return { recording, entries: () => recording.snapshots.flatMap(({ extra }) => extra ?? []) };
}

/** The basis of a unitary matrix, with the Schur parameters of `H` as `@favard/eigen` has them. */
export interface IsometricBasis<F extends Field = Field> extends KrylovBasis<F> {
  /** One for each step, in the unit disc. */
  readonly gamma: VectorOf<F>;
  /** The subdiagonal of `H`, which is `√(1 − |γ|²)`. */
  readonly sigma: Float64Array;
}

/**
 * The basis of `arnoldi` for unitary `V`, by two coupled two-term recurrences, before any step.
 *
 * @throws ArgumentRangeError if `V` is not unitary.
 * @example
 * const { gamma } = isometricArnoldi(V, v).extend(50);
 * @see Gragg, "Positive definite Toeplitz matrices, the Arnoldi process for isometric operators,
 * and Gaussian quadrature on the unit circle" (1993)
 */
export function isometricArnoldi<S extends VectorInput, F extends Field = FieldOf<S>>(
  V: Operator<F>,
  v: S,
  options: StructureOptions = {},
): IsometricBasis<BasisField<F, S>> {
  const { recording, entries } = record(V, v, "isometric", options);
  return publishKrylov(recording, ritzPairs, {
    gamma: (): Vector =>
      denseOf([entries().map(({ eta }) => neg(eta))], recording.steps, recording.field).column(0),
    sigma: () => Float64Array.from(entries(), ({ sigma }) => sigma),
  });
}

/** The basis of a unitary matrix, with `H U = L` over the `j` steps of the three-term recurrence. */
export interface ThreeTermBasis<F extends Field = Field> extends KrylovBasis<F> {
  /** Lower bidiagonal, `(j + 1) × j`. It stops growing once the isometric recurrence takes over. */
  readonly L: DenseMatrix<F>;
  /** Unit upper bidiagonal, `j × j`. */
  readonly U: DenseMatrix<F>;
}

/**
 * The basis of `arnoldi` for unitary `V`, by a three-term recurrence, before any step. If that nears
 * breakdown, the recurrence of `isometricArnoldi` carries on.
 *
 * @throws ArgumentRangeError if `V` is not unitary.
 * @see Boriçi and Allkoçi, "A fast minimal residual solver for overlap fermions" (2006)
 */
export function unitaryArnoldi<S extends VectorInput, F extends Field = FieldOf<S>>(
  V: Operator<F>,
  v: S,
  options: StructureOptions = {},
): ThreeTermBasis<BasisField<F, S>> {
  const { recording, entries } = record(V, v, "three-term", options);
  function bidiagonal(rows: 0 | 1, ending: (entry: Entry, above: number) => Scalar[]): DenseMatrix {
    const steps = entries().filter(({ isThreeTerm }) => isThreeTerm);
    const columns = steps.map((entry, j) =>
      [...Array<Scalar>(j).fill(0), ...ending(entry, steps[j - 1]?.sigma ?? 0)].slice(1 - rows),
    );
    return denseOf(columns, steps.length + rows, recording.field);
  }
  return publishKrylov(recording, ritzPairs, {
    L: () =>
      bidiagonal(1, ({ rho, lambda, sigma }, above) => [sub(lambda, mul(rho, above)), sigma]),
    U: () => bidiagonal(0, ({ rho }) => [neg(rho), 1]),
  });
}
