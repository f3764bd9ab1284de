import { DenseMatrix, isFavardError, lu, type Scalar } from "@favard/kernels";
import { add, neg, sub } from "@favard/kernels/internal-data";
import type { Apply, Vec } from "@favard/kernels/internal-spaces";
import { lengthOf, scaled } from "../basis/small-matrices";
import { inverseDefect, probe, type StructureOptions } from "../driver/claimed-structure";
import type { Outcome, Projection } from "./action";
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
 * The weights of `φₚ(t A) u`, for each of `times`, in the Arnoldi basis of `(A − shift I)⁻¹`. The error is
 * estimated by the change over the last few steps.
 *
 * @see van den Eshof and Hochbruck, "Preconditioning Lanczos approximations to the matrix
 * exponential" (2006); Moret and Novati, "RD-rational approximations of the matrix exponential" (2004)
 */
export function integrateByInverse(
  projection: Projection,
  u: Vec,
  options: StructureOptions & { readonly times: readonly Scalar[]; readonly shift: Scalar },
  p: number,
  tolerance: (size: number) => number,
): Outcome & { weights?: Scalar[][] } {
  const { times, shift } = options;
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
  let weights: Scalar[][] | undefined;
  let [errorEstimate, share, isConverged] = [Infinity, 1, false];
  while (!isConverged && !projection.isFinal) {
    projection.grow(Math.min(1, share));
    if (Number.isNaN(projection.remainder))
      return { status: "non-finite", errorEstimate: Infinity };
    const small = projectedMatrix(projection.H, shift);
    const next = times.flatMap((t) => {
      const columns = small && phiColumns(small, t, p);
      return columns ? [scaled(projection.beta, columns[0])] : [];
    });
    if (next.length < times.length) continue;
    const errors = next.map((y, k) => {
      if (projection.remainder === 0) return 0;
      return weights ? lengthOf(y.map((entry, i) => sub(entry, weights?.[k][i] ?? 0))) : Infinity;
    });
    weights = next;
    errorEstimate = Math.max(0, ...errors);
    share = Math.max(0, ...errors.map((error, k) => error && error / lengthOf(next[k])));
    isConverged = errors.every((error, k) => error <= tolerance(lengthOf(next[k])));
  }
  if (!weights) return { status: projection.monitor.limit ?? "non-finite", errorEstimate };
  const status = isConverged ? "converged" : (projection.monitor.limit ?? "stagnated");
  return { status, errorEstimate, weights };
}
