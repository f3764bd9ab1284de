import { DenseMatrix, type Field } from "@favard/kernels";
import { checkInteger } from "@favard/kernels/internal-checks";
import { arithmeticOf } from "@favard/kernels/internal-data";
import { checkSquareDense } from "../checks";
import { product } from "../matrix/product";
import { scaleBy, scaleToUnit, unscale } from "../scaling";

/** Terms of the Taylor series, whose remainder is below rounding for a matrix of size `RADIUS`. */
const TERMS = 20;
const RADIUS = 1.25;
/** The series is summed as a polynomial in this power (Paterson and Stockmeyer). */
const STRIDE = 4;
const MAX_ORDER = 100;

function inverseFactorial(k: number): number {
  let factorial = 1;
  for (let j = 2; j <= k; j++) factorial *= j;
  return 1 / factorial;
}

function addMultiple(Y: DenseMatrix, factor: number, X: DenseMatrix): void {
  arithmeticOf("real").axpy(X.data.length, factor, X.data, 0, Y.data, 0);
}

function oneNorm(A: DenseMatrix): number {
  const arithmetic = arithmeticOf(A.field);
  let most = 0;
  for (let j = 0; j < A.cols; j++) {
    let sum = 0;
    for (let i = 0; i < A.rows; i++) sum += arithmetic.abs(A.data, i + j * A.rows);
    most = Math.max(most, sum);
  }
  return most;
}

/** The powers 0 to `STRIDE` of `A / 2^halvings`, which is small enough for the series. */
function scaledPowers<F extends Field>(
  A: DenseMatrix<F>,
): { powers: DenseMatrix<F>[]; halvings: number } {
  const powers = [DenseMatrix.identity(A.rows, A.field), A.slice()];
  const exponent = Math.round(Math.log2(scaleToUnit(powers[1].data)));
  for (let k = 2; k <= STRIDE; k++) powers.push(product(powers[k - 1], powers[1]));
  // Norms of powers see through non-normality, which would cause needless squarings. The floor
  // stands for what may have underflowed in them.
  const size = Math.max(Math.log2(oneNorm(powers[3])) / 3, Math.log2(oneNorm(powers[4])) / 4, -200);
  const halvings = Math.max(0, Math.ceil(size + exponent - Math.log2(RADIUS)));
  for (let k = 1; k <= STRIDE; k++) scaleBy(powers[k].data, 2 ** (k * (exponent - halvings)));
  return { powers, halvings };
}

/**
 * The function `φₖ(A) = Σⱼ Aʲ / (j + k)!` of exponential integrators: `φ₀` is the exponential and
 * `φ₁(z) = (eᶻ − 1) / z`. `A` may be singular.
 *
 * @param order - `k`, from 0 to 100.
 * @throws ArgumentRangeError if the result overflows.
 * @see Skaflestad and Wright, The scaling and modified squaring method for matrix functions related
 * to the exponential (2009)
 */
export function matrixPhi<F extends Field>(A: DenseMatrix<F>, order = 1): DenseMatrix<F> {
  checkSquareDense("A", A);
  checkInteger("order", order, 0, MAX_ORDER);
  const { powers, halvings } = scaledPowers(A);
  let sum = DenseMatrix.zeros(A.rows, A.rows, A.field);
  for (let j = TERMS - 1; j >= 0; j--) {
    addMultiple(sum, inverseFactorial(j + order), powers[j % STRIDE]);
    if (j > 0 && j % STRIDE === 0) sum = product(sum, powers[STRIDE]);
  }
  let phis = [sum];
  for (let k = order - 1; k >= 0; k--) {
    phis.unshift(product(powers[1], phis[0]));
    addMultiple(phis[0], inverseFactorial(k), powers[0]);
  }
  for (let step = 0; step < halvings; step++) {
    phis = phis.map((phi, k, halves) => {
      const doubled = product(halves[0], phi);
      for (let j = 1; j <= k; j++) addMultiple(doubled, inverseFactorial(k - j), halves[j]);
      unscale("A", doubled.data, 2 ** -k);
      return doubled;
    });
  }
  return phis[order];
}

/**
 * The exponential of a square matrix, by scaling and squaring.
 *
 * @throws ArgumentRangeError if the result overflows.
 */
export function matrixExp<F extends Field>(A: DenseMatrix<F>): DenseMatrix<F> {
  return matrixPhi(A, 0);
}
