import { ArgumentTypeError, type DenseMatrix } from "@favard/kernels";
import { asFiniteVector, checkDense, checkSquare } from "@favard/kernels/internal";

/** Throws unless `A` is a square dense matrix with finite entries. */
export function checkSquareDense(name: string, A: DenseMatrix): void {
  checkDense(name, A);
  checkSquare(name, A);
}

/** A copy of the argument `name`, which must be a real vector with finite entries. */
export function copyOfReal(name: string, value: unknown): Float64Array {
  const vector = asFiniteVector(name, value);
  if (vector instanceof Float64Array) return Float64Array.from(vector);
  throw new ArgumentTypeError(name, "real numbers", "a ComplexVector");
}
