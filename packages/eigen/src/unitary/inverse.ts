import { ComplexVector, type Scalar, type VectorInput } from "@favard/kernels";
import {
  checkLength,
  checkNonNegative,
  checkOptions,
  checkPositiveInteger,
  checkScalar,
} from "@favard/kernels/internal-checks";
import {
  abs,
  asFiniteVector,
  dataIn,
  hypot,
  im,
  mul,
  neg,
  phase,
  re,
} from "@favard/kernels/internal-data";
import { copyOfReal } from "../checks";
import { NEGLIGIBLE } from "../scaling";
import { checkUnimodular, type SchurParameters } from "./parameters";

/** Options of {@link InverseUnitaryQr}. */
export interface InverseUnitaryOptions {
  /** The most Szegő polynomials to keep, which bounds memory and work a node. Default: no limit. */
  readonly maxOrder?: number;
}

/**
 * Builds the Schur parameters of a discrete measure on the unit circle, a node at a time, by
 * unitary similarities alone. With a value at each node it also gives their least-squares fit.
 *
 * The orthonormal Szegő polynomials start from `φ₀ = φ̃₀ = 1 / √mass`, and follow
 * `σₖ φₖ₊₁ = z φₖ + γₖ φ̃ₖ` and `σₖ φ̃ₖ₊₁ = γ̄ₖ z φₖ + φ̃ₖ`. With repeated nodes, the `σ` after as many
 * polynomials as there are distinct nodes is a rounding error, and what follows has no meaning.
 *
 * @see Reichel, Ammar and Gragg, Discrete least squares approximation by trigonometric polynomials
 * (1991)
 */
export class InverseUnitaryQr {
  private readonly maxOrder: number;
  /** Complex numbers are interleaved. */
  private readonly gamma: number[] = [];
  private readonly sigma: number[] = [];
  private readonly c: number[] = [];
  private rootOfMass = 0;
  private residual = 0;

  constructor(options: InverseUnitaryOptions = {}) {
    checkOptions(options, { maxOrder: checkPositiveInteger });
    this.maxOrder = options.maxOrder ?? Infinity;
  }

  /** The number of polynomials so far: that of the nodes, up to `maxOrder`. */
  get order(): number {
    return this.sigma.length;
  }

  /** The sum of the weights. */
  get mass(): number {
    return this.rootOfMass ** 2;
  }

  /** `√Σ weight |value − p(node)|²` for the fit `p`. */
  get residualNorm(): number {
    return this.residual;
  }

  /**
   * The matrix whose eigenvalues are the nodes, with their shares of the mass as weights. Past
   * `maxOrder` nodes it is that of a Szegő rule for the measure, in which the last `γ` is arbitrary.
   */
  parameters(): SchurParameters<"complex"> {
    return {
      gamma: new ComplexVector(this.gamma),
      sigma: Float64Array.from(this.sigma.slice(0, -1)),
    };
  }

  /** The `cₖ` of the fit `p = Σ cₖ φₖ`, which minimises `Σ weight |value − p(node)|²`. */
  coefficients(): ComplexVector {
    return new ComplexVector(this.c);
  }

  /** Adds a node, in O(order) operations. One of weight zero is passed over. */
  add(node: Scalar, value: Scalar = 0, weight = 1): this {
    checkScalar("node", node);
    checkUnimodular("node", abs(node));
    checkNonNegative("weight", weight);
    checkScalar("value", value);
    if (weight === 0) return this;
    const { gamma, sigma, c, order } = this;
    const z = phase(node);
    const root = Math.sqrt(weight);
    const before = this.rootOfMass;
    this.rootOfMass = hypot(before, root);
    if (order < this.maxOrder) {
      const last = order === 0 ? 1 : { re: gamma[2 * order - 2], im: gamma[2 * order - 1] };
      const next = phase(neg(mul(last, z)));
      gamma.push(re(next), im(next));
      sigma.push(0);
      c.push(0, 0);
    }
    c.unshift(root * re(value), root * im(value));
    this.chase(re(z), im(z), -root / this.rootOfMass, before / this.rootOfMass);
    const [lostRe, lostIm] = c.splice(-2);
    this.residual = hypot(this.residual, hypot(lostRe, lostIm));
    return this;
  }

