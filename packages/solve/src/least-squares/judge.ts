// When a least-squares answer is right. Rows carry the caller's weights and may not be rescaled, so
// each of the normal equations is judged against its own terms.
import { norm, type Vector } from "@favard/kernels";
import {
  arithmeticOf,
  type Csr,
  dataIn,
  dataOf,
  fieldOf,
  transposeCsr,
  wrap,
} from "@favard/kernels/internal-data";
import type { LeastSquaresReport } from "@favard/krylov";
import type { Stage } from "../inspect/stage";
import { largestOf, zeros } from "../inspect/vectors";
import { measureResidual, type Residual } from "../verify/residual";

/** A least-squares answer, and how it stands. */
export interface Fit extends Residual, LeastSquaresReport {
  readonly x: Vector;
  /** The largest share of its own terms by which a normal equation fails. */
  readonly imbalance: number;
}

/** An unknown that is smaller than this share of the largest need not be accurate by itself. */
const MINOR = 1e-4;
const FLOOR = 16 * Number.EPSILON;

/** Judges answers to least-squares problems with one matrix. */
export class FitJudge {
  readonly adjoint: Csr;

  constructor(
    private readonly A: Csr,
    private readonly stage: Stage,
  ) {
    this.adjoint = transposeCsr(A, true);
  }

  /** How `x` stands. With `allowsFloor`, what rounding cannot improve counts as met. */
  measure(x: Vector, b: Vector, rtol: number, allowsFloor: boolean): Fit {
    const { A, stage } = this;
    const field = fieldOf(b);
    const arithmetic = arithmeticOf(field);
    const residual = measureResidual(stage.inputOf(A), x, b);
    const adjoint = stage.inputOf(this.adjoint);
    const slope = measureResidual(adjoint, residual.r, zeros(A.cols, field)).r;
    const minor = MINOR * largestOf(x);
    const lifted = new Float64Array(A.cols).map((_, j) => arithmetic.abs(dataOf(x), j) + minor);
    const sizes = zeros(A.rows, field);
    const { terms } = measureResidual(stage.inputOf(A), wrap(dataIn(lifted, field), field), b);
    for (let i = 0; i < A.rows; i++) arithmetic.set(dataOf(sizes), i, terms[i]);
    const bounds = measureResidual(adjoint, sizes, zeros(A.cols, field)).terms;
    const imbalance = bounds.reduce(
      (most, bound, j) => Math.max(most, arithmetic.abs(dataOf(slope), j) / bound || 0),
      0,
    );
    const isSolved = Math.max(residual.given.relative, residual.balanced.relative) <= rtol;
    const isFitted = imbalance <= Math.max(rtol, allowsFloor ? FLOOR : 0);
    const criterion = isSolved ? "residual" : isFitted ? "normal-equations" : undefined;
    return { ...residual, x, imbalance, criterion, normalResidualNorm: norm(slope) };
  }
}
