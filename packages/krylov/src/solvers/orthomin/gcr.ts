// Methods that minimise the residual along directions p whose images A p are orthonormal.
import type { Operator, Scalar } from "@favard/kernels";
import { checkInteger, checkOperator, checkPositiveInteger } from "@favard/kernels/internal-checks";
import { neg } from "@favard/kernels/internal-data";
import {
  modified,
  normalize,
  selective,
  signedRoot,
} from "../../basis/orthogonalization/gram-schmidt";
import { VectorList } from "../../basis/orthogonalization/vector-list";
import { Directions } from "../../basis/projection/directions";
import { lengthOf } from "../../basis/small-matrices";
import { isNegligible } from "../../driver/breakdown";
import { checkCompanion } from "../../driver/claimed-structure";
import type { Cycle } from "../../driver/method";
import { checkDepth } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import type { System } from "../../driver/system";
import { cycleLength, type RestartOptions } from "../gmres/restarted";
import { WINDOW, type WindowOptions } from "../gmres/truncated";

/** The options of a method that can be truncated, restarted, or both. */
export interface TruncationOptions extends RestartOptions {
  /** The earlier vectors against which each new one is made orthogonal. Default: all since the restart. */
  readonly window?: number;
}

/** The option of a method that can minimise the residual in another norm. */
export interface ResidualNormOptions {
  /**
   * A Hermitian positive definite `B`, in whose norm `√(rᴴ B r)` the residual is minimised, for a
   * product with it a step. The tolerance stays that of the 2-norm. Default: the identity.
   */
  readonly innerProduct?: Operator;
}

function checkInnerProduct(A: Operator, { innerProduct }: ResidualNormOptions): void {
  if (innerProduct) checkCompanion("innerProduct", innerProduct, A);
}

function complexInnerProduct({ innerProduct }: ResidualNormOptions): "solution" | undefined {
  return innerProduct?.field === "complex" ? "solution" : undefined;
}

/** Each direction comes from the residual, or from the last image. */
type Source = "residual" | "image";

function directionCycle(
  system: System,
  source: Source,
  steps: number,
  window: number,
  innerProduct: Operator | undefined,
): Cycle {
  const { space, multiply, precondition } = system;
  const B = innerProduct && system.layOut("innerProduct", innerProduct);
  const kept = Math.min(window, steps);
  const Q = new VectorList(space, kept + 1);
  const directions = new Directions(space, kept);
  const BQ = B ? new VectorList(space, kept + 1) : Q;
  const project = (source === "residual" && window >= steps ? selective : modified)(space);
  const spare = space.vector();

  /** Makes image `k` orthonormal to the last ones; returns its parts along them, and then its norm. */
  function orthonormalize(k: number): { h: Scalar[]; size: number } {
    const [old, q] = [Q.slice(k - kept, k), Q.at(k)];
    if (!B) return { h: old.length > 0 ? project(old, q) : [], size: normalize(space, q) };
    const h = BQ.slice(k - kept, k).map((Bq, j) => {
      const part = space.dot(Bq, q);
      space.axpy(neg(part), old[j], q);
      return part;
    });
    B(q, BQ.at(k));
    const size = signedRoot(space, q, BQ.at(k));
    for (const vector of [q, BQ.at(k)]) space.scale(1 / size, vector);
    return { h, size };
  }

  return ({ x, r, step }) => {
    for (let k = 0; k < steps; k++) {
      const z = precondition(source === "image" && k > 0 ? Q.at(k - 1) : r, spare);
      const q = Q.at(k);
      multiply(z, q);
      const { h, size } = orthonormalize(k);
      if (isNegligible(size, lengthOf(h))) return "breakdown";
      if (size < 0) return "indefinite";
      const p = directions.next(z, [...h, size]);
      const alpha = space.dot(BQ.at(k), r);
      space.axpy(alpha, p, x);
      space.axpy(neg(alpha), q, r);
      if (!step(space.norm(r))) break;
    }
    return;
  };
}

/**
 * Solves `A x = b` by generalised conjugate residuals. It has the iterates of `gmres` for twice the
 * storage, and its preconditioner may change from step to step. It can break down unless the
 * Hermitian part of `A` is definite.
 *
 * @see Eisenstat, Elman and Schultz, "Variational iterative methods for nonsymmetric systems of
 * linear equations" (1983)
 */
export const gcr: Solver<RestartOptions & ResidualNormOptions> = /* @__PURE__ */ defineSolver<
  RestartOptions & ResidualNormOptions
>({
  check: checkInnerProduct,
  complex: complexInnerProduct,
  options: { innerProduct: checkOperator, restart: checkDepth },
  prepare: (system, { restart, innerProduct }) =>
    directionCycle(system, "residual", cycleLength(system, restart), Infinity, innerProduct),
});

/**
 * Solves `A x = b` by Orthomin(m): `gcr` that keeps the last `window` directions and never restarts.
 * With 0 it is the minimal residual iteration; with 1, on a Hermitian matrix, conjugate residuals.
 *
 * @see Vinsome, "Orthomin, an iterative method for solving sparse sets of simultaneous linear
 * equations" (1976)
 */
export const orthomin: Solver<WindowOptions & ResidualNormOptions> = /* @__PURE__ */ defineSolver<
  WindowOptions & ResidualNormOptions
>({
  check: checkInnerProduct,
  complex: complexInnerProduct,
  options: { innerProduct: checkOperator, window: checkInteger },
  prepare: (system, { window = WINDOW, innerProduct }) =>
    directionCycle(system, "residual", Infinity, window, innerProduct),
});

/**
 * Solves `A x = b` by Orthodir, which takes each direction from the last one, so that stagnation
 * does not stop it. With `window` 2 and no restart, on a Hermitian matrix, it equals `minres`.
 *
 * @see Young and Jea, "Generalized conjugate-gradient acceleration of nonsymmetrizable iterative
 * methods" (1980)
 */
export const orthodir: Solver<TruncationOptions & ResidualNormOptions> =
  /* @__PURE__ */ defineSolver<TruncationOptions & ResidualNormOptions>({
    check: checkInnerProduct,
    complex: complexInnerProduct,
    options: { innerProduct: checkOperator, restart: checkDepth, window: checkPositiveInteger },
    prepare: (system, { restart, window = Infinity, innerProduct }) =>
      directionCycle(system, "image", cycleLength(system, restart), window, innerProduct),
  });
