import type { CommonField, Field, FieldOf, Operator, Scalar, VectorInput } from "@favard/kernels";
import { checkInteger, checkScalar } from "@favard/kernels/internal-checks";
import { abs, im, mul } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { lengthOf } from "../basis/small-matrices";
import {
  checkCompanion,
  checkShiftPair,
  type StructureOptions,
  structureChecks,
} from "../driver/claimed-structure";
import type { Status } from "../driver/result";
import {
  type Action,
  type ActionOptions,
  type ActionResult,
  applyAction,
  type Projection,
} from "./action";
import { phiColumns } from "./phi-columns";
import { integrateByInverse } from "./shift-invert";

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
 * `u(τ + h) = hᵖ φₚ(h t A) w[p] + Σ hʲ/j! w[j]` over `j < p`.
 */
function integrate(
  projection: Projection,
  u: Vec,
  t: Scalar,
  p: number,
  tolerance: (size: number) => number,
): { status: Status; errorEstimate: number } {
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
      return shift === undefined
        ? integrate(projection, x, t, order(), tolerance)
        : integrateByInverse(projection, x, { ...options, t, shift }, order(), tolerance);
    },
  };
}

/**
 * `exp(t A) v`, the solution at time `t` of `u′ = A u` from `v`, without forming the exponential.
 * If a limit ends it early, `x` is the solution at some earlier time, or with a shift a rough one at
 * `t`. The work grows with `‖t A‖`, unless it is given `shift` and `shiftedInverse`.
 *
 * @example
 * const { x, errorEstimate } = expMultiply(poisson([100, 100]), heat, { t: -5 });
 * @see Saad, "Analysis of some Krylov subspace approximations to the matrix exponential operator" (1992)
 */
export function expMultiply<
  V extends VectorInput,
  F extends Field = FieldOf<V>,
  T extends Scalar = number,
>(A: Operator<F>, v: V, options?: ExpOptions<T>): ActionResult<FieldOfAction<F, V, T>>;
export function expMultiply(A: Operator, v: VectorInput, options: ExpOptions = {}): ActionResult {
  return applyAction(
    phiAction(A, options, () => 0, {}),
    A,
    v,
    options,
  );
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
