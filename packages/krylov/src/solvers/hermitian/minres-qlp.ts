import { givens, type Rotation, rotate } from "@favard/kernels";
import { hypot, re } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { classical, orthonormalizeAgainst } from "../../basis/orthogonalization/gram-schmidt";
import { LanczosProcess } from "../../basis/processes/lanczos";
import { lengthOf } from "../../basis/small-matrices";
import type { Cycle, Failure } from "../../driver/method";
import type { SolverOptions } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import type { System } from "../../driver/system";

/** What `minresQlp` adds to its result. */
export interface MinresQlpReport {
  /**
   * Whether `A` proved singular to working precision, with more of `b` outside its range than the
   * tolerance allows. The status is then `"stagnated"`, and `x` is a least-squares solution.
   */
  inconsistent: boolean;
}

/** A unit vector that `A` shrinks to this share of its norm is a null vector. */
const NULL = 2 ** -42;
/** Without a preconditioner a Krylov space meets one null vector; with one, it may meet several. */
const MOST_NULL_VECTORS = 8;
const IDENTITY: Rotation<number> = { c: 1, s: 0 };

/** Adds a solution of `A x = r` to `x`. If it meets a null vector, it leaves that out and returns it. */
type Pass = (x: Vec, r: Vec, step: (estimate: number) => boolean) => Vec | Failure | undefined;

/** The recurrence: `Q T P = L` is lower triangular, `W = Z P`, `L u = t` and `x = W u`. */
function qlpPass(system: System): Pass {
  const { space, isPreconditioned } = system;
  const lanczos = new LanczosProcess(system);
  let [wOlder, wLast, spare] = space.vectors(3);
  return (x, r, step) => {
    const beta = lanczos.start(r);
    if (typeof beta === "string") return beta;
    space.zero(wOlder);
    space.zero(wLast);
    let [qOlder, qLast] = [IDENTITY, IDENTITY];
    // The corner of L that later rotations still change, and what is left of t in those two rows.
    let [gammaOlder, theta, gammaLast, tauOlder, tauLast] = [0, 0, 0, 0, 0];
    for (let phi = beta, normEstimate = 0; ; ) {
      const next = lanczos.step();
      if (typeof next === "string") return next;
      const [below, alpha, above = 0] = next.column.map(re).reverse();
      normEstimate = Math.max(normEstimate, lengthOf(next.column));

      const [epsilon, deltaBar] = rotate(qOlder, 0, above);
      const [delta, gammaBar] = rotate(qLast, deltaBar, alpha);
      const q = givens(gammaBar, below);
      const tau = q.c * phi;
      phi *= -q.s;
      [qOlder, qLast] = [qLast, q];

      // Two rotations from the right clear the new column of R above its diagonal.
      const first = givens(gammaOlder, epsilon);
      const [thetaFinal, deltaRest] = rotate(first, theta, delta);
      const [eta, gammaRest] = rotate(first, 0, q.r);
      const second = givens(gammaLast, deltaRest);
      [theta, gammaLast] = rotate(second, 0, gammaRest);
      gammaOlder = second.r;
      const mu = tauOlder && tauOlder / first.r;
      [tauOlder, tauLast] = [tauLast - thetaFinal * mu, tau - eta * mu];

      const columns = [wOlder, wLast, next.z];
      space.accumulate([mu * first.c, mu * first.s], [wOlder, next.z], x);
      space.combine([-second.s * first.s, second.c, second.s * first.c], columns, spare);
      space.combine([-second.c * first.s, -second.s, second.c * first.c], columns, wLast);
      [wOlder, spare] = [spare, wOlder];

      // The last diagonal entry of L is ‖A wLast‖.
      const isSingular = Math.abs(gammaLast) <= NULL * normEstimate && normEstimate < Infinity;
      if (isPreconditioned) space.axpby(q.c * phi, lanczos.v, q.s ** 2, r);
      if (!isSingular && step(isPreconditioned ? space.norm(r) : Math.abs(phi))) continue;
      const muOlder = tauOlder && tauOlder / gammaOlder;
      const muLast = isSingular ? 0 : (tauLast - theta * muOlder) / gammaLast;
      space.accumulate([muOlder, muLast], [wOlder, wLast], x);
      return isSingular ? wLast : undefined;
    }
  };
}

/**
 * Leaving out a null vector, as the paper does, also drops a row of `L`, which spoils `x` when the
 * rank is decided at rounding level. So further passes solve for the rest of `b` within the range.
 */
function qlpCycle(system: System): Cycle {
  const { space, multiply, isPreconditioned } = system;
  const pass = qlpPass(system);
  const project = classical(space);
  const [rest, ...storage] = space.vectors(2 + (isPreconditioned ? MOST_NULL_VECTORS : 1));
  let inconsistent = false;
  const cycle: Cycle = ({ x, r, step, suffices }) => {
    const N: Vec[] = [];
    let [outside, isWanted] = [0, true];
    const stepInRange = (inside: number): boolean => {
      isWanted = step(hypot(inside, outside));
      const isSolvedInRange = suffices(inside) || inside <= NULL * outside;
      return isWanted && !(isSolvedInRange && !suffices(outside));
    };
    space.copy(r, rest);
    for (;;) {
      const found = pass(x, rest, stepInRange);
      if (typeof found === "string") return found;
      if (found === undefined) break;
      const w = storage[N.length];
      space.copy(found, w);
      const isNew = orthonormalizeAgainst(space, N, w).length > N.length;
      if (isNew) N.push(w);
      multiply(x, rest);
      space.axpby(1, r, -1, rest);
      outside = lengthOf(project(N, rest));
      const inside = space.norm(rest);
      if (!stepInRange(inside) || !isNew) break;
      if (N.length < storage.length) continue;
      project(N, x);
      return;
    }
    if (N.length > 0) project(N, x);
    inconsistent = isWanted && !suffices(outside);
    return inconsistent ? "stagnated" : undefined;
  };
  function report(): MinresQlpReport {
    const result = { inconsistent };
    inconsistent = false;
    return result;
  }
  return Object.assign(cycle, { report });
}

/**
 * Solves `A x = b` by MINRES-QLP, for Hermitian `A` that may be singular. If there is no solution,
 * the result is not converged, `inconsistent` is set, and `x` minimises `‖b − A x‖₂`. With no guess
 * and no preconditioner it is the shortest such `x`. A preconditioner must be Hermitian positive
 * definite. A step costs what one of `minres` does, and two more vector updates.
 *
 * @example
 * minresQlp(SparseMatrix.fromDiagonal([2, 0]), [2, 1]); // x ≈ [1, 0], inconsistent: true
 * @see Choi, Paige and Saunders, "MINRES-QLP: a Krylov subspace method for indefinite or singular
 * symmetric systems" (2011)
 */
export const minresQlp: Solver<SolverOptions, MinresQlpReport> = /* @__PURE__ */ defineSolver<
  SolverOptions,
  MinresQlpReport
>({ options: {}, prepare: qlpCycle });
