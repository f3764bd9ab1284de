import type { Scalar } from "@favard/kernels";
import { checkNumber } from "@favard/kernels/internal-checks";
import { abs, conj, mul, phase } from "@favard/kernels/internal-data";
import type { Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import { isNegligible } from "../../driver/breakdown";

/** Throws unless `value` will do as the safeguard of `chooseOmega`. */
export function checkKappa(name: string, value: unknown): void {
  checkNumber(name, value, "a number from 0 to 1", (kappa) => kappa >= 0 && kappa <= 1);
}

/**
 * The `ω` that minimises `‖v − ω t‖₂`, enlarged as if the cosine between `v` and `t` were at least
 * `kappa`. A tiny `ω` spoils the accuracy of later steps, and zero would stall them for good.
 *
 * @see Sleijpen and van der Vorst, "Maintaining convergence properties of BiCGstab methods in
 * finite precision arithmetic" (1995)
 */
export function chooseOmega(
  space: VectorSpace,
  v: Vec,
  vNorm: number,
  t: Vec,
  kappa: number,
): Scalar {
  const [overlap, tNorm] = space.dotAndNorm(v, t);
  if (tNorm === 0) return 0;
  const cosine = abs(overlap) / tNorm / vNorm;
  const size = isNegligible(cosine, 1) ? kappa || Math.SQRT1_2 : Math.max(cosine, kappa);
  return omegaAt(size, overlap, vNorm, tNorm);
}

/** The `ω` that would minimise `‖v − ω t‖₂` if their cosine had this size. `overlap` is `vᴴ t`. */
export function omegaAt(cosine: number, overlap: Scalar, vNorm: number, tNorm: number): Scalar {
  return mul(phase(conj(overlap)), (cosine * vNorm) / tNorm);
}
