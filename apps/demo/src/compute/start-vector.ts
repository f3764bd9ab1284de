/** A fixed vector with a share of every eigenvector, which a smooth one would lack. */
export function startVector(length: number): Float64Array {
  return new Float64Array(length).map(
    (_, k) => ((k * k * Math.SQRT2 + k * Math.PI + 0.1) % 1) - 0.5,
  );
}
