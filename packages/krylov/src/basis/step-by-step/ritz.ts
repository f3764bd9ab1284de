import { eigen } from "@favard/eigen";
import {
  type ComplexVector,
  type DenseMatrix,
  type Field,
  norm,
  type Scalar,
} from "@favard/kernels";
import { abs, arithmeticOf, dataOf, mul } from "@favard/kernels/internal-data";

/** The approximate eigenpairs that a basis holds. */
export interface RitzPairs<Values = ComplexVector, F extends Field = "complex"> {
  values: Values;
  /** Columns of norm 1. */
  vectors: DenseMatrix<F>;
  /** `‖A x − λ x‖₂` for each pair, as the recurrence gives it. */
  residualNorms: Float64Array;
}

/** Scales column `j` to norm 1, and returns the norm that it had. */
function normalizeColumn(vectors: DenseMatrix, j: number): number {
  const x = dataOf(vectors.column(j));
  const size = norm(x);
  for (let i = 0; i < x.length; i++) x[i] /= size;
  return size;
}

/** The Ritz pairs of `A V = V H`, given the eigenpairs of the square part of `H`. */
export function liftPairs<Values, F extends Field>(
  V: DenseMatrix,
  H: DenseMatrix,
  small: { values: Values; vectors: DenseMatrix },
): RitzPairs<Values, F> {
  const k = H.cols;
  const vectors = V.slice(0, V.rows, 0, k).multiply(small.vectors) as DenseMatrix<F>;
  const residualNorms = new Float64Array(k).map(
    (_, j) => abs(mul(H.get(k, k - 1), small.vectors.get(k - 1, j))) / normalizeColumn(vectors, j),
  );
  return { values: small.values, vectors, residualNorms };
}

/** The Ritz pairs of `A V = V H`. */
export function ritzPairs(V: DenseMatrix, H: DenseMatrix): RitzPairs {
  return liftPairs(V, H, eigen(H.slice(0, H.cols)));
}

/** The pairs of `Σ (sign λ)ᵏ Aₖ x = 0` whose `small` vectors are coordinates in `V`, given each `Aₖ V`. */
export function pairsInSubspace(
  V: DenseMatrix,
  small: { values: ComplexVector; vectors: DenseMatrix },
  terms: readonly DenseMatrix[],
  sign = 1,
): RitzPairs {
  const vectors = V.multiply(small.vectors) as DenseMatrix<"complex">;
  const images = terms.map((term) => term.multiply(small.vectors));
  const { axpy } = arithmeticOf("complex");
  const residualNorms = Float64Array.from(small.values.toArray(), (value, j) => {
    const residual = new Float64Array(2 * V.rows);
    let power: Scalar = 1;
    for (const image of images) {
      axpy(V.rows, power, dataOf(image.column(j)), 0, residual, 0);
      power = mul(power, mul(sign, value));
    }
    return norm(residual) / normalizeColumn(vectors, j);
  });
  return { values: small.values, vectors, residualNorms };
}
