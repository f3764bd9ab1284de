import { tridiagonalEigen } from "@favard/eigen";
import {
  ArgumentTypeError,
  type CommonField,
  DenseMatrix,
  type Field,
  type FieldOf,
  type Operator,
  qr,
  type Scalar,
  type VectorInput,
} from "@favard/kernels";
import {
  checkBoolean,
  checkInteger,
  checkLength,
  checkOptions,
  checkPositiveInteger,
} from "@favard/kernels/internal-checks";
import { asFiniteVector, fieldOf, re, substitute } from "@favard/kernels/internal-data";
import { asShifts, checkConjugates, type Shifts } from "../../driver/scalars";
import { load } from "../../driver/scaling";
import type { System } from "../../driver/system";
import { VectorList } from "../orthogonalization/vector-list";
import {
  ArnoldiProcess,
  type ArnoldiSettings,
  checkOrthogonalization,
  type Orthogonalization,
  unpreconditioned,
} from "../processes/arnoldi";
import { IdrProcess, type IdrProcessOptions } from "../processes/idr";
import { LanczosProcess } from "../processes/lanczos";
import { lejaOrder } from "../processes/leja";
import { NewtonProcess } from "../processes/newton";
import { checkKappa } from "../processes/omega";
import { complexIfShadowIs, shadowChecks } from "../processes/shadow-space";
import { TwoSidedProcess } from "../processes/two-sided-lanczos";
import {
  copyOut,
  type KrylovBasis,
  publishKrylov,
  type Recipe,
  recordProcess,
} from "./krylov-basis";
import { liftPairs, type RitzPairs, ritzPairs } from "./ritz";

/** The field of a basis for `A` from `v`. */
export type BasisField<F extends Field, V extends VectorInput> = CommonField<F, FieldOf<V>>;

function arnoldiOn(system: System, settings: Omit<ArnoldiSettings, "capacity">): ArnoldiProcess {
  return new ArnoldiProcess(system.space, unpreconditioned(system), {
    ...settings,
    capacity: (settings.window ?? Infinity) + 1,
  });
}

/** `H R⁻¹`, for an upper triangular `R`. */
function divideRight(H: DenseMatrix, R: DenseMatrix): DenseMatrix {
  return substitute(R.transpose(), "lower", H.transpose()).transpose();
}

/** The options of `arnoldi`. */
export interface ArnoldiOptions {
  /** Default `"reorthogonalized"`. */
  readonly orthogonalization?: Orthogonalization;
  /** Orthogonalises against this many vectors only, which makes `H` banded. Default: all. */
  readonly window?: number;
}

/**
 * The orthonormal basis of the Krylov space of `A` and `v`, before any step.
 *
 * @example
 * const { V, H } = arnoldi(A, v).extend(20);
 * @see Arnoldi, "The principle of minimized iterations in the solution of the matrix eigenvalue
 * problem" (1951)
 */
export function arnoldi<V extends VectorInput, F extends Field = FieldOf<V>>(
  A: Operator<F>,
  v: V,
  options: ArnoldiOptions = {},
): KrylovBasis<BasisField<F, V>> {
  checkOptions(options, {
    orthogonalization: checkOrthogonalization,
    window: checkPositiveInteger,
  });
  const { orthogonalization = "reorthogonalized", window } = options;
  if (window && orthogonalization === "householder")
    throw new ArgumentTypeError("options", 'window or "householder"', "both");
  return publishKrylov(
    recordProcess(A, v, (system) => ({
      process: arnoldiOn(system, { orthogonalization, window }),
    })),
    ritzPairs,
  );
}

/** The options of `lanczos` and `golubKahan`. */
export interface LanczosOptions {
  /** Without it a step costs the same however many came before, but converged values recur. Default `true`. */
  readonly reorthogonalize?: boolean;
}

/**
 * The basis of `arnoldi` for Hermitian `A`, where `H` is real, symmetric and tridiagonal. Its Ritz
 * values are real and ascending.
 *
 * @see Lanczos, "An iteration method for the solution of the eigenvalue problem of linear
 * differential and integral operators" (1950)
 */
export function lanczos<V extends VectorInput, F extends Field = FieldOf<V>>(
  A: Operator<F>,
  v: V,
  options: LanczosOptions = {},
): KrylovBasis<BasisField<F, V>, RitzPairs<Float64Array, BasisField<F, V>>> {
  checkOptions(options, { reorthogonalize: checkBoolean });
  const { reorthogonalize = true } = options;
  const recording = recordProcess(A, v, (system) => ({
    process: reorthogonalize
      ? arnoldiOn(system, { orthogonalization: "reorthogonalized" })
      : new LanczosProcess(system),
  }));
  const entries = (fromEnd: number): number[] =>
    recording.snapshots.slice(1).map(({ column }) => re(column[column.length - fromEnd]));
  function H(): DenseMatrix {
    const [alpha, beta] = [entries(2), entries(1)];
    return recording.banded((_, j) => [...(j > 0 ? [beta[j - 1]] : []), alpha[j], beta[j]]);
  }
  const pairs = (): ReturnType<typeof tridiagonalEigen> & { vectors: DenseMatrix } =>
    tridiagonalEigen(entries(2), entries(1).slice(0, -1), { vectors: true });
  return publishKrylov(recording, (V, T) => liftPairs(V, T, pairs()), { H });
}

