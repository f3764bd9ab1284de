import { ArgumentRangeError } from "@favard/kernels";
import { checkInteger, checkNumber, checkOptions, isArray } from "@favard/kernels/internal-checks";
import { NEGLIGIBLE, unscale } from "../scaling";
import { asTridiagonal, type Tridiagonal } from "./matrix";

/** Which eigenvalues {@link bisectEigenvalues} finds: those that meet every limit given. */
export interface BisectionOptions {
  /** The least index, counting from 0 in ascending order. Default: 0. */
  readonly start?: number;
  /** One past the greatest index. Default: the order. */
  readonly end?: number;
  /** The least value. Default: −∞. */
  readonly lower?: number;
  /** Values are below this. Default: ∞. */
  readonly upper?: number;
}

/** No eigenvalue of a scaled matrix has this modulus. */
const BOUND = 8;
const SMALLEST_PIVOT = 2 ** -1020;

function checkPoint(name: string, value: unknown): void {
  checkNumber(name, value, "a number", (x) => !Number.isNaN(x));
}

/** The number of negative pivots of `T − x I`, which stay in range where determinants would not. */
function countBelow({ d, e }: Tridiagonal, x: number): number {
  let count = 0;
  for (let k = 0, pivot = 1; k < d.length; k++) {
    pivot = d[k] - x - (k > 0 ? (e[k - 1] * e[k - 1]) / pivot : 0);
    if (Math.abs(pivot) < SMALLEST_PIVOT) pivot = SMALLEST_PIVOT;
    if (pivot < 0) count++;
  }
  return count;
}

/**
 * How many eigenvalues of a symmetric tridiagonal matrix are less than `x`, in O(n) operations.
 * Given an array of points, it counts for each.
 *
 * @example
 * sturmCount([2, 2], [-1], 1.5); // 1
 */
export function sturmCount(
  diagonal: ArrayLike<number>,
  offDiagonal: ArrayLike<number>,
  x: number,
): number;
export function sturmCount(
  diagonal: ArrayLike<number>,
  offDiagonal: ArrayLike<number>,
  x: ArrayLike<number>,
): Int32Array;
export function sturmCount(
  diagonal: ArrayLike<number>,
  offDiagonal: ArrayLike<number>,
  x: number | ArrayLike<number>,
): number | Int32Array {
  const T = asTridiagonal(diagonal, offDiagonal);
  const count = (point: number): number => {
    checkPoint("x", point);
    return countBelow(T, point / T.scale);
  };
  return isArray(x) ? Int32Array.from(x, count) : count(x);
}

/**
 * Chosen eigenvalues of a symmetric tridiagonal matrix, ascending, by bisection to the last bit.
 * Each costs about 55 Sturm counts, and clusters do no harm.
 *
 * @example
 * bisectEigenvalues([2, 2], [-1], { end: 1 }); // [1], the smallest
 */
export function bisectEigenvalues(
  diagonal: ArrayLike<number>,
  offDiagonal: ArrayLike<number>,
  options: BisectionOptions = {},
): Float64Array {
  const T = asTridiagonal(diagonal, offDiagonal);
  const n = T.d.length;
  const checkIndex = (name: string, value: unknown): void => checkInteger(name, value, 0, n);
  checkOptions(options, {
    start: checkIndex,
    end: checkIndex,
    lower: checkPoint,
    upper: checkPoint,
  });
  const { start = 0, end = n, lower = -Infinity, upper = Infinity } = options;
  checkInteger("end", end, start, n);
  if (upper < lower) throw new ArgumentRangeError("upper", `at least ${lower}`, String(upper));

  const values: number[] = [];
  // Intervals halve until their ends are adjacent doubles, which bounds the depth.
  function bisect(left: number, right: number, below: number, through: number): void {
    const [from, to] = [Math.max(below, start), Math.min(through, end)];
    if (from >= to) return;
    const middle = left < 0 && right > 0 ? 0 : (left + right) / 2;
    if (middle === left || middle === right || right - left < NEGLIGIBLE) {
      for (let k = from; k < to; k++) values.push(left);
      return;
    }
    const count = Math.max(below, Math.min(through, countBelow(T, middle)));
    bisect(left, middle, below, count);
    bisect(middle, right, count, through);
  }
  const [left, right] = [lower, upper].map((x) => Math.max(-BOUND, Math.min(BOUND, x / T.scale)));
  bisect(left, right, countBelow(T, left), countBelow(T, right));
  return unscale("diagonal", Float64Array.from(values), T.scale);
}
