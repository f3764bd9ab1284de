import {
  type CommonField,
  DenseMatrix,
  type Field,
  type FieldOf,
  type Operator,
  type Scalar,
  type VectorInput,
} from "@favard/kernels";
import { checkArray, checkInteger, checkScalar } from "@favard/kernels/internal-checks";
import { abs, dataOf, fieldOf, im, mul } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { lengthOf } from "../basis/small-matrices";
import {
  checkCompanion,
  checkShiftPair,
  type StructureOptions,
  structureChecks,
} from "../driver/claimed-structure";
import {
  type Action,
  type ActionOptions,
  type ActionResult,
  applyAction,
  type Outcome,
  type Projection,
} from "./action";
import { phiColumns } from "./phi-columns";
import { integrateByInverse } from "./shift-invert";
import { Timetable, type Visit } from "./timetable";

/** The options of `expMultiply`. */
export interface ExpOptions<T extends Scalar = Scalar> extends ActionOptions, StructureOptions {
  /** The factor of `A`; a complex one makes the result complex. Default 1. */
  readonly t?: T;
  /**
   * The most vectors in a basis. If they do not suffice, `t` is covered in parts. Default 40. With a
   * shift there is one basis for the whole of `t`, and the default is 100.
   */
  readonly restart?: number;
  /** The pole of a rational approximation; `10 / t` is a good one. It needs `shiftedInverse`. */
  readonly shift?: Scalar;
  /**
   * An operator that applies `(A − shift I)⁻¹` accurately, such as a complete factorisation. The
   * basis is then built from it. For diffusion, and other `A` with eigenvalues in a sector about the
   * negative axis, the number of steps does not grow with `‖A‖`.
   */
  readonly shiftedInverse?: Operator;
}

/** The options of `expMultiply` at several times. */
export interface ExpTimesOptions<T extends Scalar = Scalar> extends Omit<ExpOptions, "t"> {
  /** The factors of `A`, in any order. Those of one sign, or of one complex direction, share their bases. */
  readonly t: ArrayLike<T>;
}

/** `exp(t A) v` at several times. `errorEstimate` is that of the worst column. */
export interface ExpTimesResult<F extends Field = Field> extends Omit<ActionResult<F>, "x"> {
  /** A column for each time. If a limit ends the work early, those that were not reached are zero. */
  x: DenseMatrix<F>;
}

/** The options of `phiMultiply`. */
export interface PhiOptions<T extends Scalar = Scalar> extends ExpOptions<T> {
  /** The `p` of `φₚ`. Default 1. */
  readonly order?: number;
}

/** The field of `f(t A) v`. */
export type FieldOfAction<F extends Field, V extends VectorInput, T extends Scalar> = CommonField<
  F,
  T extends number ? FieldOf<V> : "complex"
>;

/** No part of the interval is shorter than this. */
const SHORTEST = 2 ** -40;

/** `xᵏ / k!` */
function taylorTerm(x: number, k: number): number {
  return k === 0 ? 1 : (taylorTerm(x, k - 1) * x) / k;
}

/**
 * Carries `u(τ) = τᵖ φₚ(τ t A) v` from 0 to 1. With `w[j]` its derivatives,
 * `u(τ + h) = hᵖ φₚ(h t A) w[p] + Σ hʲ/j! w[j]` over `j < p`. `visit` is shown the basis of each part.
 */
function integrate(
  projection: Projection,
  u: Vec,
  t: Scalar,
  p: number,
  tolerance: (size: number) => number,
  visit?: Visit,
): Outcome {
  const { space, multiply } = projection.system;
  const [v, ...derivatives] = space.vectors(p + 1);
  const w = [u, ...derivatives];
  space.copy(u, v);
  if (p > 0) space.zero(u);
  // The error as a share of u, since it grows and decays with u.
  let relativeError = 0;
  for (let tau = 0, h = 1; tau < 1; h *= 2) {
    if (projection.monitor.limit)
      return { status: projection.monitor.limit, errorEstimate: Infinity };
    for (let j = 1; j <= p; j++) {
      if (tau > 0) multiply(w[j - 1], w[j]);
      space.combine([taylorTerm(tau, p - j), ...(tau > 0 ? [t] : [])], [v, w[j]], w[j]);
    }
    const known = p > 0 ? space.norm(u) : 0;
    projection.start(w[p]);
    h = Math.min(h, 1 - tau);
    for (let share = 1; ; ) {
      if (projection.isFinal) h /= 2;
      else projection.grow(share);
      if (Number.isNaN(projection.remainder + projection.beta) || h < SHORTEST) {
        return {
          status: h < SHORTEST && share < Infinity ? "stagnated" : "non-finite",
          errorEstimate: Infinity,
        };
      }
      const columns = phiColumns(projection.H, mul(h, t), p);
      const weight = projection.beta * h ** p;
      const error = columns
        ? weight * h * abs(t) * projection.remainder * abs(columns[1][projection.size - 1])
        : Infinity;
      const size = Math.max(known, columns ? weight * lengthOf(columns[0]) : 0);
      share = error && error / size;
      if (!columns || !(error <= h * tolerance(size))) continue;
      if (visit && !visit(tau, h >= 1 - tau ? 1 : tau + h, relativeError)) continue;
      const terms = w.slice(0, p);
      space.combine(
        [
          ...terms.map((_, j) => taylorTerm(h, j)),
          ...columns[0].map((entry) => mul(weight, entry)),
        ],
        [...terms, ...projection.vectors()],
        u,
      );
      relativeError += Math.min(share, 1);
      break;
    }
    tau = h >= 1 - tau ? 1 : tau + h;
  }
  return { status: "converged", errorEstimate: relativeError * space.norm(u) };
}

