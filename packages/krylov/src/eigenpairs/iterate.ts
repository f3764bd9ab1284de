import type { Complex, DenseMatrix, Scalar } from "@favard/kernels";
import { abs } from "@favard/kernels/internal-data";
import type { Score } from "../basis/projection/selection";
import { lengthOf } from "../basis/small-matrices";
import type { Monitor } from "../driver/monitor";
import type { Status } from "../driver/result";

/** The runner-up has settled once its residual is this share of its distance from the wanted. */
const SETTLED = 1e-3;
/** Steps between two tests of convergence, where a test costs less than a step. */
const STRIDE = 4;

/** A part `H Q = Q T` of the projected matrix, and the last row of `H` times `Q`. */
export interface Part {
  readonly Q: DenseMatrix;
  readonly T: DenseMatrix;
  readonly values: Complex[];
  /** Its norm is the residual of the subspace. */
  readonly coupling: Scalar[];
}

/** A basis that can shrink to its best part and grow again. */
export interface RestartedBasis<P extends Part = Part> {
  /** The vectors in it now, and at most. */
  readonly size: number;
  readonly capacity: number;
  /** The entries in a vector. */
  readonly length: number;
  /** The largest `‖A v‖` so far. */
  readonly normEstimate: number;
  /** Whether it spans all that there is to search. */
  readonly isExhausted: boolean;
  /** Adds a vector, and says whether it could. */
  step(): boolean;
  /** A way to get the part for the `count` most wanted Ritz values, or one more for a pair. */
  decompose(score: Score): (count: number) => P;
  /** Shrinks to `part`. If it is locked, its residual is dropped and a random vector comes next. */
  shrink(part: P, isLocked: boolean): void;
}

/** What to find. */
export interface Search {
  readonly count: number;
  readonly score: Score;
  readonly rtol: number;
  readonly searchForCopies: boolean;
}

/**
 * Restarts until the wanted Ritz values have converged. One Krylov space holds one copy of a
 * multiple eigenvalue, so it then locks them and searches on from a random vector, until such a
 * search finds nothing better.
 *
 * @returns The best part, unless no step could be taken, and why the search ended.
 */
export function findInvariantSubspace<P extends Part>(
  basis: RestartedBasis<P>,
  { count, score, rtol, searchForCopies }: Search,
  monitor: Monitor,
): { part?: P; status: Status } {
  const m = basis.capacity;
  const stride = basis.length > 4 * m * m ? STRIDE : m;
  const scoresOf = ({ values }: Part): number[] => values.map(score).sort((a, b) => b - a);
  let locked: number[] | undefined;
  for (let residual = 1; ; ) {
    let status: Status | undefined;
    const end = Math.min(m, Math.max(basis.size, count) + stride);
    while (basis.size < end && !status && !basis.isExhausted) {
      if (!basis.step()) return { status: "non-finite" };
      monitor.step(residual * basis.normEstimate, residual);
      // Fewer steps than values would leave no answer to give.
      if (basis.size >= count) status = monitor.limit;
    }
    if (basis.size === 0) return { status: "breakdown" };
    const best = basis.decompose(score);
    const part = best(count);
    if (basis.isExhausted) return { part, status: "converged" };
    if (status) return { part, status };
    const tolerance = Math.max(
      rtol * Math.min(...part.values.map(abs)),
      Number.EPSILON * basis.normEstimate,
    );
    const scores = scoresOf(part);
    residual = basis.normEstimate && lengthOf(part.coupling) / basis.normEstimate;
    const hasConverged = lengthOf(part.coupling) <= tolerance;
    if (hasConverged && !searchForCopies) return { part, status: "converged" };

    const margin = 8 * Math.max(tolerance, 16 * Number.EPSILON * basis.normEstimate);
    if (hasConverged && !locked?.every((old, i) => scores[i] <= old + margin)) {
      locked = scores.slice(0, count);
      basis.shrink(part, true);
      continue;
    }
    if (hasConverged) {
      const wider = best(part.values.length + 1);
      const gap = scores[count - 1] - scoresOf(wider)[part.values.length];
      if (lengthOf(wider.coupling) <= Math.max(2 * tolerance, SETTLED * gap))
        return { part, status: "converged" };
    }
    if (basis.size < m) continue;
    const kept = best(Math.min(m - 2, Math.ceil(count + 0.4 * (m - count))));
    if (kept.values.length >= m) return { part, status: "stagnated" };
    basis.shrink(kept, false);
  }
}
