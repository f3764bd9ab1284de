import {
  ArgumentRangeError,
  type CommonField,
  cholesky,
  type DenseMatrix,
  type Field,
  isFavardError,
} from "@favard/kernels";
import { substitute } from "@favard/kernels/internal-data";
import { checkPencil } from "../checks";
import { type HermitianEigenDecomposition, hermitianEigen, symmetrize } from "../dense/hermitian";
import { scaleBy, scaleToUnit, unscale } from "../scaling";

/** The lower triangular `L` of `B = L Lᴴ`. */
function factorOf(B: DenseMatrix): DenseMatrix {
  try {
    return cholesky(B).L;
  } catch (error) {
    if (!isFavardError(error)) throw error;
    const expected = "a positive definite matrix; generalizedEigen takes any other";
    throw new ArgumentRangeError("B", expected, "one with no Cholesky factor");
  }
}

/**
 * Solves `A x = λ B x`, for Hermitian `A` and Hermitian positive definite `B`. The values ascend,
 * and the vectors have `Xᴴ B X = I`. A value errs by a few roundings of `‖A‖₂ ‖B⁻¹‖₂`.
 *
 * @throws ArgumentRangeError if either is not Hermitian, or `B` is not positive definite.
 * @example
 * const { values, vectors } = generalizedHermitianEigen(stiffness, mass);
 */
export function generalizedHermitianEigen<F extends Field, G extends Field>(
  A: DenseMatrix<F>,
  B: DenseMatrix<G>,
): HermitianEigenDecomposition<CommonField<F, G>> {
  const [K, M] = checkPencil(A, B);
  const [scaleK, scaleM] = [scaleToUnit(K.data), scaleToUnit(M.data)];
  symmetrize("A", K);
  symmetrize("B", M);
  const L = factorOf(M);
  const C = substitute(L, "lower", substitute(L, "lower", K).adjoint());
  // Rounding in the two substitutions is not symmetric.
  const { data } = C.adjoint();
  for (let k = 0; k < data.length; k++) C.data[k] = (C.data[k] + data[k]) / 2;
  const { values, vectors } = hermitianEigen(C);
  scaleBy(substitute(L.adjoint(), "upper", vectors).data, 1 / Math.sqrt(scaleM));
  return {
    values: unscale("A", values, scaleK / scaleM),
    vectors: vectors as DenseMatrix<CommonField<F, G>>,
  };
}