  /** Chases the reflection `(α, β)` that brings in the node `z` down through the parameters. */
  private chase(zRe: number, zIm: number, alpha: number, beta: number): void {
    const { gamma, sigma, c } = this;
    // The running power of z starts from its conjugate.
    let [alphaRe, alphaIm, powerRe, powerIm] = [alpha, 0, zRe, -zIm];
    for (let k = 0; ; k++) {
      const [xRe, xIm, yRe, yIm] = [c[2 * k], c[2 * k + 1], c[2 * k + 2], c[2 * k + 3]];
      c[2 * k] = beta * yRe - (alphaRe * xRe + alphaIm * xIm);
      c[2 * k + 1] = beta * yIm - (alphaRe * xIm - alphaIm * xRe);
      c[2 * k + 2] = beta * xRe + (alphaRe * yRe - alphaIm * yIm);
      c[2 * k + 3] = beta * xIm + (alphaRe * yIm + alphaIm * yRe);
      if (k + 1 === sigma.length) break;

      const uRe = powerRe * alphaRe + powerIm * alphaIm;
      const uIm = powerIm * alphaRe - powerRe * alphaIm;
      const tauRe = alphaRe + gamma[2 * k] * uRe - gamma[2 * k + 1] * uIm;
      const tauIm = alphaIm + gamma[2 * k] * uIm + gamma[2 * k + 1] * uRe;
      const length = hypot(sigma[k], hypot(tauRe, tauIm));
      const gammaRe = beta * beta * gamma[2 * k] - (uRe * alphaRe + uIm * alphaIm);
      const gammaIm = beta * beta * gamma[2 * k + 1] - (uRe * alphaIm - uIm * alphaRe);
      const rho = beta * length;
      const size = Math.sqrt(gammaRe * gammaRe + gammaIm * gammaIm + rho * rho);
      // A repeated node leaves nothing to rotate.
      const isRepeat = length < NEGLIGIBLE;
      alphaRe = isRepeat ? 0 : (tauRe * zRe - tauIm * zIm) / length;
      alphaIm = isRepeat ? 0 : (tauRe * zIm + tauIm * zRe) / length;
      beta = isRepeat ? 1 : sigma[k] / length;
      gamma[2 * k] = gammaRe / size;
      gamma[2 * k + 1] = gammaIm / size;
      sigma[k] = rho / size;
      const scale = 1.5 - 0.5 * (powerRe * powerRe + powerIm * powerIm);
      const nextRe = scale * (powerRe * zRe - powerIm * zIm);
      powerIm = scale * (powerRe * zIm + powerIm * zRe);
      powerRe = nextRe;
    }
  }
}

/**
 * The unitary Hessenberg matrix with the given eigenvalues and weights, in O(n²) operations: the
 * inverse of `unitaryEigen`.
 *
 * @param weights - Only their ratios matter, and a node of weight zero is left out. Default: equal.
 */
export function inverseUnitaryEigen(
  nodes: VectorInput,
  weights?: ArrayLike<number>,
): SchurParameters<"complex"> {
  const points = new ComplexVector(dataIn(asFiniteVector("nodes", nodes), "complex")).toArray();
  const masses = weights === undefined ? points.map(() => 1) : copyOfReal("weights", weights);
  checkLength("weights", masses.length, points.length, "as the nodes");
  const builder = new InverseUnitaryQr();
  for (const [k, node] of points.entries()) {
    checkUnimodular(`nodes[${k}]`, abs(node));
    checkNonNegative(`weights[${k}]`, masses[k]);
    builder.add(node, 0, masses[k]);
  }
  return builder.parameters();
}
