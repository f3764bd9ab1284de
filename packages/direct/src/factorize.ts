import {
  type DenseMatrix,
  FactorizationError,
  type Field,
  type SparseMatrix,
} from "@favard/kernels";
import { checkOptions } from "@favard/kernels/internal-checks";
import { asCsr, traitsOf } from "@favard/kernels/internal-data";
import { planCholesky } from "./cholesky/sparse-cholesky";
import { type Input, withInput } from "./input/input";
import { planLdl } from "./ldl/sparse-ldl";
import { planLu } from "./lu/sparse-lu";
import { type Factorization, type Parts, partsOf } from "./numeric/factorization";
import {
  type EliminationOptions,
  eliminationChecks,
  factorOnce,
  type Plan,
  refactor,
} from "./numeric/square";
import { planQr } from "./qr/sparse-qr";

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
  if (input.A.rows !== input.A.cols) return previous ?? planQr(input, options);
  const { isHermitian, isSymmetric } = input.traits.mirroring;
  const wasLu = previous?.name === "sparseLu";
  if (previous && wasLu) return previous;
  if (!isHermitian && !isSymmetric) return planLu(input, options);
  const mayBeDefinite = isHermitian && input.traits.diagonal.positive === input.A.rows;
  return (mayBeDefinite ? planCholesky : planLdl)(input, options, previous?.analysis);
}

/** `first`, made to turn to LDLᵀ if Cholesky fails, and to choose again for new values. */
function adaptive(first: Plan, options: FactorizeOptions): Plan {
  let isUsed = false;
  function factor(input: Input, start?: number): Factorization {
    const chosen = isUsed ? choose(input, options, first) : first;
    isUsed = true;
    let F: Factorization;
    try {
      F = chosen.factor(input, start);
    } catch (error) {
      if (chosen.name !== "sparseCholesky" || !(error instanceof FactorizationError)) throw error;
      F = planLdl(input, options, chosen.analysis).factor(input, start);
    }
    (partsOf(F) as Parts).refactor = (A) => refactor(plan, A, options.maxMemory);
    return F;
  }
  const plan = { ...first, factor };
  return plan;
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
  const csr = asCsr("A", A);
  const { maxMemory } = options;
  const plan = withInput(csr, (input) => planFactorization(input, options));
  const { name, nnz, multiplications, memory } = plan;
  return {
    name,
    nnz,
    multiplications,
    memory,
    factor: () => refactor(plan, csr, maxMemory) as Factorization<F>,
  };
}
