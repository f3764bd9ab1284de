// The option `constraints`: `x` is one point that keeps the eliminated ones, plus `T z`.
import { norm, type Vector } from "@favard/kernels";
import { type Csr, dataIn, dataOf, fieldOf, wrap } from "@favard/kernels/internal-data";
import { copyOf } from "../../inspect/copy";
import { heldVector } from "../../inspect/prescribed";
import { resized } from "../../inspect/stacked";
import {
  differenceOf,
  picked,
  placed,
  productOf,
  sumOf,
  weighted,
  zeros,
} from "../../inspect/vectors";
import type { AutomaticResult } from "../../result";
import { Journal } from "../../run/journal";
import { type Conclusion, DEFAULT_RTOL } from "../../run/search";
import { describeConflict, listed } from "../../verify/diagnosis";
import { unknownWeights } from "../sizes";
import type { Inner, Task } from "../task";
import { type Reduced, reduce } from "./reduce";
import { Ties } from "./ties";

/** A bordered system is corrected at most so often, until a correction is below this share of `x`. */
const CORRECTIONS = 4;
const SETTLED = 1e-12;

/** The vectors of one field, end to end. */
function joined(...parts: Vector[]): Vector {
  const whole = zeros(
    parts.reduce((sum, { length }) => sum + length, 0),
    fieldOf(parts[0]),
  );
  let offset = 0;
  for (const part of parts) {
    dataOf(whole).set(dataOf(part), offset);
    offset += dataOf(part).length;
  }
  return whole;
}

/** Why `x` misses some constraints, if it does. */
function objectionTo(
  ties: Ties,
  missed: readonly number[],
): (Conclusion & Pick<AutomaticResult, "conflictingRows">) | undefined {
  if (missed.length === 0) return undefined;
  const conflict = ties.conflictOf(missed);
  if (!conflict) {
    const message = `x misses ${listed("row", missed)} of the constraints, which may be nearly dependent`;
    return { status: "stagnated", cause: "singular", message };
  }
  const message = describeConflict(conflict.rows, conflict.fixed, missed.length - 1);
  return { status: "stagnated", cause: "inconsistent", message, conflictingRows: conflict.rows };
}

/** Solves with linear constraints, and keeps what it has made of them and of the matrix. */
export class ConstrainedSolver {
  private ties: Ties | undefined;
  private last: { A: Csr; ties: Ties; reduced: Reduced } | undefined;

  constructor(private readonly inner: Inner) {}

  solve(A: Csr, task: Task, { C, values }: NonNullable<Task["constraints"]>): AutomaticResult {
    const { b, x0, fixed, run } = task;
    const [n, field, isSquare] = [A.cols, fieldOf(b), A.rows === A.cols];
    const { ties, reduced } = this.prepare(A, C, fixed?.indices ?? new Int32Array(0));
    const { matrix } = reduced;
    const { T, borderRows } = ties;
    const d = weighted(wrap(dataIn(values, field), field), ties.scales);
    const held = fixed ? heldVector(fixed, n, field) : zeros(n, field);
    const origin = sumOf(held, ties.closing(ties.gapOf(held, d)));
    const load = differenceOf(b, productOf(A, origin));
    const gap = weighted(picked(ties.gapOf(origin, d), borderRows), reduced.rowScales);
    let rhs = load;
    if (isSquare) rhs = joined(productOf(T, load, true), gap);
    else if (gap.length > 0) rhs = joined(zeros(n, field), gap, load);

    const still = Int32Array.from(isSquare ? ties.fixed : [...ties.fixed, ...ties.slaves]);
    const options = {
      ...{ rtol: run.rtol, atol: run.atol },
      fixed:
        still.length > 0 ? { indices: still, values: new Float64Array(still.length) } : undefined,
    };
    const xOf = (z: Vector): Vector => sumOf(origin, productOf(T, resized(z, n)));
    const missedBy = (z: Vector): number[] =>
      ties.missedRows(xOf(z), d, Math.min(run.rtol ?? DEFAULT_RTOL, DEFAULT_RTOL));
    const guess = x0 && placed(zeros(ties.slaves.length, field), ties.slaves, n, resized(x0, n));
    const journal = new Journal(run, task.start, norm(rhs));
    const pass = (side: Vector, start?: Vector): AutomaticResult =>
      journal.run((limits) => this.inner.solve(matrix, side, { ...options, ...limits, x0: start }));
    const first = guess && resized(guess, matrix.cols);
    // Without a border, limits that were not asked for would only cost the inner solver its short way.
    const result =
      gap.length > 0
        ? pass(rhs, first)
        : this.inner.solve(matrix, rhs, { ...run, ...options, x0: first });
    let z = result.x;
    let missed = missedBy(z);
    const corrects = (): boolean => result.plan.kind === "direct" || !isSquare || missed.length > 0;
    for (
      let round = 0;
      gap.length > 0 && result.converged && round < CORRECTIONS && corrects();
      round++
    ) {
      const correction = pass(differenceOf(rhs, productOf(matrix, z)));
      if (!correction.converged) break;
      z = sumOf(z, correction.x);
      missed = missedBy(z);
      if (norm(resized(correction.x, n)) <= SETTLED * norm(resized(z, n))) break;
    }

    const x = xOf(z);
    const residual = differenceOf(b, productOf(A, x));
    const force = isSquare ? residual : productOf(A, residual, true);
    const ofBorder = weighted(
      picked(
        z,
        borderRows.map((_, k) => n + k),
      ),
      reduced.multiplierScales,
    );
    const multipliers = weighted(ties.multipliersOf(force, ofBorder), ties.scales);
    const answer = { ...result, x, multipliers };
    if (gap.length > 0) {
      const { iterations, matvecs, history } = journal;
      Object.assign(answer, { iterations, matvecs, history: [result.history[0], ...history] });
    }
    if (gap.length > 0 && !isSquare) {
      const slope = differenceOf(force, productOf(C, multipliers, true));
      answer.residualNorm = norm(residual);
      answer.relativeResidual = answer.residualNorm / (norm(load) || 1);
      answer.normalResidualNorm = norm(
        placed(zeros(ties.fixed.length, field), ties.fixed, n, slope),
      );
      answer.criterion = result.converged ? "normal-equations" : undefined;
    }
    const objection = result.converged ? objectionTo(ties, missed) : undefined;
    return objection ? { ...answer, ...objection, converged: false } : answer;
  }

  private prepare(A: Csr, C: Csr, fixed: Int32Array): { ties: Ties; reduced: Reduced } {
    let weights: Float64Array | undefined;
    if (!this.ties?.isFor(C, fixed)) {
      weights = unknownWeights(A);
      this.ties = new Ties(copyOf(C), fixed, weights);
    }
    const { ties } = this;
    if (this.last?.A !== A || this.last.ties !== ties)
      this.last = { A, ties, reduced: reduce(A, ties, weights) };
    return this.last;
  }
}
