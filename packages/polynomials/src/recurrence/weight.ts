import { ConvergenceError } from "@favard/eigen";
import { ArgumentRangeError } from "@favard/kernels";
import {
  checkArray,
  checkFunction,
  checkLength,
  checkNonNegative,
  checkNumber,
  checkOptions,
} from "@favard/kernels/internal-checks";
import { checkExponent, checkSize } from "../checks";
import { JacobiUpdater } from "./discrete";
import type { Recurrence } from "./recurrence";

/** Options of {@link weightRecurrence}. */
export interface WeightRecurrenceOptions {
  /**
   * The ends, which may be infinite, and between them any points where the weight is not smooth or
   * has a narrow peak; ascending. Default: `[-1, 1]`.
   */
  readonly interval?: ArrayLike<number>;
  /** The weight is multiplied by `(b − x)^α` for a finite right end `b`, with no digit lost. */
  readonly alpha?: number;
  /** The weight is multiplied by `(x − a)^β` for a finite left end `a`. */
  readonly beta?: number;
  /** How closely two discretisations must agree. Default: 1e-12. */
  readonly rtol?: number;
}

/** Points go on until the mass beyond them is `exp(−DEPTH)`. */
const DEPTH = 600;
const MAX_LEVEL = 13;

/** A point; the logarithms of its distances from its piece's ends, and of the substitution's slope. */
type Sample = readonly [x: number, logLeft: number, logRight: number, logSlope: number];

/** Takahasi and Mori's double exponential substitution, for a piece with a finite end. */
function substitute(left: number, right: number, t: number): Sample {
  const u = Math.PI * Math.sinh(t);
  const logRate = Math.log(Math.PI * Math.cosh(t));
  if (right === Infinity) return [left + Math.exp(u), u, Infinity, logRate + u];
  if (left === -Infinity) return [right - Math.exp(u), Infinity, u, logRate + u];
  const logWidth = Math.log(right - left);
  const logFar = logWidth - Math.log1p(Math.exp(-Math.abs(u)));
  const logNear = logFar - Math.abs(u);
  const logSlope = logRate + logNear + logFar - logWidth;
  return t < 0
    ? [left + Math.exp(logNear), logNear, logFar, logSlope]
    : [right - Math.exp(logNear), logFar, logNear, logSlope];
}

function checkInterval(name: string, value: unknown): void {
  checkArray(name, value);
  if (value.length < 2) checkLength(name, value.length, 2, "or more");
  for (let k = 0; k < value.length; k++) {
    const isAscending = (x: number): boolean => (k === 0 ? x < Infinity : x > Number(value[k - 1]));
    checkNumber(`${name}[${k}]`, value[k], "a number, in ascending order", isAscending);
  }
}

function agree(coarse: JacobiUpdater, fine: JacobiUpdater, rtol: number): boolean {
  const { diagonal, couplings } = fine;
  return diagonal.every(
    (entry, k) =>
      couplings[k] > 0 &&
      Math.abs(couplings[k] - coarse.couplings[k]) <= rtol * couplings[k] &&
      Math.abs(entry - coarse.diagonal[k]) <= rtol * (Math.abs(entry) + couplings[Math.max(k, 1)]),
  );
}

/**
 * The first `n` terms of the orthonormal polynomials of a weight function, from ever finer discrete
 * measures. A singularity at an end other than 0 belongs in `alpha` or `beta`.
 *
 * @throws ConvergenceError if they do not settle, as when the weight has a jump that `interval`
 * does not list, or lacks the moments.
 * @example
 * weightRecurrence((x) => -Math.log(x), 10, { interval: [0, 1] });
 */
export function weightRecurrence(
  weight: (x: number) => number,
  n: number,
  options: WeightRecurrenceOptions = {},
): Recurrence {
  checkFunction("weight", weight);
  checkSize("n", n);
  checkOptions(options, {
    interval: checkInterval,
    alpha: checkExponent,
    beta: checkExponent,
    rtol: checkNonNegative,
  });
  const { interval = [-1, 1], alpha = 0, beta = 0, rtol = 1e-12 } = options;
  const points = Array.from(interval);
  const [a, b] = [points[0], points[points.length - 1]];
  if (alpha !== 0 && b === Infinity)
    throw new ArgumentRangeError("alpha", "0 at an infinite end", String(alpha));
  if (beta !== 0 && a === -Infinity)
    throw new ArgumentRangeError("beta", "0 at an infinite end", String(beta));
  if (!points.some(Number.isFinite)) points.splice(1, 0, 0);
  const reach = Math.ceil(Math.asinh(DEPTH / (Math.PI * (1 + Math.min(0, alpha, beta)))));

  function addPiece(updater: JacobiUpdater, left: number, right: number, step: number): void {
    let hasMass = false;
    for (let t = -reach; t <= reach; t += step) {
      const [x, logLeft, logRight, logSlope] = substitute(left, right, t);
      if (!Number.isFinite(x)) return;
      const value = weight(x);
      // A point that rounds to an end may sit on a singularity.
      if (!Number.isFinite(value) && (x === left || x === right)) continue;
      checkNonNegative(`weight(${x})`, value);
      // Further out, a formula such as x⁹ e⁻ˣ would give NaN.
      if (value === 0 && hasMass && right - left === Infinity && t > 0) return;
      hasMass ||= value > 0;
      if (value === 0) continue;
      const atRight = alpha && alpha * (right === b ? logRight : Math.log(b - x));
      const atLeft = beta && beta * (left === a ? logLeft : Math.log(x - a));
      updater.add(x, value * step * Math.exp(logSlope + atRight + atLeft));
    }
  }

  let coarse: JacobiUpdater | undefined;
  for (let level = 3; level <= MAX_LEVEL; level++) {
    // The extra row gives a scale to the diagonal when n is 1.
    const fine = new JacobiUpdater(Math.max(n, 2));
    for (let k = 1; k < points.length; k++) addPiece(fine, points[k - 1], points[k], 2 ** -level);
    if (coarse && agree(coarse, fine, rtol)) return fine.recurrence();
    coarse = fine;
  }
  throw new ConvergenceError("The discretisation of the weight", MAX_LEVEL);
}
