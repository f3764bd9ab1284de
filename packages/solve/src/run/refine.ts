// One plan's attempt: it solves for a correction, has the answer judged, and repeats while that helps.
import type { Vector } from "@favard/kernels";
import { arithmeticOf, dataOf, fieldOf } from "@favard/kernels/internal-data";
import type { RunOptions, Status } from "@favard/krylov";
import type { Problem } from "../choose/problem";
import { copyVector, lengthOver, sumOf } from "../inspect/vectors";
import { perturbationOf, relativeError } from "../verify/error-estimate";
import type { Judge, Standing } from "../verify/judge";
import type { Journal } from "./journal";
import type { Runner } from "./runner";
import { type Verdict, Watchdog } from "./watchdog";

/** Corrections that one attempt may make. */
const MAX_ROUNDS = 10;
/** With an inverse that is exact but for rounding, steps beyond these repair nothing more. */
const REFINEMENT_STEPS = 30;
/** The bounds on the steps, twice the order, after which a plan with no rival counts as stalled. */
const PATIENCE = { least: 200, most: 2000 };
/** No single run is asked to gain more than this, which is about all that a recurrence can. */
const MOST_GAIN = 1e-14;
/** An estimate needs its first digit only, though a residual shows that late. */
const ESTIMATE_RTOL = 1e-4;
/** Up to this order, more samples for the error estimate cost next to nothing. */
const FEW_UNKNOWNS = 200;

/** How an attempt ended. */
export interface Ending {
  readonly standing: Standing;
  readonly status: Status;
  /** Why the watchdog ended it, if it did. */
  readonly cut?: Verdict;
  readonly isInconsistent: boolean;
}

/** What one attempt works with. */
export interface Setting {
  readonly problem: Problem;
  readonly runner: Runner;
  readonly judge: Judge;
  readonly journal: Journal;
  /** Whether to leave after so many steps, with so many more to come. */
  isWorthLeaving(steps: number, more: number): boolean;
}

/** The residual without the entries that are mere rounding, which huge equations would make the largest. */
function withoutNoise({ r, terms }: Standing): Vector {
  const result = copyVector(r);
  const arithmetic = arithmeticOf(fieldOf(r));
  for (let i = 0; i < terms.length; i++) {
    if (arithmetic.abs(dataOf(r), i) <= Number.EPSILON * terms[i])
      arithmetic.set(dataOf(result), i, 0);
  }
  return result;
}

/** `A⁻¹ r` by `solveCore`, which gets the right-hand side of the core and how much larger `r` is. */
function throughCore(
  { problem, runner }: Setting,
  r: Vector,
  solveCore: (rhs: Vector, ratio: number) => Vector,
): Vector {
  const { form, share, intoRange, outOfNullSpace } = problem;
  const inRange = intoRange?.(r) ?? r;
  let d: Vector;
  if (!form || form.isPlain || runner.candidate.recipe.isLeastSquares) d = solveCore(inRange, 1);
  else {
    const { rhs, known } = form.reduce(inRange);
    d = form.lift(
      solveCore(rhs, lengthOver(share?.partition, r) / lengthOver(share?.partition, rhs)),
    );
    if (known) d = sumOf(d, known);
  }
  return outOfNullSpace?.(d) ?? d;
}

/** Corrects `start` until it meets the tolerance, or stops getting better. */
export function refine(setting: Setting, start: Standing): Ending {
  const { problem, runner, judge, journal } = setting;
  const { method, recipe } = runner.candidate;
  const isDirect = !method.solver;
  const patience = recipe.isExact
    ? REFINEMENT_STEPS
    : Math.min(Math.max(2 * problem.order, PATIENCE.least), PATIENCE.most);
  let standing = start;
  for (let round = 0; ; round++) {
    let [status, isInconsistent]: [Status, boolean] = ["converged", false];
    let cut: Verdict | undefined;
    const r = round === 0 || isDirect || standing.open === 0 ? standing.r : withoutNoise(standing);
    const d = throughCore(setting, r, (rhs, ratio) => {
      const isScaled = problem.form?.scaling !== undefined;
      const wanted =
        round === 0
          ? standing.wanted * (isScaled ? 1 : Math.min(1, ratio))
          : Math.min(standing.wanted / 4, 0.1);
      const rtol = Math.max(wanted, problem.hasEntries ? MOST_GAIN : 0);
      const leaves = (steps: number, remaining: number): boolean =>
        !recipe.isExact && setting.isWorthLeaving(steps, remaining);
      const initial = lengthOver(problem.share?.partition, rhs);
      const watchdog = new Watchdog(initial, rtol * initial, patience, leaves);
      const watch = (residualNorm: number): boolean => {
        cut = watchdog.observe(residualNorm);
        return cut !== undefined;
      };
      const result = journal.run(
        (limits) => runner.run(rhs, { rtol, ...limits }),
        isScaled ? ratio : 1,
        watch,
      );
      [status, isInconsistent] = [result.status, result.inconsistent === true];
      return result.x;
    });
    const next = judge.measure(
      round === 0 && start.terms.length === 0 && start.r === judge.b ? d : sumOf(standing.x, d),
    );
    const hasGained =
      next.score < standing.score / 2 ||
      next.open < standing.open / 2 ||
      next.rough < standing.rough / 2;
    const isBetter =
      round === 0 || hasGained || (next.score < standing.score && (next.isMet || !standing.isMet));
    if (isBetter && (next.isMet || !standing.isMet)) standing = next;
    // A factorisation goes on until every equation holds, which makes its answer independent of the units.
    const isDone = standing.isMet && !(isDirect && standing.rough > 0 && !recipe.isLeastSquares);
    const mayGoOn =
      (status === "converged" || status === "stagnated") && !isInconsistent && !journal.limit();
    const isAtFloor = standing.open === 0 && !standing.isMet;
    if (
      isDone ||
      !mayGoOn ||
      round === MAX_ROUNDS ||
      !(hasGained || (round === 0 && (isAtFloor || status === "converged")))
    ) {
      return { standing, status, cut, isInconsistent };
    }
  }
}

/** The relative error of an answer, from solving for what its residual may be; infinite if that fails. */
export function estimateError(setting: Setting, standing: Standing): number {
  const { runner, journal, problem } = setting;
  const partition = problem.share?.partition;
  const options: RunOptions = {
    rtol: ESTIMATE_RTOL,
    maxIterations: Math.max(100, 2 * journal.iterations),
  };
  let estimate = 0;
  for (let seed = problem.order <= FEW_UNKNOWNS ? 3 : 1; seed > 0; seed--) {
    const error = throughCore(
      setting,
      perturbationOf(standing, standing.x, seed + 3 * (partition?.rank ?? 0)),
      (rhs) => {
        const { x, status, matvecs } = runner.run(rhs, options);
        journal.matvecs += matvecs;
        if (status !== "converged") estimate = Infinity;
        return x;
      },
    );
    estimate = Math.max(estimate, relativeError(error, standing.x, partition));
  }
  return estimate;
}
