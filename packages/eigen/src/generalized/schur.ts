import { type CommonField, ComplexVector, DenseMatrix, type Field, qr } from "@favard/kernels";
import { abs, conj, mul, phase } from "@favard/kernels/internal-data";
import { checkPencil } from "../checks";
import { product } from "../matrix/product";
import { scaleToUnit, unscale } from "../scaling";
import { iterateToTriangular, type Pencil, reduceToHessenbergTriangular } from "./qz-iteration";

/** The eigenvalues `λ` of `A x = λ B x`, in no particular order. */
export interface GeneralizedSpectrum {
  /**
   * `alpha / beta`. Where `beta` is zero that is `Infinity`, or NaN if `alpha` is zero too. A real
   * problem has its conjugate pairs side by side, with that above the real axis first.
   */
  readonly values: ComplexVector;
  /** If it is at rounding level along with `beta`, then `A − λ B` is singular for every `λ`. */
  readonly alpha: ComplexVector;
  /** Not negative, and zero if it is below the rounding errors in `B`. */
  readonly beta: Float64Array;
}

/** `A = Q S Zᴴ` and `B = Q T Zᴴ`, with the eigenvalues in their order along the diagonal. */
export interface GeneralizedSchurForm<F extends Field = Field> extends GeneralizedSpectrum {
  /** Unitary. */
  readonly Q: DenseMatrix<F>;
  /** Unitary. */
  readonly Z: DenseMatrix<F>;
  /** Upper triangular; if real, with a block of order 2 for each conjugate pair. */
  readonly S: DenseMatrix<F>;
  /** Upper triangular. */
  readonly T: DenseMatrix<F>;
}

/** The Schur form of `(A / scales[0], B / scales[1])`, and the same made triangular, as complex. */
export interface ScaledForm {
  readonly form: Pencil;
  readonly triangular: Pencil;
  readonly scales: readonly number[];
}

/** Checks the arguments, and runs QZ with the bases that are `wanted`. */
export function scaledForm(
  A: DenseMatrix,
  B: DenseMatrix,
  wanted: "values" | "vectors" | "bases",
): ScaledForm {
  const pair = checkPencil(A, B);
  const scales = pair.map(({ data }) => scaleToUnit(data));
  const { Q, R: T } = qr(pair[1]);
  const S = product(Q.adjoint(), pair[0]);
  const Z = wanted === "values" ? undefined : DenseMatrix.identity(S.rows, S.field);
  const form = { S, T, Q: wanted === "bases" ? Q : undefined, Z };
  reduceToHessenbergTriangular(form);
  iterateToTriangular(form);
  const triangular = {
    S: S.toComplex(),
    T: T.toComplex(),
    Z: wanted === "vectors" ? Z?.toComplex() : undefined,
  };
  iterateToTriangular(triangular);
  return { form, triangular, scales };
}

/** Whether a real form has a block of order 2 at `k`. */
export function opensPair({ S }: Pencil, k: number): boolean {
  return k >= 0 && k + 1 < S.rows && abs(S.get(k + 1, k)) > 0;
}

/** The eigenvalues, of which the pairs of a real form are exact conjugates. */
export function spectrumOf({
  form,
  triangular: { S, T },
  scales,
}: ScaledForm): GeneralizedSpectrum {
  const [alpha, values] = [ComplexVector.zeros(S.rows), ComplexVector.zeros(S.rows)];
  const beta = new Float64Array(S.rows);
  for (let k = 0; k < S.rows; k++) {
    const source = opensPair(form, k - 1) ? k - 1 : k;
    alpha.set(k, mul(S.get(source, source), conj(phase(T.get(source, source)))));
    beta[k] = abs(T.get(source, source));
    if (source < k || opensPair(form, k))
      alpha.data[2 * k + 1] = (source < k ? -1 : 1) * Math.abs(alpha.data[2 * k + 1]);
    const parts = alpha.data.subarray(2 * k, 2 * k + 2);
    const infinite = [abs(alpha.get(k)) > 0 ? Infinity : NaN, 0];
    values.data.set(
      beta[k] > 0 ? parts.map((part) => 0 + ((part / beta[k]) * scales[0]) / scales[1]) : infinite,
      2 * k,
    );
  }
  unscale("A", alpha.data, scales[0]);
  return { values, alpha, beta: unscale("B", beta, scales[1]) };
}

/**
 * The generalised Schur form of two square matrices, by the QZ iteration. Either may be singular.
 * Real matrices have a real form.
 *
 * @throws ConvergenceError if the iteration reaches its limit.
 * @see Moler and Stewart, An algorithm for generalized matrix eigenvalue problems (1973)
 */
export function generalizedSchur<F extends Field, G extends Field>(
  A: DenseMatrix<F>,
  B: DenseMatrix<G>,
): GeneralizedSchurForm<CommonField<F, G>> {
  const scaled = scaledForm(A, B, "bases");
  const spectrum = spectrumOf(scaled);
  unscale("A", scaled.form.S.data, scaled.scales[0]);
  unscale("B", scaled.form.T.data, scaled.scales[1]);
  return { ...scaled.form, ...spectrum } as GeneralizedSchurForm<CommonField<F, G>>;
}
