import { matrixExp } from "@favard/eigen";
import { DenseMatrix, isFavardError, type Scalar } from "@favard/kernels";
import { arithmeticOf } from "@favard/kernels/internal-data";
import { entriesOf } from "../basis/small-matrices";

/** `φₚ(z H) e₁` and `φₚ₊₁(z H) e₁`, from one exponential; `undefined` if that overflows. */
export function phiColumns(H: DenseMatrix, z: Scalar, p: number): Scalar[][] | undefined {
  const m = H.rows;
  const bordered = DenseMatrix.zeros(m + p + 1, m + p + 1, H.field);
  for (let j = 0; j < m; j++)
    arithmeticOf(H.field).axpy(m, z, H.data, j * m, bordered.data, j * bordered.rows);
  for (let k = 0; k <= p; k++) bordered.set(k === 0 ? 0 : m + k - 1, m + k, 1);
  try {
    const E = matrixExp(bordered);
    return [p === 0 ? 0 : m + p - 1, m + p].map((j) => entriesOf(E.column(j)).slice(0, m));
  } catch (error) {
    if (isFavardError(error)) return undefined;
    throw error;
  }
}
