import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { checkOptions, type OptionChecks } from "@favard/kernels/internal-checks";
import type { Csr } from "@favard/kernels/internal-data";
import { withLimits } from "@favard/kernels/internal-heap";
import { asSquare, type Input, withInput } from "../input/input";
import { type Built, checkFraction, type Preconditioner } from "../preconditioner";
import { analyze, type Factorization, factorOnce } from "../result/factorization";
import { eliminationChecks } from "../square/options";
import { planElimination, type SquarePlan } from "../square/plan";
import { transformChecks } from "../transform";
import { designLu, type SparseLuOptions } from "./design";

/** A complete or incomplete LU factorisation. */
export interface LuPreconditioner<F extends Field = Field> extends Preconditioner<F> {
  /** The pivots that were zero, or nearly so, and were replaced. */
  readonly replacedPivots: number;
}

/** What `sparseLu` would cost. Pivots that must be put off add to these figures. */
export interface LuAnalysis<F extends Field = Field> {
  /** The entries of the factors. */
  readonly nnz: number;
  /** The multiplications that computing them takes. */
  readonly multiplications: number;
  /** The bytes that `maxMemory` must allow. */
  readonly memory: number;
  /** An upper bound on the rank, from the pattern alone. Only the `"matching"` scaling finds it. */
  readonly structuralRank: number | undefined;
  /** Does the rest of `sparseLu`. The matrix must not have changed meanwhile. */
  factor(): Factorization<F>;
}

/** Checks for `SparseLuOptions`. */
function luChecks(): OptionChecks<SparseLuOptions> {
  return { ...transformChecks(), ...eliminationChecks(), pivotThreshold: checkFraction };
}

/** The plan of `sparseLu`. */
export function planLu(
  input: Input,
  options: SparseLuOptions,
): SquarePlan & Pick<LuAnalysis, "structuralRank"> {
  const design = designLu(input, { ...options });
  const { zeroPivots = "throw" } = options;
  return {
    structuralRank: design.structuralRank,
    ...planElimination(design, { ...options, zeroPivots }),
  };
}

/** The inverse of `A`, for the method `name`. */
export function invert(
  name: string,
  A: Csr,
  options: SparseLuOptions = {},
): Built<Pick<LuPreconditioner, "replacedPivots">> {
  try {
    const { nnz, layOut, replacedPivots } = withLimits(options, () =>
      withInput(A, (input) => planLu(input, options).compute(input, false)),
    );
    return { nnz, layOut, report: { replacedPivots } };
  } catch (error) {
    if (error instanceof Error) error.message = error.message.replace(/^sparseLu/, name);
    throw error;
  }
}

/**
 * The LU factorisation of a square sparse matrix, with threshold pivoting.
 *
 * @throws FactorizationError if `A` is singular, structurally or by a zero pivot.
 * @throws MemoryError if the factors would exceed `maxMemory`.
 * @example
 * const x = sparseLu(A).solve(b);
 * @see Duff and Reid, "The multifrontal solution of unsymmetric sets of linear equations" (1984)
 */
export function sparseLu<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: SparseLuOptions = {},
): Factorization<F> {
  checkOptions(options, luChecks());
  return factorOnce<F>(asSquare(A), options, (input) => planLu(input, options));
}

/**
 * The first half of `sparseLu`, which scales and orders the matrix, and tells what the second half
 * would cost.
 *
 * @example
 * const analysis = analyzeLu(A);
 * const M = analysis.memory < 1e9 ? analysis.factor() : ilut(A);
 */
export function analyzeLu<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: SparseLuOptions = {},
): LuAnalysis<F> {
  checkOptions(options, luChecks());
  const { plan, figures } = analyze<F, ReturnType<typeof planLu>>(asSquare(A), (input) =>
    planLu(input, options),
  );
  return { structuralRank: plan.structuralRank, ...figures };
}
