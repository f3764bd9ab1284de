// The plans for a matrix that is not square.

import { sparseCholesky } from "@favard/direct";
import {
  denseLimit,
  type FactorPlan,
  normalMatrix,
  normalSteps,
  planQr,
} from "@favard/direct/internal";
import { type Operator, SparseMatrix } from "@favard/kernels";
import {
  addCsr,
  arithmeticOf,
  type Csr,
  diagonalCsr,
  estimateWidth,
  filterCsr,
  hypot,
  multiplyCsr,
  sparseOf,
  transposeCsr,
} from "@favard/kernels/internal-data";
import type { Built } from "../choose/plans";
import type { Stage } from "../inspect/stage";
import { COST } from "../predict/costs";
import { analysisWork, factorWork, guessFactor, productWork } from "../predict/work";
import { type Plan, plainPlan } from "../result";

/** A way to a least-squares solution. */
export interface FitPlan {
  readonly plan: Plan;
  /** The most steps that it is worth, if another plan follows. */
  readonly patience?: number;
  /** Whether it builds the factors of `AᴴA`. */
  readonly isNormal?: boolean;
  build(): Built | undefined;
}

/** An iteration is tried first if a factorisation would cost as much as so many of its steps. */
const WORTH_ITERATING = 400;
/** The work of such a step, in products. */
const STEP_PRODUCTS = 3;
/** QR takes about this many times the multiplications of Cholesky for `AᴴA`. */
const QR_FACTOR = 4;
/** With no more entries, QR is quick, and its greater accuracy comes for nothing. */
const SMALL = 20_000;
/** The share of its diagonal that is added to `AᴴA`, so that it is definite whatever the rank. */
const SHIFT = 1e-13;

/** LSQR gives the shortest solution of a wide system, and LSMR the least residual of a tall one. */
export function iterativePlan(
  A: Operator | Csr,
  preconditioner: string,
  build: () => Built | undefined,
  patience?: number,
): FitPlan {
  const method = A.rows < A.cols ? "lsqr" : "lsmr";
  const call = `${method}(A, b${preconditioner === "none" ? "" : ", { preconditioner: M }"})`;
  return { plan: plainPlan("iterative", method, preconditioner, call), build, patience };
}

function columnNorms({ cols, colIndices, data, field }: Csr): Float64Array {
  const arithmetic = arithmeticOf(field);
  const norms = new Float64Array(cols);
  for (let k = 0; k < colIndices.length; k++)
    norms[colIndices[k]] = hypot(norms[colIndices[k]], arithmetic.abs(data, k));
  return norms.map((size) => (1 / size < Infinity ? size : 1));
}

/** `R⁻¹` for the sparse rows of `A`. Each dense row that it leaves out costs LSMR about one more step. */
function normalFactor(A: Csr, isDense: (row: number) => boolean, maxMemory: number): Operator {
  const B = filterCsr(A, (i) => !isDense(i));
  const shift = diagonalCsr(
    columnNorms(A).map((size) => SHIFT * size * size),
    "real",
  );
  return sparseCholesky(sparseOf(addCsr(multiplyCsr(transposeCsr(B, true), B), shift)), {
    maxMemory,
  }).inverseFactor;
}

/** The plans for `A`, in the order in which to try them. `kept` holds the symbolic phase of QR once it is run. */
export function fitPlans(
  A: Csr,
  adjoint: Csr,
  stage: Stage,
  maxMemory: number,
  kept: { plan?: FactorPlan },
): FitPlan[] {
  const isWide = A.rows < A.cols;
  const [tall, short] = isWide ? [adjoint, A] : [A, adjoint];
  const nnz = A.colIndices.length;
  const isDense = (i: number): boolean =>
    tall.rowPointers[i + 1] - tall.rowPointers[i] > Math.max(denseLimit(tall.cols), 300);
  let denseRows = 0;
  for (let i = 0; i < tall.rows; i++) denseRows += Number(isDense(i));
  const hasFewDenseRows = denseRows > 0 && denseRows < tall.cols / 4;
  const qr: FitPlan = {
    plan: plainPlan("direct", "direct", "sparseQr", "sparseQr(A).solve(b)"),
    build() {
      kept.plan ??= planQr(stage.inputOf(A), { maxMemory });
      return kept.plan.factor(stage.inputOf(A));
    },
  };
  const plain = (patience?: number): FitPlan => iterativePlan(A, "none", () => undefined, patience);
  const mayBeNormal = !isWide && denseRows === 0 && nnz > SMALL;
  const width = hasFewDenseRows && isWide ? tall.cols : estimateWidth(short, tall);
  const size = guessFactor(tall.cols, nnz, width, mayBeNormal ? 1 : QR_FACTOR);
  const forming = mayBeNormal ? COST.normal * normalSteps(A) : 0;
  const work =
    forming +
    analysisWork({ rows: tall.cols, colIndices: A.colIndices }) +
    factorWork(size, A.field);
  const steps =
    work /
    (COST.step + STEP_PRODUCTS * productWork({ order: tall.rows, entries: nnz, field: A.field }));
  const patience = steps > WORTH_ITERATING ? Math.ceil(steps / 2) : undefined;
  if (isWide) return [...(patience ? [plain(patience)] : []), qr, plain()];
  const cholesky = iterativePlan(A, "sparseCholesky", () => normalFactor(A, isDense, maxMemory));
  const scaling = (): Built =>
    SparseMatrix.fromDiagonal(columnNorms(A).map((length) => 1 / length));
  const normal: FitPlan = {
    plan: plainPlan(
      "direct",
      "direct",
      "sparseCholesky",
      "sparseCholesky(A.adjoint().multiply(A)).solve(A.adjoint().multiply(b))",
    ),
    isNormal: true,
    build: () => sparseCholesky(sparseOf(normalMatrix(stage.inputOf(A))), { maxMemory }),
  };
  return [
    ...(patience && !hasFewDenseRows
      ? [iterativePlan(A, "column scaling", scaling, patience)]
      : []),
    ...(mayBeNormal ? [normal] : []),
    ...(hasFewDenseRows ? [cholesky, qr] : [qr, cholesky]),
    iterativePlan(A, "column scaling", scaling),
  ];
}
