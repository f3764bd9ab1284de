import { InverseUnitaryQr } from "@favard/eigen";
import {
  ArgumentRangeError,
  type Complex,
  ComplexVector,
  type Scalar,
  type VectorInput,
} from "@favard/kernels";
import { checkLength, checkOptions, checkScalar } from "@favard/kernels/internal-checks";
import { abs, im, re } from "@favard/kernels/internal-data";
import { asReal, asWeights, checkEnoughNodes, checkSize } from "../checks";
import { complexEntries, type SzegoFit, szegoFitOf } from "../circle/series";
import type { FitOptions } from "./polynomial";

/**
 * Fits a polynomial to data on the unit circle, a sample at a time, in O(degree) operations a
 * sample and O(degree) memory.
 *
 * @see Reichel, Ammar and Gragg, Discrete least squares approximation by trigonometric polynomials
 * (1991)
 */
export class SzegoFitter {
  private readonly qr: InverseUnitaryQr;
  /** No more are kept than a fit needs. */
  private readonly distinct = new Set<string>();

  constructor(readonly degree: number) {
    checkSize("degree", degree, 0);
    this.qr = new InverseUnitaryQr({ maxOrder: degree + 1 });
  }

  /** Takes in a sample. Nodes may repeat. */
  add(node: Scalar, value: Scalar, weight = 1): this {
    checkScalar("value", value);
    this.qr.add(node, value, weight);
    if (weight > 0 && this.distinct.size <= this.degree)
      this.distinct.add(`${re(node)} ${im(node)}`);
    return this;
  }

  /** The fit to the samples so far, of which `degree + 1` must have distinct nodes. */
  fit(): SzegoFit {
    const { qr, degree } = this;
    const { gamma, sigma } = qr.parameters();
    // Nodes that differ only by rounding leave a σ of that size.
    const lost = sigma.findIndex((entry) => entry < 16 * Number.EPSILON);
    checkEnoughNodes("nodes", lost < 0 ? this.distinct.size : lost + 1, degree + 1);
    const inner = new ComplexVector(gamma.data.slice(0, 2 * degree));
    return szegoFitOf(
      { coefficients: qr.coefficients(), gamma: inner, sigma, mass: qr.mass },
      qr.residualNorm,
    );
  }
}

/** The checked data of a fit on the unit circle. */
export function asCircleData(
  nodes: VectorInput,
  values: VectorInput,
  options: FitOptions,
): { z: Complex[]; g: Complex[]; weights: Float64Array } {
  const [z, g] = [complexEntries("nodes", nodes), complexEntries("values", values)];
  checkLength("values", g.length, z.length, "as the nodes");
  checkOptions(options, { weights: asReal });
  const off = z.findIndex((node) => Math.abs(abs(node) - 1) > 2 ** -26);
  if (off >= 0)
    throw new ArgumentRangeError(
      `nodes[${off}]`,
      "a point of the unit circle",
      `one of modulus ${abs(z[off])}`,
    );
  return { z, g, weights: asWeights(options.weights, z.length) };
}

/** The least-squares polynomial for data on the unit circle, in O(degree) operations a node. */
export function fitSzego(
  nodes: VectorInput,
  values: VectorInput,
  degree: number,
  options: FitOptions = {},
): SzegoFit {
  const { z, g, weights } = asCircleData(nodes, values, options);
  const fitter = new SzegoFitter(degree);
  for (const [k, node] of z.entries()) fitter.add(node, g[k], weights[k]);
  return fitter.fit();
}
