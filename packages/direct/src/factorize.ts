import {
  type DenseMatrix,
  FactorizationError,
  type Field,
  type SparseMatrix,
} from "@favard/kernels";
import { checkOptions } from "@favard/kernels/internal-checks";
import { traitsOf } from "@favard/kernels/internal-data";
import { planCholesky } from "./cholesky/sparse-cholesky";
import type { Input } from "./input/input";
import { planLdl } from "./ldl/sparse-ldl";
import { planLu } from "./lu/sparse-lu";
import { planQr } from "./qr/sparse-qr";
import { analyze, asPlan, type Factorization, factorOnce, type Plan } from "./result/factorization";
import type { Parts } from "./result/parts";
import { type EliminationOptions, eliminationChecks } from "./square/options";

/** The options of `factorize`. `zeroPivots` and `precision` have no effect on QR. */
export type FactorizeOptions = EliminationOptions;

/** What `factorize` would cost. Pivots that must be put off add to these figures. */
export interface FactorizationAnalysis<F extends Field = Field> {
  /** The function that it would try first, such as `"sparseCholesky"`. */
  readonly name: string;
  /** The entries of the factors. */
  readonly nnz: number;
  /** The multiplications that computing them takes. */
  readonly multiplications: number;
  /** The bytes that `maxMemory` must allow. */
  readonly memory: number;
  /** Does the rest of `factorize`. */
  factor(): Factorization<F>;
}

/** The plan for the values of `input`, which reuses `previous` where its analysis serves. */
function choose(input: Input, options: FactorizeOptions, previous?: Plan): Plan {
  if (previous?.name === "sparseQr" || previous?.name === "sparseLu") return previous.renew(input);
  if (input.A.rows !== input.A.cols) return planQr(input, options);
  const { isHermitian, isSymmetric } = input.traits.mirroring;
  if (!isHermitian && !isSymmetric) return planLu(input, options);
  const mayBeDefinite = isHermitian && input.traits.diagonal.positive === input.A.rows;
  return (mayBeDefinite ? planCholesky : planLdl)(input, options, previous?.analysis);
}

/** `first`, made to turn to LDLᵀ if Cholesky fails, and to choose again for new values. */
function adaptive(first: Plan, options: FactorizeOptions): Plan {
  function compute(input: Input, isLooping: boolean, isWary?: boolean): Parts {
    try {
      return first.compute(input, isLooping, isWary);
    } catch (error) {
      if (first.name !== "sparseCholesky" || !(error instanceof FactorizationError)) throw error;
      return planLdl(input, options, first.analysis).compute(input, isLooping, isWary);
    }
  }
  return asPlan({
    ...first,
    compute,
    renew: (input: Input) => adaptive(choose(input, options, first), options),
  });
}

/** The plan of `factorize`. */
export function planFactorization(input: Input, options: FactorizeOptions): Plan {
  return adaptive(choose(input, options), { ...options });
}

/**
 * Factors a sparse matrix by the cheapest method that suits it: Cholesky if it is Hermitian and
 * positive definite, LDLᵀ if it is Hermitian or symmetric, LU if it is square, and otherwise QR.
 * The result's `name` says which.
 *
 * @throws FactorizationError if `A` needs LU and is singular.
 * @throws MemoryError if the factors would exceed `maxMemory`.
 * @example
 * const F = factorize(A);
 * for (const b of loads) console.log(F.solve(b));
 */
export function factorize<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: FactorizeOptions = {},
): Factorization<F> {
  checkOptions(options, eliminationChecks());
  return factorOnce<F>(traitsOf("A", A), options, (input) => planFactorization(input, options));
}

/**
 * The first half of `factorize`, which orders the matrix and tells what the second half would cost.
 *
 * @example
 * const analysis = analyzeFactorization(A);
 * if (analysis.memory < 1e9) analysis.factor().solve(b);
 */
export function analyzeFactorization<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: FactorizeOptions = {},
): FactorizationAnalysis<F> {
  checkOptions(options, eliminationChecks());
  const { plan, figures } = analyze<F, Plan>(traitsOf("A", A), (input) =>
    planFactorization(input, options),
  );
  return { name: plan.name, ...figures };
}
