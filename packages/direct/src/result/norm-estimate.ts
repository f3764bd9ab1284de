import type { Field } from "@favard/kernels";
import { arithmeticOf } from "@favard/kernels/internal-data";

/** A product with a matrix, on bare doubles. It may overwrite its argument. */
export type Product = (x: Float64Array) => Float64Array;

/** Further steps hardly ever raise the estimate. */
const MAX_STEPS = 5;

/**
 * An estimate of the 1-norm of a matrix with `cols` columns, from a few products. It is never too
 * large, and seldom too small by more than a factor 3.
 *
 * @see Higham, "FORTRAN codes for estimating the one-norm of a real or complex matrix" (1988)
 */
export function estimateOneNorm(
  cols: number,
  field: Field,
  multiply: Product,
  multiplyAdjoint: Product,
): number {
  const arithmetic = arithmeticOf(field);
  const { width } = arithmetic;
  /** Replaces the entries of `y` by their signs, and returns what its 1-norm was. */
  function takeSigns(y: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < y.length / width; i++) {
      const size = arithmetic.abs(y, i);
      sum += size;
      if (size === 0) y[width * i] = 1;
      else for (let part = 0; part < width; part++) y[width * i + part] /= size;
    }
    return sum;
  }
  const vectorOf = (entry: (i: number) => number): Float64Array => {
    const x = new Float64Array(width * cols);
    for (let i = 0; i < cols; i++) x[width * i] = entry(i);
    return x;
  };

  let y = multiply(vectorOf(() => 1 / cols));
  let estimate = takeSigns(y);
  for (let step = 1, last = -1; step < MAX_STEPS && cols > 1; step++) {
    const gradient = multiplyAdjoint(y);
    let best = 0;
    for (let j = 1; j < cols; j++)
      if (arithmetic.abs(gradient, j) > arithmetic.abs(gradient, best)) best = j;
    if (best === last) break;
    last = best;
    y = multiply(vectorOf((i) => Number(i === best)));
    const size = takeSigns(y);
    if (!(size > estimate)) break;
    estimate = size;
  }
  // Alternating signs catch the matrices that fool the search.
  const alternating = multiply(vectorOf((i) => (i % 2 ? -1 : 1) * (1 + i / cols)));
  return cols > 1 ? Math.max(estimate, takeSigns(alternating) / (1.5 * cols)) : estimate;
}
