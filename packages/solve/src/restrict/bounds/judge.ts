// The optimality conditions, with the units of the unknowns taken out: a free unknown has no slope,
// and a bound only pushes.
import { norm } from "@favard/kernels";
import type { AutomaticResult } from "../../result";
import { DEFAULT_RTOL } from "../../run/search";
import { type ActiveSet, clamped, indicesWhere } from "./box";
import type { Objective } from "./objective";

/** A sum of up to this share of its terms cannot be told from zero. */
const ROUNDING = 16 * Number.EPSILON;
/** Where rounding could leave more than this share of the forces, `x` is too large to be judged. */
const BLINDING = 0.01;

/** A point, and how it stands. */
export interface Point {
  /** The solve that gave it. */
  readonly result: AutomaticResult;
  /** It lies within the bounds. */
  readonly x: Float64Array;
  readonly multipliers: Float64Array | undefined;
  readonly active: ActiveSet;
  /** `active`, with each unknown held that had left the box, and each one freed that its bound pulls. */
  readonly next: ActiveSet;
  /** Where the two differ. */
  readonly wrong: Int32Array;
  /** Whether what is wrong is no more than the error of the solve; and whether it is within the tolerance. */
  readonly isExact: boolean;
  readonly isClose: boolean;
  /** Whether the free unknowns and the constraints are within the tolerance too. */
  readonly isBalanced: boolean;
  /** Whether the solve did what it could. Rounding makes dependent constraints on a small change seem to conflict. */
  readonly isSound: boolean;
}

/** How `given` stands, if the `active` unknowns are taken to be those at their bounds. */
export function judgePoint(
  objective: Objective,
  result: AutomaticResult,
  active: ActiveSet,
  given = result.x as Float64Array,
  multipliers = result.multipliers as Float64Array | undefined,
): Point {
  const { box, weights, load } = objective;
  const { rtol = DEFAULT_RTOL } = objective.task.run;
  const { values: slope, terms } = objective.slopeAt(given, multipliers);
  const x = clamped(box, given);
  const next = active.slice();
  const [errors, imbalances, loads] = [0, 1, 2].map(() => new Float64Array(x.length));
  for (let i = 0; i < x.length; i++) {
    if (box.lower[i] === box.upper[i]) continue;
    const noise = (ROUNDING * terms[i]) / weights[i];
    const pull = (active[i] * slope[i]) / weights[i];
    const outside = Math.abs(given[i] - x[i]) * weights[i];
    if (pull > noise || outside > noise) {
      errors[i] = Math.max(pull, outside);
      next[i] = Math.sign(given[i] - x[i]);
    }
    if (active[i] !== 0) continue;
    imbalances[i] = Math.max(0, Math.abs(slope[i]) / weights[i] - noise);
    loads[i] = load[i] / weights[i];
  }
  const [error, imbalance, allowed] = [norm(errors), norm(imbalances), rtol * norm(loads)];
  const blur = Number.EPSILON * norm(terms.map((size, i) => size / weights[i]));
  const isBlind = objective.drive > 0 && !(blur <= BLINDING * objective.drive);
  const violation = objective.violationAt(x);
  const least = ROUNDING * (violation ? norm(violation.terms) : 0);
  const isFeasible = violation?.values.every(
    (v, i) => Math.abs(v) <= rtol * violation.terms[i] + least,
  );
  return {
    ...{ result, x, multipliers, active, next },
    wrong: indicesWhere(x.length, (i) => next[i] !== active[i]),
    isExact: error <= imbalance,
    isClose: error <= Math.max(imbalance, allowed),
    isBalanced: !isBlind && imbalance <= allowed && isFeasible !== false,
    isSound:
      !isBlind &&
      (result.converged ||
        result.cause === "rounding" ||
        (result.conflictingRows !== undefined && isFeasible === true)),
  };
}

/** Whether `multipliers` prove that no point of the box meets the constraints, by Farkas's lemma. */
export function provesInfeasible(objective: Objective, multipliers: Float64Array): boolean {
  const { lower, upper } = objective.box;
  const { values: forces, terms } = objective.withForces(multipliers);
  const d = objective.task.constraints?.values as Float64Array;
  let [least, size] = [0, 0];
  function include(term: number): void {
    least += term;
    size += Math.abs(term);
  }
  for (const [i, value] of multipliers.entries()) include(-value * d[i]);
  for (const [j, force] of forces.entries()) {
    if (Math.abs(force) > ROUNDING * terms[j]) include(force * (force > 0 ? lower[j] : upper[j]));
  }
  return least > DEFAULT_RTOL * size;
}
