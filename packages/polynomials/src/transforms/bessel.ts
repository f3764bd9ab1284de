import { ConvergenceError, tridiagonalEigen } from "@favard/eigen";
import { checkNumber, checkOptions } from "@favard/kernels/internal-checks";
import { re } from "@favard/kernels/internal-data";
import { checkSize } from "../checks";
import { continuedFraction } from "../ratios/continued-fraction";
import type { JacobiMatrix } from "../recurrence/forms";
import { checkTransformMethod, eigenvectorsOf, type PlanOptions } from "./eigenvectors";
import { type VectorMap, vectorMap } from "./plan";

/** Sums series of Bessel functions at the zeros of `J_order`. There is no inverse. */
export interface BesselTransformPlan {
  /** The zeros, ascending. */
  readonly nodes: Float64Array;
  /** From any number of coefficients `cₖ` to the values of `Σ cₖ J_(order + 1 + k)`. */
  readonly synthesize: VectorMap;
}

/** A point just beyond zero number `count`, where Debye's phase is `count · π`. */
function beyondZero(order: number, count: number): number {
  let x = (count + order / 2) * Math.PI;
  // The phase is convex, so Newton's method stays to the right.
  for (let iteration = 0; iteration < 20; iteration++) {
    const root = Math.sqrt((x - order) * (x + order));
    x -= ((root - order * Math.acos(order / x) - count * Math.PI) * x) / root;
  }
  return x;
}

/**
 * The recurrence in `1 / x` of the functions `√(order + k) J_(order + k)(x)`, from `k = 1` to where
 * they are negligible at all of the first `count` zeros.
 */
function besselMatrix(order: number, count: number): JacobiMatrix {
  checkNumber("order", order, "a number from 0 to 1e9", (x) => x >= 0 && x <= 1e9);
  checkSize("count", count);
  const x = beyondZero(order, count);
  const diagonal = new Float64Array(Math.ceil(x - order + 12 * Math.cbrt(x)));
  const offDiagonal = diagonal
    .subarray(1)
    .map((_, k) => 0.5 / Math.sqrt((order + k + 1) * (order + k + 2)));
  return { diagonal, offDiagonal };
}

function zerosFrom(eigenvalues: Float64Array, count: number): Float64Array {
  return eigenvalues
    .slice(-count)
    .reverse()
    .map((value) => 1 / value);
}

/**
 * The norm of those functions at a zero, `x |J′(x)| / √2`. By the Wronskian it needs only the slope
 * of the phase of `J + iY`, which is Steed's continued fraction.
 */
function normAtZero(order: number, x: number): number {
  const { value, converged, iterations } = continuedFraction(
    (k) => [(k - 0.5 - order) * (k - 0.5 + order), { re: 2 * x, im: 2 * k }],
    { method: "ratio" },
  );
  if (!converged) throw new ConvergenceError("Steed's continued fraction", iterations);
  return Math.sqrt((x + re(value)) / Math.PI);
}

/**
 * The first `count` positive zeros of the Bessel function `J_order`, in O(count log count)
 * operations, as the reciprocals of eigenvalues.
 *
 * @see Tygert, Recurrence relations and fast algorithms (2010)
 * @example
 * besselZeros(0.5, 2); // [π, 2π]
 */
export function besselZeros(order: number, count: number): Float64Array {
  const { diagonal, offDiagonal } = besselMatrix(order, count);
  return zerosFrom(tridiagonalEigen(diagonal, offDiagonal).values, count);
}

/**
 * The plan that sums a series of Bessel functions at the first `count` zeros of `J_order`, in
 * O(count log count) operations.
 *
 * @see Tygert, Recurrence relations and fast algorithms (2010)
 */
export function besselTransform(
  order: number,
  count: number,
  options: PlanOptions = {},
): BesselTransformPlan {
  checkOptions(options, { method: checkTransformMethod });
  const U = eigenvectorsOf(besselMatrix(order, count), options.method);
  const nodes = zerosFrom(U.values, count);
  // The first function changes sign from each zero to the next.
  const norms = nodes.map((x, j) => (j % 2 === 0 ? 1 : -1) * normAtZero(order, x));
  const synthesize = vectorMap("coefficients", undefined, (c) => {
    const sums = U.toValues(U.values.map((_, k) => (c[k] ?? 0) / Math.sqrt(order + k + 1)));
    return norms.map((norm, j) => norm * sums[sums.length - 1 - j]);
  });
  return { nodes, synthesize };
}
