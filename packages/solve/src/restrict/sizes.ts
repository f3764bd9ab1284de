import { type Csr, diagonalOf, median, sample } from "@favard/kernels/internal-data";
import { columnLengths } from "../inspect/stacked";

/** The middle one of a sample of the positive `sizes`, or 1. */
export function typicalOf(sizes: Float64Array): number {
  const positive = sizes.filter((size) => size > 0);
  if (positive.length === 0) return 1;
  return median(sample(positive.length, 101).map((k) => positive[k]));
}

/**
 * What takes the units out of each unknown: the root of its diagonal entry in a square matrix, and
 * otherwise the length of its column. Where that is zero, it is a typical one.
 */
export function unknownWeights(A: Csr): Float64Array {
  const weights = A.rows === A.cols ? diagonalOf(A).sizes.map(Math.sqrt) : columnLengths(A);
  const typical = typicalOf(weights);
  return weights.map((weight) => weight || typical);
}
