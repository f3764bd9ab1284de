import type { Complex, DenseMatrix, Field } from "@favard/kernels";
import { findNonFinite } from "@favard/kernels/internal-checks";
import { abs } from "@favard/kernels/internal-data";
import { type Columns, denseOf } from "../small-matrices";

/** The square part of the Hessenberg matrix with columns `H`, unless it is empty or not finite. */
export function squarePart(H: Columns, field: Field): DenseMatrix | undefined {
  const square = denseOf(H, H.length, field);
  return H.length > 0 && findNonFinite(square.data) < 0 ? square : undefined;
}

/** The largest modulus among `values`, on the side of the real axis where that value lies. */
export function farEnd(values: readonly Complex[]): number {
  const largest = values.reduce((a, b) => (abs(b) > abs(a) ? b : a));
  return largest.re < 0 ? -abs(largest) : abs(largest);
}

/** The score that puts the smallest values first. */
export function smallness(value: Complex): number {
  return -abs(value);
}
