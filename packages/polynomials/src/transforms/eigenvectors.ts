import { factoredTridiagonalEigen, tridiagonalEigen } from "@favard/eigen";
import type { DenseMatrix } from "@favard/kernels";
import { checkChoice } from "@favard/kernels/internal-checks";
import { randomAt } from "@favard/kernels/internal-data";
import { projections, type Spectrum } from "../quadrature/twisted";
import type { JacobiMatrix } from "../recurrence/forms";

/** Options of the plans that stand on the eigenvectors of a Jacobi matrix. */
export interface PlanOptions {
  /**
   * `"dense"` stores the eigenvectors, for O(n²) operations a use. `"fast"` keeps them factored,
   * for O(n log n) in set-up, use and memory. Default: `"auto"`, the quicker for the size.
   */
  readonly method?: "auto" | "dense" | "fast";
}

/** The orthogonal matrix `U` with entries `√wⱼ pₖ(xⱼ)`, for the orthonormal polynomials. */
export interface Eigenvectors extends Spectrum {
  readonly lastComponents: Float64Array;
  readonly method: "dense" | "fast";
  /** `Uᵀ c` */
  toValues(c: Float64Array): Float64Array;
  /** `U v` */
  toCoefficients(v: Float64Array): Float64Array;
}

/** Up to this order a dense product is the quicker. */
const DENSE_UP_TO = 400;
/** An eigenvector that is below this at both ends may have been given either sign. */
const RELIABLE = 2 ** -40;

/** Throws unless `value` names a way to hold the eigenvectors. */
export function checkTransformMethod(name: string, value: unknown): void {
  checkChoice(name, value, ["auto", "dense", "fast"]);
}

/** The products with a stored matrix. */
export function denseProducts(
  U: DenseMatrix<"real">,
): Pick<Eigenvectors, "toValues" | "toCoefficients"> {
  function toValues(c: Float64Array): Float64Array {
    const v = new Float64Array(U.cols);
    U.applyAdjoint(c, v);
    return v;
  }
  return { toValues, toCoefficients: (v) => U.multiply(v) };
}

/** The eigenvectors of `matrix`, with positive first entries unless negligible at both ends. */
export function eigenvectorsOf(
  { diagonal, offDiagonal }: JacobiMatrix,
  method: PlanOptions["method"] = "auto",
): Eigenvectors {
  const n = diagonal.length;
  if (method === "fast" || (method === "auto" && n > DENSE_UP_TO)) {
    const { vectors, ...spectrum } = factoredTridiagonalEigen(diagonal, offDiagonal);
    return {
      ...spectrum,
      method: "fast",
      toValues: (c) => vectors.multiplyAdjoint(c),
      toCoefficients: (v) => vectors.multiply(v),
    };
  }
  const { values, vectors } = tridiagonalEigen(diagonal, offDiagonal, { vectors: true });
  const row = (i: number): Float64Array => values.map((_, j) => vectors.data[i + j * n]);
  return {
    values,
    firstComponents: row(0),
    lastComponents: row(n - 1),
    method: "dense",
    ...denseProducts(vectors),
  };
}

/**
 * The signs that make every first entry positive, however small. A vector that is negligible at both
 * ends, as those of discrete measures are, is compared with one from the recurrence.
 */
export function orientations(matrix: JacobiMatrix, U: Eigenvectors): Float64Array {
  const { values, firstComponents, lastComponents } = U;
  const signs = values.map(() => 1);
  const doubtful = Array.from(values.keys()).filter(
    (j) => Math.max(Math.abs(firstComponents[j]), Math.abs(lastComponents[j])) < RELIABLE,
  );
  if (doubtful.length === 0) return signs;
  const probe = values.map((_, k) => randomAt(0, k) - 0.5);
  const [found, project] = [U.toValues(probe), projections(matrix, values, probe)];
  for (const j of doubtful) if (found[j] * project(j) < 0) signs[j] = -1;
  return signs;
}
