import {
  type Csr,
  layOutTriangular,
  type OperatorLayout,
  transposeCsr,
} from "@favard/kernels/internal";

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