/** The options of `twoSidedLanczos`. */
export interface TwoSidedLanczosOptions {
  /** The first left vector. Default: `v`. */
  readonly shadow?: VectorInput;
  /** The most steps to look ahead past a breakdown. Default 4. */
  readonly lookAhead?: number;
}

/** A basis with a partner for `Aᴴ`. `H` is tridiagonal, but for bulges where it looked ahead. */
export interface TwoSidedBasis<F extends Field = Field> extends KrylovBasis<F> {
  /** Columns of norm 1, with `Wᴴ V` diagonal, but for a block wherever the process looked ahead. */
  readonly W: DenseMatrix<F>;
}

/**
 * Biorthogonal bases of the Krylov spaces of `A` and `Aᴴ`, by short recurrences, before any step.
 *
 * @see Freund, Gutknecht and Nachtigal, "An implementation of the look-ahead Lanczos algorithm for
 * non-Hermitian matrices" (1993)
 */
export function twoSidedLanczos<V extends VectorInput, F extends Field = FieldOf<V>>(
  A: Operator<F>,
  v: V,
  options: TwoSidedLanczosOptions = {},
): TwoSidedBasis<BasisField<F, V>> {
  checkOptions(options, { shadow: asFiniteVector, lookAhead: checkInteger });
  const { lookAhead = 4 } = options;
  const shadow = DenseMatrix.fromColumns([asFiniteVector("v", options.shadow ?? v)]).column(0);
  const recording = recordProcess(
    A,
    v,
    (system) => {
      const { space } = system;
      checkLength("shadow", shadow.length, space.length, "the rows of A");
      const [process, left] = [new TwoSidedProcess(system, lookAhead + 1, false), space.vector()];
      load("shadow", space, shadow, left);
      return {
        process,
        start: (first) => process.start(first, 0, left),
        extra: () => copyOut(space, process.w),
      };
    },
    fieldOf(shadow) === "complex",
  );
  return publishKrylov(recording, ritzPairs, {
    W: () => DenseMatrix.fromColumns(recording.snapshots.map(({ extra }) => extra)),
  });
}

/** The options of `newtonBasis`. */
export interface NewtonBasisOptions {
  /** Points spread over the spectrum, such as Ritz values. They are taken in Leja order, and repeated. */
  readonly shifts: Shifts;
}

/**
 * A basis of the Krylov space that needs no inner products, before any step. It is well conditioned
 * if the shifts fit the spectrum, and stays real on real data, whose shifts must be in conjugate pairs.
 *
 * @see Bai, Hu and Reichel, "A Newton basis GMRES implementation" (1994)
 */
export function newtonBasis<V extends VectorInput, F extends Field = FieldOf<V>>(
  A: Operator<F>,
  v: V,
  options: NewtonBasisOptions,
): KrylovBasis<BasisField<F, V>> {
  checkOptions(options, { shifts: asShifts });
  const shifts = asShifts("shifts", options.shifts);
  const recording = recordProcess(A, v, (system) => {
    const { space } = system;
    checkConjugates("shifts", shifts, space.field);
    return {
      process: new NewtonProcess(
        space,
        unpreconditioned(system),
        new VectorList(space, 3),
        lejaOrder(shifts, space.field === "real"),
      ),
    };
  });
  // The eigenvalues of H are the shifts; the Ritz values come from the basis made orthonormal.
  return publishKrylov(recording, (V, H) => {
    const k = H.cols;
    checkInteger("steps", k, 0, V.rows - 1);
    const { Q, R } = qr(V);
    return ritzPairs(Q, divideRight(R.multiply(H), R.slice(0, k, 0, k)));
  });
}

/** The basis of an IDR method. Its Ritz values include one `1/ω` for each `s + 1` steps. */
export interface IdrBasis<F extends Field = Field> extends KrylovBasis<F> {
  /** Unit upper triangular, `k × k`. Both it and `H U` are banded, which keeps the recurrence short. */
  readonly U: DenseMatrix<F>;
}

/**
 * The IDR(s) basis of the Krylov space, orthonormal in blocks of `s + 1`, before any step.
 *
 * @see van Gijzen, Sleijpen and Zemke, "Flexible and multi-shift induced dimension reduction
 * algorithms for solving large sparse linear systems" (2015)
 */
export function idrBasis<V extends VectorInput, F extends Field = FieldOf<V>>(
  A: Operator<F>,
  v: V,
  options: IdrProcessOptions = {},
): IdrBasis<BasisField<F, V>> {
  checkOptions(options, { ...shadowChecks(), kappa: checkKappa });
  const prepare = (system: System): Recipe<Scalar[]> => {
    const process = new IdrProcess(system, options);
    return { process, extra: () => process.u };
  };
  const recording = recordProcess(A, v, prepare, complexIfShadowIs(options) !== undefined);
  const U = (): DenseMatrix =>
    recording.banded(({ extra }) => [...extra, 0]).slice(0, recording.steps);
  return publishKrylov(recording, ritzPairs, { U, H: () => divideRight(recording.H, U()) });
}
