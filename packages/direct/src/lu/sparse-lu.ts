import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { checkOptions, type OptionChecks } from "@favard/kernels/internal-checks";
import { type Csr, isIdentity } from "@favard/kernels/internal-data";
import { asSquare, type Input, withInput } from "../input/input";
import { shapeOf } from "../numeric/eliminate";
import { type Factorization, type Parts, partsOf } from "../numeric/factorization";
import {
  type EliminationOptions,
  eliminationChecks,
  factorOnce,
  type Plan,
  planElimination,
  type RulesOf,
  refactor,
} from "../numeric/square";
import { asSquareCsr, type Built, checkFraction, type Preconditioner } from "../preconditioner";
import {
  balance,
  hasStrongDiagonal,
  noScaling,
  oneNormOf,
  type Scaling,
} from "../scaling/equilibrate";
import { type Matching, match } from "../scaling/matching";
import { analyzeSquare } from "../symbolic/analysis";
import { checkStructure, type TransformOptions, transformChecks } from "../transform";

/** The options of `sparseLu`. By default, `scaling` is `"matching"` and `zeroPivots` is `"throw"`. */
export interface SparseLuOptions extends EliminationOptions, Pick<TransformOptions, "scaling"> {
  /** A pivot is at least this share of the largest entry in its column. Default 0.01. */
  readonly pivotThreshold?: number;
}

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

/** Without replacement, any pivot with a finite inverse will do. */
const LEAST_PIVOT = { double: 2 ** -1020, single: 2 ** -120 };
/** Beside the norm of a matrix that is not scaled, a pivot this small holds only rounding errors. */
const LOST_PIVOT = 2 ** -44;
/** A diagonal that is this large after equilibration needs no matching, which would spoil a symmetric pattern. */
const STRONG_DIAGONAL = 0.1;

/** Checks for `SparseLuOptions`. */
function luChecks(): OptionChecks<SparseLuOptions> {
  return { ...transformChecks(), ...eliminationChecks(), pivotThreshold: checkFraction };
}

function scaleFirst(
  input: Input,
  scaling: SparseLuOptions["scaling"],
): Scaling & Partial<Matching> {
  if (scaling === "none") return noScaling(input.A.rows);
  if (
    scaling === "matching" &&
    !hasStrongDiagonal(input, noScaling(input.A.rows), Number.MIN_VALUE)
  )
    return match(input);
  const balanced = balance(input);
  if (scaling === "equilibrate") return balanced;
  return hasStrongDiagonal(input, balanced, STRONG_DIAGONAL)
    ? { structuralRank: input.A.rows, ...balanced }
    : match(input);
}

/** The plan of `sparseLu`. */
export function planLu(
  input: Input,
  options: SparseLuOptions,
): Plan & Pick<LuAnalysis, "structuralRank"> {
  const {
    scaling = "matching",
    pivotThreshold = 0.01,
    zeroPivots = "throw",
    precision = "double",
  } = options;
  const first = scaleFirst(input, scaling);
  const { rowOrder, unmatchedRows, structuralRank } = first;
  const matching = rowOrder && !isIdentity(rowOrder) ? rowOrder : undefined;
  let isFactored = false;
  const rulesOf: RulesOf = (matrix) => {
    const isFirst = !isFactored;
    if (rowOrder && zeroPivots === "throw" && isFirst)
      checkStructure("sparseLu", { rowOrder, unmatchedRows });
    // New values keep the order of the rows, and start from the old scales.
    isFactored = true;
    const { rowScales, colScales } =
      isFirst || scaling === "none" ? first : balance(matrix, false, first);
    let negligible = zeroPivots === "throw" ? LEAST_PIVOT[precision] : undefined;
    if (scaling === "none") negligible ??= LOST_PIVOT * oneNormOf(matrix);
    return {
      rowScales,
      colScales,
      matching,
      negligible,
      isHermitian: false,
      threshold: pivotThreshold,
    };
  };
  const analysis = analyzeSquare(input, options.ordering, matching);
  return {
    structuralRank,
    ...planElimination("sparseLu", shapeOf(input), analysis, { ...options, zeroPivots }, rulesOf),
  };
}

/** The inverse of `A`, for the method `name`. */
export function invert(
  name: string,
  A: Csr,
  options: SparseLuOptions = {},
): Built<Pick<LuPreconditioner, "replacedPivots">> {
  try {
    const { nnz, layOut, replacedPivots } = partsOf(
      factorOnce(A, options, (input) => planLu(input, options)),
    ) as Parts;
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
  const csr = asSquareCsr(A);
  const { maxMemory } = options;
  const plan = withInput(csr, (input) => planLu(input, options));
  const { nnz, multiplications, memory, structuralRank } = plan;
  return {
    nnz,
    multiplications,
    memory,
    structuralRank,
    factor: () => refactor(plan, csr, maxMemory) as Factorization<F>,
  };
}
