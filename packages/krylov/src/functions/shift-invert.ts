import { DenseMatrix, isFavardError, lu, type Scalar } from "@favard/kernels";
import { add, neg, sub } from "@favard/kernels/internal-data";
import type { Apply, Vec } from "@favard/kernels/internal-spaces";
import { lengthOf, scaled } from "../basis/small-matrices";
import { inverseDefect, probe, type StructureOptions } from "../driver/claimed-structure";
import type { Status } from "../driver/result";
import type { Projection } from "./action";
import { phiColumns } from "./phi-columns";

/** `shift I + H⁻¹`, which stands for `A` in the basis; `undefined` if `H` is singular. */
function projectedMatrix(H: DenseMatrix, shift: Scalar): DenseMatrix | undefined {
  try {
    const inverse = lu(H).solve(DenseMatrix.identity(H.rows));
    for (let k = 0; k < H.rows; k++) inverse.set(k, k, add(inverse.get(k, k), shift));
    return inverse;
  } catch (error) {
    if (isFavardError(error)) return undefined;
    throw error;
  }
}

/**
 * Overwrites `u` with `φₚ(t A) u`, from the Arnoldi basis of `(A − shift I)⁻¹`. The error is
 * estimated by the change over the last few steps.
 *
 * @see van den Eshof and Hochbruck, "Preconditioning Lanczos approximations to the matrix
 * exponential" (2006); Moret and Novati, "RD-rational approximations of the matrix exponential" (2004)
 */
export function integrateByInverse(
  projection: Projection,
  u: Vec,
  options: StructureOptions & { readonly t: Scalar; readonly shift: Scalar },
  p: number,
  tolerance: (size: number) => number,
): { status: Status; errorEstimate: number } {
  const { t, shift } = options;
  const { space, multiply, precondition } = projection.system;
  const shifted: Apply = (x, y) => {
    multiply(x, y);
    space.axpy(neg(shift), x, y);
  };
  probe("shiftedInverse", "the inverse of A − shift I", options, () =>
    inverseDefect(space, shifted, precondition, space.vectors(3)),
  );
  if (projection.monitor.limit)
    return { status: projection.monitor.limit, errorEstimate: Infinity };

  projection.start(u);
  let y: Scalar[] = [];
  let [errorEstimate, isConverged] = [Infinity, false];
  while (!isConverged && !projection.isFinal) {
    projection.grow(Math.min(1, errorEstimate / lengthOf(y)));
    if (Number.isNaN(projection.remainder))
      return { status: "non-finite", errorEstimate: Infinity };
    const small = projectedMatrix(projection.H, shift);
    const columns = small && phiColumns(small, t, p);
    if (!columns) continue;
    const [last, next] = [y, scaled(projection.beta, columns[0])];
    if (last.length > 0) errorEstimate = lengthOf(next.map((entry, i) => sub(entry, last[i] ?? 0)));
    if (projection.remainder === 0) errorEstimate = 0;
    y = next;
    isConverged = errorEstimate <= tolerance(lengthOf(y));
  }
  if (y.length === 0) return { status: projection.monitor.limit ?? "non-finite", errorEstimate };
  space.combine(y, projection.vectors(), u);
  return {
    status: isConverged ? "converged" : (projection.monitor.limit ?? "stagnated"),
    errorEstimate,
  };
}
