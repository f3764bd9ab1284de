import { ArgumentRangeError, DenseMatrix } from "@favard/kernels";
import { checkOptions } from "@favard/kernels/internal-checks";
import { checkSize } from "../checks";
import type { EvaluationOptions } from "../derivative";
import { exponentOf, type ScaledNumber, timesPowerOfTwo } from "../numbers/scaled";
import { arrangeNodes } from "./nodes";

/** The product of the distances from node `i` to the others, which soon leaves the range of doubles. */
function productOfGaps(x: Float64Array, i: number): ScaledNumber {
  let [mantissa, exponent] = [1, 0];
  for (let j = 0; j < x.length; j++) {
    if (j === i) continue;
    mantissa *= x[i] - x[j];
    const shift = exponentOf(Math.abs(mantissa));
    mantissa = timesPowerOfTwo(mantissa, -shift);
    exponent += shift;
  }
  return { mantissa, exponent };
}

/**
 * The matrix that takes the values of a polynomial at `nodes` to those of its derivative there: the
 * first, unless `derivative` says otherwise. Use nodes that crowd towards the ends, such as those of
 * `gaussLobatto`; many equally spaced ones magnify rounding errors without bound.
 *
 * @example
 * differentiationMatrix([-1, 0, 1]).multiply([1, 0, 1]); // [-2, 0, 2]
 * @see Welfert, Generation of pseudospectral differentiation matrices I (1997); Baltensperger and
 * Trummer, Spectral differencing with a twist (2003)
 */
export function differentiationMatrix(
  nodes: ArrayLike<number>,
  options: EvaluationOptions = {},
): DenseMatrix<"real"> {
  checkOptions(options, { derivative: (name, value) => checkSize(name, value, 0) });
  const { derivative = 1 } = options;
  const { x } = arrangeNodes(nodes, { ordering: "given" });
  const n = x.length;
  if (derivative >= n) return DenseMatrix.zeros(n, n);
  const products = Array.from(x, (_, i) => productOfGaps(x, i));
  const D = DenseMatrix.identity(n);
  for (const [i, own] of products.entries()) {
    const ratios = products.map(({ mantissa, exponent }) =>
      timesPowerOfTwo(own.mantissa / mantissa, own.exponent - exponent),
    );
    const row = x.map((_, j) => Number(j === i));
    for (let order = 1; order <= derivative; order++) {
      let sum = 0;
      for (let j = 0; j < n; j++) {
        if (j === i) continue;
        row[j] = (order * (ratios[j] * row[i] - row[j])) / (x[i] - x[j]);
        sum += row[j];
      }
      // A constant has no slope, and this keeps that true in rounded arithmetic.
      row[i] = 0 - sum;
    }
    if (!Number.isFinite(row[i]))
      throw new ArgumentRangeError(
        "nodes",
        "nodes whose matrix is within the range of doubles",
        `${n} others`,
      );
    for (let j = 0; j < n; j++) D.data[i + j * n] = row[j];
  }
  return D;
}
