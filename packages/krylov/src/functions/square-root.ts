import { matrixSqrt } from "@favard/eigen";
import {
  type CommonField,
  type Field,
  type FieldOf,
  isFavardError,
  type Operator,
  type Scalar,
  type VectorInput,
} from "@favard/kernels";
import { mul, sub } from "@favard/kernels/internal-data";
import { entriesOf, lengthOf } from "../basis/small-matrices";
import {
  type Action,
  type ActionOptions,
  type ActionResult,
  applyAction,
  type Projection,
} from "./action";

/** The coefficients of the approximation; `undefined` if the projected matrix has no root. */
function coefficientsOf({ H, beta }: Projection): Scalar[] | undefined {
  try {
    return entriesOf(matrixSqrt(H).column(0)).map((entry) => mul(beta, entry));
  } catch (error) {
    if (isFavardError(error)) return undefined;
    throw error;
  }
}

const SQUARE_ROOT: Action = {
  checks: {},
  limits: () => ({ capacity: Infinity, maxIterations: 400 }),
  run(projection, x, tolerance) {
    let y: Scalar[] = [];
    let [lastChange, errorEstimate, hasRoot] = [Infinity, Infinity, false];
    projection.start(x);
    while (!projection.isFinal && !(errorEstimate <= tolerance(lengthOf(y)))) {
      projection.grow(Math.min(1, errorEstimate / lengthOf(y)));
      const next = coefficientsOf(projection);
      hasRoot = next !== undefined;
      if (!next) continue;
      // If the changes go on shrinking at this rate, their sum is the error of the iterate before.
      const change = lengthOf(next.map((entry, i) => sub(entry, y[i] ?? 0)));
      errorEstimate =
        projection.remainder === 0 ? 0 : change / (1 - Math.min(change / lastChange, 0.9));
      [y, lastChange] = [next, change];
    }
    projection.system.space.combine(y, projection.vectors(), x);
    if (Number.isNaN(projection.remainder)) return { status: "non-finite", errorEstimate };
    if (!hasRoot) return { status: "indefinite", errorEstimate };
    const isAccurate = errorEstimate <= tolerance(lengthOf(y));
    return {
      status: isAccurate ? "converged" : (projection.monitor.limit ?? "stagnated"),
      errorEstimate,
    };
  },
};

/**
 * `A^(1/2) v` for the principal square root, as in sampling a Gaussian with covariance `A`. It keeps
 * its whole basis, by default up to 400 vectors. The status is `"indefinite"` if a real `A` shows a
 * negative eigenvalue.
 *
 * @see Higham, "Functions of Matrices: Theory and Computation" (2008), chapter 13
 */
export function sqrtMultiply<V extends VectorInput, F extends Field = FieldOf<V>>(
  A: Operator<F>,
  v: V,
  options?: ActionOptions,
): ActionResult<CommonField<F, FieldOf<V>>>;
export function sqrtMultiply(
  A: Operator,
  v: VectorInput,
  options: ActionOptions = {},
): ActionResult {
  return applyAction(SQUARE_ROOT, A, v, options);
}
