import { ComplexVector, FactorizationError, type Scalar, type VectorInput } from "@favard/kernels";
import { abs, add, conj, div, hypot, mul, neg, sub } from "@favard/kernels/internal-data";
import { checkEnoughNodes, checkSize } from "../checks";
import { type SzegoFit, szegoFitOf } from "../circle/series";
import type { FitOptions } from "../fit/polynomial";
import { asCircleData } from "../fit/szego";

/**
 * `fitSzego` by Stieltjes' procedure, which loses orthogonality when the nodes lie on part of the
 * circle.
 *
 * @throws FactorizationError if rounding takes a Schur parameter out of the unit disc.
 */
export function stieltjesFitSzego(
  nodes: VectorInput,
  values: VectorInput,
  degree: number,
  options: FitOptions = {},
): SzegoFit {
  const { z, g, weights } = asCircleData(nodes, values, options);
  checkSize("degree", degree, 0);
  checkEnoughNodes(
    "nodes",
    new Set(z.filter((_, i) => weights[i] > 0).map(({ re, im }) => `${re} ${im}`)).size,
    degree + 1,
  );
  const inner = (u: Scalar[], v: Scalar[]): Scalar =>
    u.reduce((sum, entry, i) => add(sum, mul(weights[i], mul(conj(entry), v[i]))), 0);
  const mass = weights.reduce((sum, weight) => sum + weight);
  const [coefficients, gamma, sigma] = [
    ComplexVector.zeros(degree + 1),
    ComplexVector.zeros(degree),
    new Float64Array(degree),
  ];
  let phi: Scalar[] = z.map(() => 1 / Math.sqrt(mass));
  let [dual, residual] = [phi, g as Scalar[]];
  for (let k = 0; k <= degree; k++) {
    const c = inner(phi, g);
    coefficients.set(k, c);
    residual = residual.map((entry, i) => sub(entry, mul(c, phi[i])));
    if (k === degree) break;
    const shifted = phi.map((entry, i) => mul(z[i], entry));
    const next = neg(inner(dual, shifted));
    if (!(abs(next) < 1))
      throw new FactorizationError(
        `Stieltjes' procedure gave |γ| = ${abs(next)} at degree ${k + 1}`,
        k,
      );
    gamma.set(k, next);
    sigma[k] = Math.sqrt(1 - abs(next) ** 2);
    phi = shifted.map((entry, i) => div(add(entry, mul(next, dual[i])), sigma[k]));
    dual = shifted.map((entry, i) => div(add(mul(conj(next), entry), dual[i]), sigma[k]));
  }
  const residualNorm = residual.reduce<number>(
    (sum, entry, i) => hypot(sum, Math.sqrt(weights[i]) * abs(entry)),
    0,
  );
  return szegoFitOf({ coefficients, gamma, sigma, mass }, residualNorm);
}
