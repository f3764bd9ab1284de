import { ArgumentRangeError, ArgumentTypeError, type DenseMatrix } from "@favard/kernels";
import { checkDense, checkSquare } from "@favard/kernels/internal-checks";
import { asFiniteVector } from "@favard/kernels/internal-data";

/** Throws unless `A` is a square dense matrix with finite entries. */
export function checkSquareDense(name: string, A: DenseMatrix): void {
  checkDense(name, A);
  checkSquare(name, A);
}

/** Copies of `A` and `B` in one field, which must be square dense matrices of one order. */
export function checkPencil(A: DenseMatrix, B: DenseMatrix): DenseMatrix[] {
  checkSquareDense("A", A);
  checkSquareDense("B", B);
  if (B.rows !== A.rows)
    throw new ArgumentRangeError("B", `size ${A.rows}×${A.rows}, as A`, `${B.rows}×${B.rows}`);
  return [A, B].map((matrix) => (A.field === B.field ? matrix.slice() : matrix.toComplex()));
}

/** A copy of the argument `name`, which must be a real vector with finite entries. */
export function copyOfReal(name: string, value: unknown): Float64Array {
  const vector = asFiniteVector(name, value);
  if (vector instanceof Float64Array) return Float64Array.from(vector);
  throw new ArgumentTypeError(name, "real numbers", "a ComplexVector");
}