function phiAction(
  A: Operator,
  options: PhiOptions,
  order: () => number,
  checks: Action["checks"],
): Action {
  return {
    checks: {
      ...checks,
      ...structureChecks(),
      t: checkScalar,
      restart: (name, value) => checkInteger(name, value, 2),
      shift: checkScalar,
      shiftedInverse: (name, value) => checkCompanion(name, value, A),
    },
    inverse() {
      checkShiftPair(options, "I");
      return options.shiftedInverse;
    },
    isComplex: () => typeof options.t === "object" || im(options.shift ?? 0) !== 0,
    limits: () => ({
      capacity: options.restart ?? (options.shiftedInverse ? 100 : 40),
      maxIterations: 100_000,
    }),
    run(projection, x, tolerance) {
      const { t = 1, shift } = options;
      if (shift === undefined) return integrate(projection, x, t, order(), tolerance);
      const all = { ...options, times: [t], shift };
      const { weights, ...outcome } = integrateByInverse(projection, x, all, order(), tolerance);
      if (weights) projection.system.space.combine(weights[0], projection.vectors(), x);
      return outcome;
    },
  };
}

function expAtTimes(A: Operator, v: VectorInput, options: ExpTimesOptions): ExpTimesResult {
  const times = Array.from(options.t);
  const { shift } = options;
  const single = phiAction(A, { ...options, t: 1 }, () => 0, {});
  let table: Timetable | undefined;
  const action: Action = {
    ...single,
    checks: {
      ...single.checks,
      t(name, value) {
        checkArray(name, value);
        for (const [k, time] of times.entries()) checkScalar(`${name}[${k}]`, time);
      },
    },
    isComplex: () => times.some((time) => typeof time === "object") || im(shift ?? 0) !== 0,
    run(projection, x, tolerance) {
      table = new Timetable(projection, times, tolerance);
      if (shift === undefined)
        return table.follow(x, (u, t, visit) => integrate(projection, u, t, 0, tolerance, visit));
      const all = { ...options, times, shift };
      const { weights = [], ...outcome } = integrateByInverse(projection, x, all, 0, tolerance);
      for (const [k, y] of weights.entries()) table.record(k, y);
      return outcome;
    },
  };
  const { x, ...result } = applyAction(action, A, v, options);
  const columns = DenseMatrix.zeros(x.length, times.length, fieldOf(x));
  for (const [k, data] of table?.states ?? []) dataOf(columns.column(k)).set(data);
  return { ...result, x: columns };
}

/**
 * `exp(t A) v`, the solution at time `t` of `u′ = A u` from `v`, without forming the exponential.
 * If a limit ends it early, `x` is the solution at some earlier time, or with a shift a rough one at
 * `t`. The work grows with `‖t A‖`, unless it is given `shift` and `shiftedInverse`. An imaginary `t` gives
 * the evolution of a quantum state. For a list of times, `x` has a column for each.
 *
 * @example
 * const { x, errorEstimate } = expMultiply(poisson([100, 100]), heat, { t: -5 });
 * const frames = expMultiply(H, psi, { t: [1, 2, 3].map((time) => ({ re: 0, im: -time })) }).x;
 * @see Saad, "Analysis of some Krylov subspace approximations to the matrix exponential operator" (1992)
 */
export function expMultiply<
  V extends VectorInput,
  F extends Field = FieldOf<V>,
  T extends Scalar = number,
>(A: Operator<F>, v: V, options: ExpTimesOptions<T>): ExpTimesResult<FieldOfAction<F, V, T>>;
export function expMultiply<
  V extends VectorInput,
  F extends Field = FieldOf<V>,
  T extends Scalar = number,
>(A: Operator<F>, v: V, options?: ExpOptions<T>): ActionResult<FieldOfAction<F, V, T>>;
export function expMultiply(
  A: Operator,
  v: VectorInput,
  options: ExpOptions | ExpTimesOptions = {},
): ActionResult | ExpTimesResult {
  const t = options?.t;
  if (typeof t === "object" && t !== null && "length" in t)
    return expAtTimes(A, v, { ...options, t });
  const action = phiAction(A, options as ExpOptions, () => 0, {});
  return applyAction(action, A, v, options);
}

/**
 * `φₚ(t A) v`, where `φₚ(z) = Σⱼ zʲ / (j + p)!`, as exponential integrators need. `A` may be singular.
 *
 * @see Niesen and Wright, "A Krylov subspace algorithm for evaluating the φ-functions appearing in
 * exponential integrators" (2012)
 */
export function phiMultiply<
  V extends VectorInput,
  F extends Field = FieldOf<V>,
  T extends Scalar = number,
>(A: Operator<F>, v: V, options?: PhiOptions<T>): ActionResult<FieldOfAction<F, V, T>>;
export function phiMultiply(A: Operator, v: VectorInput, options: PhiOptions = {}): ActionResult {
  const checks = { order: (name: string, value: unknown) => checkInteger(name, value, 0, 20) };
  return applyAction(
    phiAction(A, options, () => options.order ?? 1, checks),
    A,
    v,
    options,
  );
}
