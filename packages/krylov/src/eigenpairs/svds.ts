import { ArgumentRangeError, type DenseMatrix, type Field, type Operator } from "@favard/kernels";
import {
  checkBoolean,
  checkInteger,
  checkOperator,
  checkOptions,
} from "@favard/kernels/internal-checks";
import { hypot, re } from "@favard/kernels/internal-data";
import { type Arena, withArena } from "@favard/kernels/internal-heap";
import type { Vec } from "@favard/kernels/internal-spaces";
import { gatherColumns } from "../basis/orthogonalization/gather";
import { Monitor } from "../driver/monitor";
import { agreeOnField, together } from "../driver/processes";
import { RectangularSystem } from "../driver/rectangular-system";
import type { Status } from "../driver/result";
import { findInvariantSubspace } from "./iterate";
import { type EigsOptions, searchChecks } from "./options";
import { type TallMatrix, ThickGolubKahan } from "./thick-golub-kahan";

/** The options of `svds`. */
export interface SvdsOptions
  extends Pick<
    EigsOptions,
    "restart" | "seed" | "searchForCopies" | "maxIterations" | "timeLimit" | "onIteration"
  > {
  /** How many triplets. Default 6, or the shorter side of `A` if that is less. */
  readonly count?: number;
  /** Converged means that each residual is at most `rtol ‖A‖₂`; the aim is `rtol σ`. Default 1e-10. */
  readonly rtol?: number;
}

/** The leading singular triplets: `A right = left diag(values)`. There are none if `A` gave NaN. */
export interface SvdsResult<F extends Field = Field> {
  /** Descending. */
  values: Float64Array;
  /** Orthonormal columns, with the rows of `A`. */
  left: DenseMatrix<F>;
  /** Orthonormal columns, with a row for each column of `A`. */
  right: DenseMatrix<F>;
  /** Other names for `left` and `right`. */
  U: DenseMatrix<F>;
  V: DenseMatrix<F>;
  /** `√(‖A v − σ u‖₂² + ‖Aᴴ u − σ v‖₂²)` for each triplet, recomputed. */
  residualNorms: Float64Array;
  /** Whether all the residuals meet the tolerance, and a fresh search found no larger value. */
  converged: boolean;
  status: Status;
  /** Steps in all, each one product with `A` and one with `Aᴴ`. */
  iterations: number;
  /** Products with `A` or its adjoint. */
  matvecs: number;
}

function residualNorms(A: TallMatrix, values: Float64Array, U: Vec[], V: Vec[]): Float64Array {
  const { space, range } = A;
  const [left, right] = [range.vector(), space.vector()];
  return values.map((value, j) => {
    A.multiply(V[j], left);
    range.axpy(-value, U[j], left);
    const first = range.norm(left);
    A.multiplyAdjoint(U[j], right);
    space.axpy(-value, V[j], right);
    return hypot(first, space.norm(right));
  });
}

function findTriplets(A: Operator, options: SvdsOptions, arena: Arena): SvdsResult {
  const startTime = performance.now();
  checkOperator("A", A);
  checkOptions(options, {
    ...searchChecks(),
    restart: checkInteger,
    searchForCopies: checkBoolean,
  });
  const system = new RectangularSystem(A, undefined, agreeOnField(A, A.field ?? "real"), arena);
  const { space, range, multiply, multiplyAdjoint } = system;
  const isWide = A.rows < A.cols;
  const tall: TallMatrix = isWide
    ? { space: range, range: space, multiply: multiplyAdjoint, multiplyAdjoint: multiply }
    : system;
  const side = tall.space.dimension;
  const { count = Math.min(6, side), restart = 2 * count + 20, rtol = 1e-10, seed = 0 } = options;
  if (count < 1 || count > side)
    throw new ArgumentRangeError("count", `1 to ${side}, the shorter side of A`, `${count}`);
  checkInteger("restart", restart, Math.min(count + 5, side));
  const { maxIterations = Math.max(10_000, 10 * side), searchForCopies = true } = options;
  const monitor = new Monitor(system, { ...options, maxIterations }, startTime);

  function search(storesLeft: boolean): SvdsResult {
    const basis = new ThickGolubKahan(tall, Math.min(restart, side), seed, storesLeft);
    const wanted = { count, score: re, rtol: rtol / 2, searchForCopies };
    const { part, status } = findInvariantSubspace(basis, wanted, monitor);
    if (part) basis.shrink(part, false);
    if (basis.needsLeft) return search(true);
    const values = Float64Array.from(part?.values ?? [], re);
    const [U, V] = [part ? basis.leftVectors() : [], basis.V.slice(0, values.length)];
    const residuals = residualNorms(tall, values, U, V);
    const isAccurate = residuals.every((residual) => residual <= rtol * values[0]);
    const verdict = status === "converged" && !isAccurate ? "stagnated" : status;
    if (verdict === "stagnated" && !storesLeft) return search(true);
    const [left, right] = [
      gatherColumns(range, isWide ? V : U),
      gatherColumns(space, isWide ? U : V),
    ];
    return {
      ...{ values, left, right, U: left, V: right },
      residualNorms: residuals,
      converged: verdict === "converged",
      status: verdict,
      iterations: monitor.iterations,
      matvecs: system.matvecs,
    };
  }
  return search(false);
}

/**
 * The largest singular values of an operator of any shape, with their vectors, by thick-restart
 * Golub–Kahan bidiagonalisation. It needs products with `A` and with `Aᴴ`. A multiple value is found
 * as often as it occurs.
 *
 * @example
 * const { values, left, right } = svds(A, { count: 20 });
 */
export function svds<F extends Field = "real">(
  A: Operator<F>,
  options: SvdsOptions = {},
): SvdsResult<F> {
  return together(A, () => withArena((arena) => findTriplets(A, options, arena))) as SvdsResult<F>;
}
