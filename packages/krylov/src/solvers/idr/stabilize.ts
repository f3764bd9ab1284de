import type { Scalar } from "@favard/kernels";
import { abs, neg } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { solveSmall } from "../../basis/small-matrices";
import { isNegligible } from "../../driver/breakdown";

/**
 * Applies the polynomial of degree `l` that minimises the residual, given `r[j] = Aʲ r[0]` and, for
 * each list in `U`, `u[j] = Aʲ u[0]`.
 *
 * @returns Its leading coefficient `ω`; `undefined` if that vanishes, which ends the recurrence.
 */
export function stabilize(
  space: VectorSpace,
  x: Vec,
  r: readonly Vec[],
  U: readonly (readonly Vec[])[],
): Scalar | undefined {
  const [rhs, ...normal] = space.gram(r, r);
  const gamma = solveSmall(
    normal.map((column) => column.slice(1)),
    rhs.slice(1),
  );
  if (!gamma) return undefined;
  const l = gamma.length;
  for (const u of U) space.accumulate(gamma.map(neg), u.slice(1), u[0]);
  space.accumulate(gamma, r.slice(0, l), x);
  space.accumulate(gamma.map(neg), r.slice(1), r[0]);
  const omega = gamma[l - 1];
  return isNegligible(omega, Math.sqrt(abs(rhs[0]) / abs(normal[l - 1][l]))) ? undefined : omega;
}
