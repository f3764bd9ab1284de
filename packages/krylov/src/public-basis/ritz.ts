import { eigen } from "@favard/eigen";
import { type ComplexVector, type DenseMatrix, type Field, norm } from "@favard/kernels";
import { abs, dataOf, mul } from "@favard/kernels/internal";

/** The approximate eigenpairs that a basis holds. */
export interface RitzPairs<Values = ComplexVector, F extends Field = "complex"> {
  values: Values;
  /** Columns of norm 1. */
  vectors: DenseMatrix<F>;
  /** `‖A x − λ x‖₂` for each pair, as the recurrence gives it. */
  residualNorms: Float64Array;
}

/** The Ritz pairs of `A V = V H`, given the eigenpairs of the square part of `H`. */
export function liftPairs<Values, F extends Field>(
  V: DenseMatrix,
  H: DenseMatrix,
  small: { values: Values; vectors: DenseMatrix },
): RitzPairs<Values, F> {
  const k = H.cols;
  const vectors = V.slice(0, V.rows, 0, k).multiply(small.vectors) as DenseMatrix<F>;
  const residualNorms = new Float64Array(k).map((_, j) => {
    const x = dataOf(vectors.column(j));
    const size = norm(x);
    for (let i = 0; i < x.length; i++) x[i] /= size;
    return abs(mul(H.get(k, k - 1), small.vectors.get(k - 1, j))) / size;
  });
  return { values: small.values, vectors, residualNorms };
}

/** The Ritz pairs of `A V = V H`. */
export function ritzPairs(V: DenseMatrix, H: DenseMatrix): RitzPairs {
  return liftPairs(V, H, eigen(H.slice(0, H.cols)));
}
