import { ComplexVector, type Scalar } from "@favard/kernels";
import { arithmeticOf, dataIn, mul, phase } from "@favard/kernels/internal-data";
import { ascendingOrder, selectEntries } from "../matrix/columns";
import { chaseCores, type TriangularFactor } from "./core-chasing";
import { setCore } from "./cores";
import { asParameters, type SchurParametersInput } from "./parameters";

/** The result of {@link unitaryEigen}: the nodes and weights of a Szegő quadrature rule. */
export interface UnitarySpectrum {
  /** On the unit circle, by ascending argument from −π to π. */
  readonly values: ComplexVector;
  /** The squared moduli of the first components of the eigenvectors. They sum to 1. */
  readonly weights: Float64Array;
}

/** The identity but for its last entry. Every similarity passes it, so it keeps their first row. */
class LastPhase implements TriangularFactor {
  readonly firstRow: Float64Array;

  constructor(
    readonly order: number,
    private readonly last: Float64Array,
  ) {
    this.firstRow = new Float64Array(2 * order).fill(1, 0, 1);
  }

  diagonal(k: number): Scalar {
    return k === this.order - 1 ? arithmeticOf("complex").get(this.last, 0) : 1;
  }

  superdiagonal(): Scalar {
    return 0;
  }

  passThrough(k: number, bulge: Float64Array): void {
    const row = this.firstRow;
    const xRe = row[2 * k];
    const xIm = row[2 * k + 1];
    const yRe = row[2 * k + 2];
    const yIm = row[2 * k + 3];
    const cRe = bulge[0];
    const cIm = bulge[1];
    const sRe = bulge[2];
    const sIm = bulge[3];
    row[2 * k] = xRe * cRe - xIm * cIm + (yRe * sRe - yIm * sIm);
    row[2 * k + 1] = xRe * cIm + xIm * cRe + (yRe * sIm + yIm * sRe);
    row[2 * k + 2] = yRe * cRe + yIm * cIm - (xRe * sRe + xIm * sIm);
    row[2 * k + 3] = yIm * cRe - yRe * cIm - (xIm * sRe - xRe * sIm);
    if (k + 2 === this.order) arithmeticOf("complex").multiply(bulge, 1, this.last, 0);
  }
}

/**
 * The eigenvalues and weights of a unitary Hessenberg matrix, in O(n²) time and O(n) memory.
 *
 * @throws ConvergenceError if the QR iteration reaches its limit.
 * @example
 * unitaryEigen({ gamma: [0, 0, -1] }); // the cube roots of unity, each of weight 1/3
 */
export function unitaryEigen(parameters: SchurParametersInput): UnitarySpectrum {
  const { gamma, sigma } = asParameters(parameters);
  const n = gamma.length;
  const complex = arithmeticOf("complex");
  const g = dataIn(gamma, "complex");
  // A reflection is a core times diag(1, −1), and that sign moves on into the next reflection.
  const signed = (k: number): Scalar => mul(k % 2 ? 1 : -1, complex.get(g, k));
  const Q = new Float64Array(4 * sigma.length);
  for (let k = 0; k < n - 1; k++) setCore(Q, k, signed(k), sigma[k]);
  const R = new LastPhase(n, ComplexVector.from([n > 0 ? signed(n - 1) : 1]).data);
  const values = chaseCores(Q, R).toArray();
  const order = ascendingOrder(Float64Array.from(values, ({ re, im }) => Math.atan2(im, re)));
  const length = complex.norm(n, R.firstRow, 0);
  const weights = Float64Array.from(values, (_, k) => (complex.abs(R.firstRow, k) / length) ** 2);
  return {
    values: ComplexVector.from(Array.from(order, (k) => phase(values[k]))),
    weights: selectEntries(weights, order),
  };
}
