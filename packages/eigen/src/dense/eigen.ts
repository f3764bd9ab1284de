import { type ComplexVector, DenseMatrix, norm } from "@favard/kernels";
import { checkBoolean, checkOptions } from "@favard/kernels/internal-checks";
import { abs, arithmeticOf, conj, div, neg, phase, sub } from "@favard/kernels/internal-data";
import { checkSquareDense } from "../checks";
import { scaleColumn } from "../matrix/columns";
import { product } from "../matrix/product";
import { EPSILON, NEGLIGIBLE, scaleToUnit, unscale } from "../scaling";
import { type Balancing, balance } from "./balance";
import { schurValues, triangularForm } from "./blocks";
import { reduceToHessenberg } from "./hessenberg";
import { iterateToSchur } from "./qr-iteration";
import { schur } from "./schur";

/** Options of {@link eigenvalues} and {@link eigen}. */
export interface EigenOptions {
  /** Whether to {@link balance} the matrix first. Default: true. */
  readonly balance?: boolean;
}

/** `A vectors = vectors diag(values)`. */
export interface EigenDecomposition {
  /** In no particular order. A real matrix has its conjugate pairs side by side. */
  readonly values: ComplexVector;
  /** Columns of norm 1, each with its largest entry real and positive. */
  readonly vectors: DenseMatrix<"complex">;
}

/**
 * The eigenvalues of a real or complex square matrix, in no particular order.
 *
 * @throws ConvergenceError if the QR iteration reaches its limit.
 * @example
 * eigenvalues(DenseMatrix.fromRows([[0, -1], [1, 0]])); // i, −i
 */
export function eigenvalues(A: DenseMatrix, options: EigenOptions = {}): ComplexVector {
  checkSquareDense("A", A);
  checkOptions(options, { balance: checkBoolean });
  const H = options.balance === false ? A.slice() : balance(A).B;
  const scale = scaleToUnit(H.data);
  reduceToHessenberg(H);
  iterateToSchur(H);
  const values = schurValues(H);
  unscale("A", values.data, scale);
  return values;
}

/** The eigenvectors of a triangular matrix, by back substitution; `T` is rescaled. */
function triangularVectors(T: DenseMatrix<"complex">): DenseMatrix<"complex"> {
  const n = T.rows;
  const arithmetic = arithmeticOf("complex");
  const X = DenseMatrix.identity(n, "complex");
  scaleToUnit(T.data);
  for (let k = 0; k < n; k++) {
    const value = T.get(k, k);
    const floor = Math.max(EPSILON * abs(value), NEGLIGIBLE);
    arithmetic.axpy(k, -1, T.data, k * n, X.data, k * n);
    for (let j = k - 1; j >= 0; j--) {
      // A repeated eigenvalue is moved by a rounding error.
      const gap = sub(T.get(j, j), value);
      const x = div(X.get(j, k), abs(gap) < floor ? floor : gap);
      X.set(j, k, x);
      arithmetic.axpy(j, neg(x), T.data, j * n, X.data, k * n);
      if (abs(x) > 2 ** 100) scaleColumn(X, k, 1 / abs(x));
    }
  }
  return X;
}

/** Fixes length and phase, and restores the symmetry that the vectors of a real matrix have. */
export function normalizeVectors({ values, vectors }: EigenDecomposition, isReal: boolean): void {
  const arithmetic = arithmeticOf("complex");
  for (let k = 0; k < values.length; k++) {
    const { data } = vectors.column(k);
    const { im } = values.get(k);
    if (isReal && im < 0 && k > 0) {
      data.set(vectors.column(k - 1).data.map((part, i) => (i % 2 ? 0 - part : part)));
      continue;
    }
    let peak = 0;
    for (let i = 1; i < values.length; i++)
      if (arithmetic.abs(data, i) > arithmetic.abs(data, peak)) peak = i;
    scaleColumn(vectors, k, conj(phase(arithmetic.get(data, peak))));
    data[2 * peak + 1] = 0;
    if (isReal && im === 0) for (let i = 1; i < data.length; i += 2) data[i] = 0;
    arithmetic.divide(values.length, norm(data), data, 0);
  }
}

function decompose(A: DenseMatrix, balancing?: Balancing): EigenDecomposition {
  const form = schur(balancing?.B ?? A);
  const { Q, T } = triangularForm(form.Q, form.T);
  const vectors = product(Q, triangularVectors(T));
  if (balancing) {
    const { permutation, scales } = balancing;
    for (let k = 0; k < A.cols; k++) {
      const { data } = vectors.column(k);
      for (const [i, part] of data.slice().entries())
        data[2 * permutation[i >> 1] + (i & 1)] = part * scales[i >> 1];
    }
  }
  const decomposition = { values: form.values, vectors };
  normalizeVectors(decomposition, A.field === "real");
  return decomposition;
}

function hasSmallResiduals(A: DenseMatrix, { values, vectors }: EigenDecomposition): boolean {
  const n = A.rows;
  const B = A.toComplex();
  const scale = scaleToUnit(B.data);
  const bound = 4 * n * EPSILON * norm(B.data);
  const R = product(B, vectors);
  return values.toArray().every((value, k) => {
    arithmeticOf("complex").axpy(n, div(value, -scale), vectors.data, k * n, R.data, k * n);
    return norm(R.column(k)) <= bound;
  });
}

/**
 * The eigenvalues and right eigenvectors of a real or complex square matrix. Each pair has a
 * residual of the order of `ε ‖A‖`. A defective matrix gives nearly parallel vectors.
 *
 * @throws ConvergenceError if the QR iteration reaches its limit.
 */
export function eigen(A: DenseMatrix, options: EigenOptions = {}): EigenDecomposition {
  checkSquareDense("A", A);
  checkOptions(options, { balance: checkBoolean });
  if (options.balance === false) return decompose(A);
  const balancing = balance(A);
  const balanced = decompose(A, balancing);
  // Undoing a scaling can magnify the errors in the vectors.
  const isSound = balancing.scales.every((scale) => scale === 1) || hasSmallResiduals(A, balanced);
  return isSound ? balanced : decompose(A);
}
