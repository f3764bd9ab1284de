// The object that every factorisation returns.
import {
  type CommonField,
  DenseMatrix,
  type Field,
  type FieldOf,
  type Scalar,
  type ScalarOf,
  type SparseMatrix,
  type VectorInput,
  type VectorOf,
} from "@favard/kernels";
import { checkSquare } from "@favard/kernels/internal-checks";
import { asCsr, type Csr, im, re, solverFor, wrap } from "@favard/kernels/internal-data";
import { type LayOut, tunedOperator } from "@favard/kernels/internal-spaces";
import type { Preconditioner } from "../preconditioner";
import { estimateOneNorm } from "./norm-estimate";
import type { Inertia } from "./pivots";

/** Solves for one right-hand side, or for each column of a matrix. */
export interface DirectSolve<F extends Field> {
  <V extends VectorInput>(b: V): VectorOf<CommonField<F, FieldOf<V>>>;
  <G extends Field>(B: DenseMatrix<G>): DenseMatrix<CommonField<F, G>>;
}

/**
 * A sparse matrix in factors. It answers for the matrix as that was when it was factored. As an
 * operator it is the inverse, so it also serves as a preconditioner.
 */
export interface Factorization<F extends Field = Field> extends Preconditioner<F> {
  /** `x` with `A x = b`. For QR it is the shortest `x` that minimises `‖b − A x‖₂`. */
  readonly solve: DirectSolve<F>;
  /** The same with `Aᴴ`. */
  readonly solveAdjoint: DirectSolve<F>;
  /** The pivots that were zero, or nearly so, and were replaced. */
  readonly replacedPivots: number;
  /** The signs of the eigenvalues, if the matrix was factored as a Hermitian one. */
  readonly inertia: Inertia | undefined;
  /** The numerical rank, if the factorisation is QR. */
  readonly rank: number | undefined;
  /**
   * A new factorisation of a matrix with the same stored pattern, which saves the ordering and the
   * analysis. This one stays valid.
   */
  refactor<G extends Field>(A: SparseMatrix<G> | DenseMatrix<G>): Factorization<G>;
  /** The determinant, as `sign · exp(logAbs)`. For a singular matrix they are 0 and `−Infinity`. */
  logDeterminant(): { logAbs: number; sign: ScalarOf<F> };
  /** An estimate of `‖A‖₁ ‖A⁻¹‖₁`, from a few solves. It is `Infinity` if `A` is singular. */
  conditionEstimate(): number;
}

/** What a method brings to its `Factorization`. */
export interface Parts {
  readonly name: string;
  /** The `performance.now()` at which the work began. */
  readonly start: number;
  readonly nnz: number;
  readonly oneNorm: number;
  readonly replacedPivots: number;
  readonly rank?: number;
  readonly layOut: LayOut;
  /** It may overwrite `B`. */
  solveColumns(B: DenseMatrix, adjoint: boolean): DenseMatrix;
  inertia(): Inertia | undefined;
  logDeterminant(): { logAbs: number; sign: Scalar };
  /** The rows and the columns of the pivots that were replaced. */
  zeroPivots(): { rows: number[]; columns: number[] };
  refactor(A: Csr): Factorization;
  /** Frees the factor now, and if asked its analysis too. */
  discard(withAnalysis: boolean): void;
}

const partsByObject = /* @__PURE__ */ new WeakMap<object, Parts>();

/** What lies behind `F`, if it is a factorisation of this copy of the package. */
export function partsOf(F: object): Parts | undefined {
  return partsByObject.get(F);
}

/** The public face of a factorisation of `A`, which does not keep `A`. */
export function publish<F extends Field>(
  { rows, cols, field, colIndices }: Csr,
  parts: Parts,
): Factorization<F> {
  const { name, nnz, replacedPivots, rank } = parts;
  const inverse = tunedOperator(
    { rows: cols, cols: rows, field: field as F },
    { layOut: parts.layOut },
  );
  const product =
    (adjoint: boolean) =>
    (x: Float64Array): Float64Array =>
      parts.solveColumns(DenseMatrix.fromColumns([wrap(x, field)]), adjoint).data;
  const members = {
    name,
    nnz,
    fill: nnz / Math.max(colIndices.length, 1),
    setupTime: performance.now() - parts.start,
    replacedPivots,
    rank,
    solve: solverFor({ rows, field }, (B) => parts.solveColumns(B, false)),
    solveAdjoint: solverFor({ rows: cols, field }, (B) => parts.solveColumns(B, true)),
    refactor: (A: unknown): Factorization => parts.refactor(asCsr("A", A)),
    logDeterminant(): { logAbs: number; sign: Scalar } {
      checkSquare("A", { rows, cols });
      const { logAbs, sign } = parts.logDeterminant();
      return { logAbs, sign: field === "real" ? re(sign) : { re: re(sign), im: im(sign) } };
    },
    conditionEstimate(): number {
      if (replacedPivots > 0 || (rank ?? rows) < Math.min(rows, cols)) return Infinity;
      if (rows === 0 || cols === 0) return 1;
      return parts.oneNorm * estimateOneNorm(rows, field, product(false), product(true));
    },
  };
  partsByObject.set(inverse, parts);
  const F: object = Object.assign(inverse, members);
  return Object.defineProperty(F, "inertia", { get: parts.inertia }) as Factorization<F>;
}
