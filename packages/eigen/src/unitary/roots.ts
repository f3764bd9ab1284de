import { ArgumentRangeError, ComplexVector, type Scalar, type VectorInput } from "@favard/kernels";
import {
  abs,
  asFiniteVector,
  conj,
  dataIn,
  div,
  mul,
  neg,
  sub,
} from "@favard/kernels/internal-data";
import { powerOfTwoNear, unscale } from "../scaling";
import { chaseCores, type TriangularFactor } from "./core-chasing";
import { cosine, fuse, setCore, sine, turnOver } from "./cores";

/** The core seen with its rows and columns in reverse order. */
function flip(core: Float64Array): void {
  core[1] = -core[1];
  core[2] = -core[2];
}

/**
 * The identity with another last column, bordered to order `n + 1` and held as `Cᴴ (B + e₁ yᴴ)`.
 * The sequences of cores `B` and `C` determine `y`, which is not stored.
 */
class UnitaryPlusRankOne implements TriangularFactor {
  readonly order: number;
  private readonly B: Float64Array;
  /** The cores of `Cᴴ`, flipped so that the same turnover serves. */
  private readonly F: Float64Array;

  constructor(column: readonly Scalar[]) {
    const n = column.length;
    this.order = n;
    this.B = new Float64Array(4 * n);
    this.F = new Float64Array(4 * n);
    let below = -1;
    for (let k = n - 1; k >= 0; k--) {
      below = setCore(this.B, k, conj(column[k]), -below);
      setCore(this.F, k, cosine(this.B, k), conj(sine(this.B, k)));
    }
    fuse(this.B, n - 1, cosine(this.B, n - 1), sine(this.B, n - 1), 0, 1);
  }

  // Below their first rows, C R and B agree.
  diagonal(k: number): Scalar {
    return div(sine(this.B, k), conj(sine(this.F, k)));
  }

  superdiagonal(k: number): Scalar {
    const entry = (cores: Float64Array): Scalar =>
      mul(conj(cosine(cores, k)), cosine(cores, k + 1));
    return div(sub(entry(this.B), mul(entry(this.F), this.diagonal(k + 1))), conj(sine(this.F, k)));
  }

  passThrough(k: number, bulge: Float64Array): void {
    turnOver(this.B, k, k + 1, bulge);
    flip(bulge);
    turnOver(this.F, k + 1, k, bulge);
    flip(bulge);
  }
}

/** `z · 2^exponent`, also where that power itself is out of range. */
function timesPowerOfTwo(z: Scalar, exponent: number): Scalar {
  const third = Math.trunc(exponent / 3);
  return abs(z) === 0 ? 0 : mul(mul(mul(z, 2 ** third), 2 ** third), 2 ** (exponent - 2 * third));
}

/** The roots of a polynomial whose first and last coefficients are not zero. */
function nonzeroRoots(a: readonly Scalar[]): Float64Array {
  const n = a.length - 1;
  // The variable is scaled so that the roots have a geometric mean near 1.
  const lead = Math.log2(powerOfTwoNear(abs(a[n])));
  const exponent = Math.max(-1022, Math.min(1023, Math.round((Math.log2(abs(a[0])) - lead) / n)));
  const leading = timesPowerOfTwo(a[n], -lead);
  const monic = a
    .slice(0, n)
    .map((entry, k) => div(timesPowerOfTwo(entry, (k - n) * exponent - lead), leading));
  if (!monic.every((entry) => abs(entry) < 2 ** 900) || abs(monic[0]) < 2 ** -900) {
    throw new ArgumentRangeError(
      "coefficients",
      "ratios within the range of doubles",
      "wider ones",
    );
  }
  const Q = new Float64Array(4 * (n - 1));
  for (let k = 0; k < n - 1; k++) setCore(Q, k, 0, 1);
  const R = new UnitaryPlusRankOne([...monic.slice(1).map(neg), mul(n % 2 ? -1 : 1, monic[0])]);
  return unscale("coefficients", chaseCores(Q, R).data, 2 ** exponent);
}

/**
 * The roots of `Σ coefficients[k] zᵏ`, in no particular order, in O(n²) time and O(n) memory. They
 * are exact for coefficients that differ by rounding errors in the largest, once `z` is scaled.
 * Real roots and conjugate pairs are so only to that accuracy.
 *
 * @param coefficients - From the constant term upwards. Zeros at the top are dropped.
 * @throws ConvergenceError if the QR iteration reaches its limit.
 * @example
 * polynomialRoots([6, -5, 1]); // 2 and 3
 */
export function polynomialRoots(coefficients: VectorInput): ComplexVector {
  const a = new ComplexVector(
    dataIn(asFiniteVector("coefficients", coefficients), "complex"),
  ).toArray();
  const zeros = a.findIndex((entry) => abs(entry) !== 0);
  const degree = a.findLastIndex((entry) => abs(entry) !== 0);
  if (degree < 0) throw new ArgumentRangeError("coefficients", "one that is not zero", "none");
  const roots = ComplexVector.zeros(degree);
  if (degree > zeros) roots.data.set(nonzeroRoots(a.slice(zeros, degree + 1)), 2 * zeros);
  return roots;
}
