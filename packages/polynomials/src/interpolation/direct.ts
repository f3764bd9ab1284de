import { checkOptions } from "@favard/kernels/internal-checks";
import { exponentOf, type ScaledNumber, timesPowerOfTwo } from "../numbers/scaled";
import { checkRecurrence, type Recurrence } from "../recurrence/recurrence";
import { finiteCoefficients } from "../series/convert";
import { evaluateBasis } from "../series/evaluate";
import { arrangeNodes, checkOrdering, type OrderingOptions } from "./nodes";

/** Interpolates many sets of values at one set of nodes. */
export interface InterpolationPlan {
  /** The `cₖ` of the `Σ cₖ pₖ` that takes these values, in 2n² operations. */
  interpolate(values: ArrayLike<number>): Float64Array;
}

/** `Π (x[i] − x[j])` over `j < i`. */
function nodeProduct(x: Float64Array, i: number): ScaledNumber {
  let [mantissa, exponent] = [1, 0];
  for (let j = 0; j < i; j++) {
    mantissa *= x[i] - x[j];
    if (Math.abs(mantissa) > 2 ** -64 && Math.abs(mantissa) < 2 ** 64) continue;
    const shift = exponentOf(mantissa);
    mantissa *= 2 ** -shift;
    exponent += shift;
  }
  return { mantissa, exponent };
}

/** Row `i` holds the Lagrange polynomials of the first `i` nodes, at node `i`. */
function lagrangeRows(x: Float64Array): Float64Array[] {
  const rows = [new Float64Array(0)];
  let before = nodeProduct(x, 0);
  for (let i = 1; i < x.length; i++) {
    const product = nodeProduct(x, i);
    const ratio = timesPowerOfTwo(
      product.mantissa / before.mantissa,
      product.exponent - before.exponent,
    );
    rows.push(
      x
        .subarray(0, i)
        .map((node, j) => ((j < i - 1 ? -rows[i - 1][j] : 1) * ratio) / (x[i] - node)),
    );
    before = product;
  }
  return rows;
}

/** How far the polynomial through the entries of `f` before `row.length` misses that entry. */
function extrapolationError(row: Float64Array, f: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < row.length; j++) sum += row[j] * f[j];
  return sum - f[row.length];
}

/** Gonnet's direct method: O(n²) operations and memory, once for all data at these nodes. */
export function interpolationPlan(
  recurrence: Recurrence,
  nodes: ArrayLike<number>,
  options: OrderingOptions = {},
): InterpolationPlan {
  checkRecurrence("recurrence", recurrence);
  checkOptions(options, { ordering: checkOrdering });
  const { x, arrange } = arrangeNodes(nodes, options);
  const basis = evaluateBasis(recurrence, Math.max(0, x.length - 1), x);
  const rows = lagrangeRows(x);
  const pivots = x.map((_, i) => extrapolationError(rows[i], basis.column(i)));
  function interpolate(values: ArrayLike<number>): Float64Array {
    const f = arrange(values);
    for (let i = f.length - 1; i >= 0; i--) {
      const p = basis.column(i);
      f[i] = extrapolationError(rows[i], f) / pivots[i];
      for (let j = 0; j < i; j++) f[j] -= f[i] * p[j];
    }
    return finiteCoefficients("recurrence", f);
  }
  return { interpolate };
}
