import { bisectEigenvalues, sturmCount } from "@favard/eigen";
import { checkInteger, checkOptions } from "@favard/kernels/internal-checks";
import { checkSize } from "../checks";
import { exponentOf } from "../numbers/scaled";
import { type JacobiMatrix, jacobiMatrix } from "../recurrence/forms";
import type { Recurrence } from "../recurrence/recurrence";
import { checkNewtonMethod, correctionBy, type NewtonOptions } from "./newton";

/** Options of {@link newtonMaehly}. */
export interface MaehlyOptions extends NewtonOptions {
  /** How many of the largest zeros to find. Default: all. */
  readonly count?: number;
}

/** The result of {@link newtonMaehly}. */
export interface MaehlyZeros {
  /** Ascending. */
  readonly zeros: Float64Array;
  /** Newton's corrections, in all. */
  readonly iterations: number;
  /** How many zeros failed their Sturm counts, as in a cluster, and were found by bisection. */
  readonly bisected: number;
}

/** How near a zero Sturm's counts must place it, in a matrix scaled to a norm near 1. */
const TOLERANCE = 16 * Number.EPSILON;
/** The distance of a fresh start from a suppressed zero, where suppression keeps half the digits. */
const CLEARANCE = 2 ** -26;

/** Gershgorin's bound on the eigenvalues, or with `Math.abs` on their moduli. */
function boundOf({ diagonal, offDiagonal }: JacobiMatrix, of = (entry: number) => entry): number {
  return diagonal.reduce(
    (most, entry, k) =>
      Math.max(most, of(entry) + (offDiagonal[k - 1] ?? 0) + (offDiagonal[k] ?? 0)),
    -Infinity,
  );
}

/**
 * The largest zeros of a polynomial, by Newton's method with the known ones suppressed, in about a
 * dozen O(degree) steps each. Sturm counts confirm every zero, and bisection replaces one that they
 * do not.
 *
 * @see Gander and Gonnet, Polynomial recurrence, Newton correction and continued fractions
 * @example
 * newtonMaehly(hermiteRecurrence(), 3, { count: 1 }).zeros; // [√1.5]
 */
export function newtonMaehly(
  recurrence: Recurrence,
  degree: number,
  options: MaehlyOptions = {},
): MaehlyZeros {
  checkSize("degree", degree);
  checkOptions(options, {
    method: checkNewtonMethod,
    count: (name, value) => checkInteger(name, value, 0, degree),
  });
  const matrix = jacobiMatrix(recurrence, degree);
  const scale = 2 ** exponentOf(boundOf(matrix, Math.abs));
  const [d, e] = [matrix.diagonal, matrix.offDiagonal].map((part) => part.map((x) => x / scale));
  const terms = { diagonal: d, lower: d.map((_, k) => (k > 0 ? e[k - 1] * e[k - 1] : 0)) };
  const correction = correctionBy(options.method);
  const zeros = new Float64Array(options.count ?? degree);
  let start = boundOf(matrix) / scale + CLEARANCE;
  let [iterations, bisected] = [0, 0];

  /** The next zero below `start`, or NaN; leaves in `start` a point between it and the one after. */
  function descend(found: Float64Array): number {
    // From afar, a step gains only the share 2 / degree of the distance.
    for (let x = start, stride = 2, left = 100 + 10 * degree; left > 0; left--) {
      iterations++;
      const ratio = correction(terms, x);
      let suppressed = 0;
      for (let j = 0; j < found.length; j++) suppressed += 1 / (x - found[j]);
      const next = x - (stride * ratio) / (1 - ratio * suppressed);
      if (!(next < x)) {
        if (stride === 1 || !Number.isFinite(next)) return next;
        // A double step has passed the zero, but not the extremum beyond it.
        [start, stride] = [x, 1];
      }
      x = next;
    }
    return Number.NaN;
  }

  function isZero(x: number, index: number): boolean {
    if (!Number.isFinite(x)) return false;
    const [below, through] = sturmCount(d, e, [x - TOLERANCE, x + TOLERANCE]);
    return below <= index && index < through;
  }

  for (let k = zeros.length - 1, index = degree - 1; k >= 0; k--, index--) {
    zeros[k] = descend(zeros.subarray(k + 1));
    if (!isZero(zeros[k], index)) {
      [zeros[k]] = bisectEigenvalues(d, e, { start: index, end: index + 1 });
      bisected++;
      start = zeros[k];
    }
    start = Math.min(start, zeros[k] - CLEARANCE);
  }
  return { zeros: zeros.sort().map((zero) => zero * scale), iterations, bisected };
}
