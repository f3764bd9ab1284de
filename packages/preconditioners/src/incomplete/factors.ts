import { FactorizationError } from "@favard/kernels";
import { findNonFinite } from "@favard/kernels/internal-checks";
import { arithmeticOf, type Csr, transposeCsr } from "@favard/kernels/internal-data";
import { layOutTriangular, type OperatorLayout } from "@favard/kernels/internal-spaces";

/**
 * Solves with `L U`, where `L` is the strict lower triangle of `lower` plus the identity, and `U`
 * is the upper triangle of `upper`. The two may be one matrix.
 */
export function layOutFactors(lower: Csr, upper: Csr): OperatorLayout["layOut"] {
  return (_, space, adjoint) => {
    const first = adjoint ? transposeCsr(upper, true) : lower;
    const second = adjoint ? (lower === upper ? first : transposeCsr(lower, true)) : upper;
    const forward = layOutTriangular(first, { part: "lower", unit: !adjoint }, space);
    const backward = layOutTriangular(second, { part: "upper", unit: adjoint }, space);
    return (x, y) => {
      forward(x, y);
      backward(y, y);
    };
  };
}

/** Throws if the factor `T` of the method `name` holds NaN or an infinity. */
export function checkNoOverflow(name: string, T: Csr): void {
  const overflow = findNonFinite(T.data);
  if (overflow < 0) return;
  const { width } = arithmeticOf(T.field);
  const row = T.rowPointers.findIndex((pointer) => pointer * width > overflow) - 1;
  throw new FactorizationError(`${name}: the factors overflow in row ${row}`, row);
}
