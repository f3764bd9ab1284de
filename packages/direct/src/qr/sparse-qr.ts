import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { checkNonNegative, checkOptions, type OptionChecks } from "@favard/kernels/internal-checks";
import { asCsr, transposeCsr } from "@favard/kernels/internal-data";
import { adjointOf } from "@favard/kernels/internal-spaces";
import { type Input, withInput } from "../input/input";
import { checkMemory, memoryOf } from "../numeric/factor";
import { asPlan, type Factorization, factorOnce, type Plan } from "../result/factorization";
import { applyToColumns, type Parts } from "../result/parts";
import { type FactorOptions, factorChecks } from "../square/options";
import { factorQr, logDeterminantOf, pseudoInverseOf, type QrFactor } from "./numeric";
import { analyzeColumns, demandOfQr, groupRows } from "./symbolic";

/** The options of `sparseQr`. The `ordering` is that of the columns, or of the rows if there are fewer. */
export interface SparseQrOptions extends FactorOptions {
  /**
   * A column counts as a combination of those before it if it differs from one by at most about
   * this share of its length. Default: `20 (rows + cols)` units of rounding.
   */
  readonly rankTolerance?: number;
}

/** A QR factorisation. As an operator it is the pseudo-inverse. */
export interface SparseQr<F extends Field = Field> extends Factorization<F> {
  readonly rank: number;
  refactor<G extends Field>(A: SparseMatrix<G> | DenseMatrix<G>): SparseQr<G>;
}

/** Checks for `SparseQrOptions`. */
function qrChecks(): OptionChecks<SparseQrOptions> {
  return { ...factorChecks(), rankTolerance: checkNonNegative };
}

/** Runs `work` on the matrix that is factored: `A`, or `Aᴴ` if `A` is wide. */
function withTall<T>(input: Input, work: (tall: Input) => T): T {
  return input.A.rows < input.A.cols ? withInput(transposeCsr(input.A, true), work) : work(input);
}

/** The plan of `sparseQr`. */
export function planQr(
  analyzed: Input,
  { ordering, maxMemory, rankTolerance }: SparseQrOptions,
): Plan {
  const { rows, cols, field } = analyzed.A;
  const negligible = rankTolerance ?? 20 * (rows + cols) * Number.EPSILON;
  const [analysis, groups, demand] = withTall(analyzed, (tall) => {
    const found = analyzeColumns(tall, ordering, analyzed);
    checkMemory(
      "sparseQr",
      found,
      { stored: tall.size * found.cost.entries, work: 0, other: 0, multiplications: 0 },
      maxMemory,
    );
    const grouped = groupRows(tall.A, found);
    return [found, grouped, demandOfQr(tall, found, grouped)] as const;
  });
  const nnz = analysis.cost.entries + demand.reflected;

  function compute(input: Input): Parts {
    checkMemory("sparseQr", analysis, demand, maxMemory);
    return finish(withTall(input, (tall) => factorQr(tall, analysis, groups, demand, negligible)));
  }

  function finish(factor: QrFactor): Parts {
    const inverse = pseudoInverseOf(factor);
    const layOut = rows < cols ? adjointOf(inverse) : inverse;
    return {
      name: "sparseQr",
      nnz,
      layOut,
      replacedPivots: 0,
      rank: factor.pivotRows.reduce((count, row) => count + Number(row >= 0), 0),
      solveColumns: (B, adjoint) => applyToColumns(layOut, B, adjoint ? rows : cols, adjoint),
      inertia: () => undefined,
      logDeterminant: () => logDeterminantOf(factor),
      zeroPivots: () => ({ rows: [], columns: [] }),
      discard: () => factor.storage.discard(),
    };
  }

  const plan: Plan = asPlan({
    name: "sparseQr",
    analysis,
    nnz,
    multiplications: demand.multiplications,
    memory: memoryOf(analysis, demand),
    maxMemory,
    compute,
    renew: (input: Input): Plan =>
      analysis.isFor(input) && input.A.field === field
        ? plan
        : planQr(input, { ordering, maxMemory, rankTolerance }),
  });
  return plan;
}

/**
 * The QR factorisation of a sparse matrix of any shape and rank. Its `solve(b)` gives the shortest
 * `x` that minimises `‖b − A x‖₂`. A dense row makes `R` dense; `solve` of `@favard/solve` avoids that.
 *
 * @throws MemoryError if the factors would exceed `maxMemory`.
 * @example
 * const F = sparseQr(A);
 * const x = F.solve(b); // F.rank says how many columns were independent
 * @see Davis, "Multifrontal multithreaded rank-revealing sparse QR factorization" (2011)
 */
export function sparseQr<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: SparseQrOptions = {},
): SparseQr<F> {
  checkOptions(options, qrChecks());
  return factorOnce<F>(asCsr("A", A), options, (input) => planQr(input, options)) as SparseQr<F>;
}
