import { DenseMatrix, type Field, type SparseMatrix } from "@favard/kernels";
import { checkNonNegative, checkOptions, type OptionChecks } from "@favard/kernels/internal-checks";
import { asCsr, type Csr, dataOf, transposeCsr } from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import { adjointOf, type LayOut, VectorSpace } from "@favard/kernels/internal-spaces";
import { type Input, withInput } from "../input/input";
import { checkMemory, memoryOf } from "../numeric/factor";
import { type Factorization, publish } from "../numeric/factorization";
import {
  type FactorOptions,
  factorChecks,
  factorOnce,
  type Plan,
  refactor,
} from "../numeric/square";
import { oneNormOf } from "../scaling/equilibrate";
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

function applyToColumns(
  layOut: LayOut,
  B: DenseMatrix,
  rows: number,
  adjoint: boolean,
): DenseMatrix {
  const X = DenseMatrix.zeros(rows, B.cols, B.field);
  withArena((arena) => {
    const [domain, range] = [B.rows, rows].map((length) => new VectorSpace(arena, length, B.field));
    const apply = layOut(domain, range, adjoint);
    const [b, x] = [domain.vector(), range.vector()];
    for (let j = 0; j < B.cols; j++) {
      domain.view(b).set(dataOf(B.column(j)));
      apply(b, x);
      dataOf(X.column(j)).set(range.view(x));
    }
  });
  return X;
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
  const { rows, cols } = analyzed.A;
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

  function factor(input: Input, start = performance.now()): Factorization {
    checkMemory("sparseQr", analysis, demand, maxMemory);
    return finish(
      withTall(input, (tall) => factorQr(tall, analysis, groups, demand, negligible)),
      input.A,
      oneNormOf(input),
      start,
    );
  }

  function finish(factor: QrFactor, A: Csr, oneNorm: number, start: number): Factorization {
    const inverse = pseudoInverseOf(factor);
    const layOut = rows < cols ? adjointOf(inverse) : inverse;
    return publish(A, {
      name: "sparseQr",
      start,
      nnz,
      oneNorm,
      layOut,
      replacedPivots: 0,
      rank: factor.pivotRows.reduce((count, row) => count + Number(row >= 0), 0),
      solveColumns: (B, adjoint) => applyToColumns(layOut, B, adjoint ? rows : cols, adjoint),
      inertia: () => undefined,
      logDeterminant: () => logDeterminantOf(factor),
      zeroPivots: () => ({ rows: [], columns: [] }),
      refactor: (next) => refactor(plan, next, maxMemory),
      discard(withAnalysis) {
        factor.storage.discard();
        if (withAnalysis) analysis.discard();
      },
    });
  }

  const plan = {
    name: "sparseQr",
    analysis,
    nnz,
    multiplications: demand.multiplications,
    memory: memoryOf(analysis, demand),
    factor,
  };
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
