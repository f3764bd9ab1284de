// When a least-squares answer is right. Rows carry the caller's weights and may not be rescaled, so
// each of the normal equations is judged against its own terms.
import { adjointMatrix } from "@favard/direct/internal";
import { norm, type Vector } from "@favard/kernels";
import {
  arithmeticOf,
  type Csr,
  dataIn,
  dataOf,
  fieldOf,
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
  /** `−Aᴴ r`, and the terms against which each of its entries is judged. */
  readonly slope: Vector;
  readonly bounds: Float64Array;
}

/** An unknown that is smaller than this share of the largest need not be accurate by itself. */
const MINOR = 1e-4;
const FLOOR = 16 * Number.EPSILON;

/** The moduli of the entries of `x`, each plus `added`, in the field of `x`. */
function moduliOf(x: Vector, added: number): Vector {
  const { abs, width } = arithmeticOf(fieldOf(x));
  const [data, moduli] = [dataOf(x), new Float64Array(width * x.length)];
  for (let j = 0; j < x.length; j++) moduli[width * j] = abs(data, j) + added;
  return wrap(moduli, fieldOf(x));
}

/** The largest ratio of an entry of `v` to its bound. */
function largestShare(v: Vector, bounds: Float64Array): number {
  const [{ abs }, data] = [arithmeticOf(fieldOf(v)), dataOf(v)];
  let most = 0;
  for (let j = 0; j < bounds.length; j++) most = Math.max(most, abs(data, j) / bounds[j] || 0);
  return most;
}

/** Judges answers to least-squares problems with one matrix. */
export class FitJudge {
  readonly adjoint: Csr;

  constructor(
    private readonly A: Csr,
    private readonly stage: Stage,
  ) {
    this.adjoint = adjointMatrix(stage.inputOf(A));
  }

  /** How `x` stands. With `allowsFloor`, what rounding cannot improve counts as met. */
  measure(x: Vector, b: Vector, rtol: number, allowsFloor: boolean): Fit {
    const { A, stage } = this;
    const field = fieldOf(b);
    const residual = measureResidual(stage.inputOf(A), x, b);
    const adjoint = stage.inputOf(this.adjoint);
    const slope = measureResidual(adjoint, residual.r, zeros(A.cols, field)).r;
    const minor = MINOR * largestOf(x);
    const { terms } = measureResidual(stage.inputOf(A), moduliOf(x, minor), b);
    const bounds = measureResidual(
      adjoint,
      wrap(dataIn(terms, field), field),
      zeros(A.cols, field),
    ).terms;
    const imbalance = largestShare(slope, bounds);
    const isSolved = Math.max(residual.given.relative, residual.balanced.relative) <= rtol;
    const isFitted = imbalance <= Math.max(rtol, allowsFloor ? FLOOR : 0);
    const criterion = isSolved ? "residual" : isFitted ? "normal-equations" : undefined;
    return { ...residual, x, imbalance, slope, bounds, criterion, normalResidualNorm: norm(slope) };
  }
}
