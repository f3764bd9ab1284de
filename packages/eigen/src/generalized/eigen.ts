import { DenseMatrix } from "@favard/kernels";
import { abs, arithmeticOf, div, im, mul, neg, sub } from "@favard/kernels/internal-data";
import { normalizeVectors } from "../dense/eigen";
import { scaleColumn } from "../matrix/columns";
import { product } from "../matrix/product";
import { EPSILON, NEGLIGIBLE } from "../scaling";
import type { Pencil } from "./qz-iteration";
import { type GeneralizedSpectrum, opensPair, scaledForm, spectrumOf } from "./schur";

/** `beta[j] A xⱼ = alpha[j] B xⱼ` for each column `xⱼ` of `vectors`. */
export interface GeneralizedEigenDecomposition extends GeneralizedSpectrum {
  /** Columns of norm 1, each with its largest entry real and positive. */
  readonly vectors: DenseMatrix<"complex">;
}

/** The null vector of each `T(k, k) S − S(k, k) T`, by back substitution. */
function triangularVectors({ S, T }: Pencil): DenseMatrix<"complex"> {
  const n = S.rows;
  const arithmetic = arithmeticOf("complex");
  const X = DenseMatrix.zeros(n, n, "complex");
  for (let k = 0; k < n; k++) {
    const size = Math.max(abs(S.get(k, k)), abs(T.get(k, k)), NEGLIGIBLE);
    const [alpha, beta] = [S, T].map((A) => div(A.get(k, k), size));
    for (let j = k; j >= 0; j--) {
      const [first, second] = [mul(beta, S.get(j, j)), mul(alpha, T.get(j, j))];
      // A repeated eigenvalue is moved by a rounding error.
      const [gap, floor] = [sub(first, second), Math.max(EPSILON * abs(first), NEGLIGIBLE)];
      const x = j === k ? 1 : div(X.get(j, k), abs(gap) < floor ? floor : gap);
      X.set(j, k, x);
      arithmetic.axpy(j, neg(mul(x, beta)), S.data, j * n, X.data, k * n);
      arithmetic.axpy(j, mul(x, alpha), T.data, j * n, X.data, k * n);
      if (abs(x) > 2 ** 100) scaleColumn(X, k, 1 / abs(x));
    }
  }
  return X;
}

/**
 * The eigenvalues of `A x = λ B x`, for any two square matrices of one order. A singular `B` gives
 * infinite ones.
 *
 * @throws ConvergenceError if the QZ iteration reaches its limit.
 */
export function generalizedEigenvalues(A: DenseMatrix, B: DenseMatrix): GeneralizedSpectrum {
  return spectrumOf(scaledForm(A, B, "values"));
}

/**
 * The eigenvalues and right eigenvectors of `A x = λ B x`, for any two square matrices of one order.
 * Each pair is exact for matrices within a few rounding errors of these.
 *
 * @throws ConvergenceError if the QZ iteration reaches its limit.
 * @example
 * const { values, vectors } = generalizedEigen(A, B);
 */
export function generalizedEigen(A: DenseMatrix, B: DenseMatrix): GeneralizedEigenDecomposition {
  const scaled = scaledForm(A, B, "vectors");
  const { form, triangular } = scaled;
  const { S, T, Z } = triangular;
  const spectrum = spectrumOf(scaled);
  const vectors = product(Z as DenseMatrix<"complex">, triangularVectors(triangular));
  // The spectrum puts the upper value of a pair first, wherever the iteration left it.
  for (let k = 0; k < S.rows; k++) {
    if (!opensPair(form, k) || im(div(S.get(k, k), T.get(k, k))) >= 0) continue;
    const { data } = vectors.column(k);
    for (let i = 1; i < data.length; i += 2) data[i] = -data[i];
  }
  normalizeVectors({ values: spectrum.alpha, vectors }, form.S.field === "real");
  return { ...spectrum, vectors };
}
