// The option `bounds`.

import { ArgumentRangeError, norm } from "@favard/kernels";
import { type Csr, fieldOf, sparseOf } from "@favard/kernels/internal-data";
import { heldVector, Prescribed } from "../../inspect/prescribed";
import { isSame } from "../../inspect/vectors";
import type { Bounds } from "../../options";
import { type AutomaticResult, plainPlan } from "../../result";
import { Journal } from "../../run/journal";
import { type Conclusion, reportOf } from "../../run/search";
import type { Inner, Task } from "../task";
import { type ActiveSet, type Box, checkBounds, clamped, closeOn, indicesWhere } from "./box";
import { flawOf } from "./definite";
import { descend } from "./descent";
import { Objective } from "./objective";
import { ActiveSetSearch, type Outcome } from "./search";

type Flaw = ReturnType<typeof flawOf>;

const FLAWS: Readonly<Record<NonNullable<Flaw>, string>> = {
  asymmetric:
    "bounds need a symmetric positive definite matrix or a tall one, and A is not symmetric",
  indefinite:
    "bounds need a symmetric positive definite matrix or a tall one, and A is not positive definite",
};

function conclusionOf(
  { point: { result, isBalanced }, verdict }: Outcome,
  objective: Objective,
): Conclusion {
  if (verdict === "minimum") {
    const { rtol, atol } = objective.task.run;
    const isLiteral = rtol !== undefined || atol !== undefined;
    return isLiteral && !isBalanced && result.cause === "rounding"
      ? result
      : { status: "converged" };
  }
  if (verdict === "infeasible")
    return {
      status: "stagnated",
      cause: "inconsistent",
      message: "no x within the bounds meets the constraints",
    };
  const { ending } = objective;
  if (ending) return { status: ending };
  const message = result.converged
    ? "no set of active bounds meets the optimality conditions; the matrix may be singular to working precision"
    : `there may be no minimum within the bounds: ${result.message}`;
  return { status: "stagnated", cause: result.converged ? "no-plan" : result.cause, message };
}

/** The result for `x`. Its residual leaves out what the bounds and the constraints take up. */
function resultAt(
  objective: Objective,
  x: Float64Array,
  multipliers: Float64Array | undefined,
  conclusion: Conclusion,
  last: AutomaticResult | undefined,
): AutomaticResult {
  const { box, journal, isSquare, task } = objective;
  const { values: slope, terms } = objective.slopeAt(x, multipliers);
  const isHeld = (i: number): boolean => x[i] === (slope[i] > 0 ? box.lower[i] : box.upper[i]);
  const boundMultipliers = slope.map((value, i) => (isHeld(i) ? 0 - value : 0));
  const imbalance = norm(slope.map((value, i) => value + boundMultipliers[i]));
  for (const i of task.fixed?.indices ?? []) boundMultipliers[i] = 0;
  const residualNorm = isSquare ? imbalance : norm(objective.residualAt(x).values);
  const { status, cause, message } = conclusion;
  const errorEstimate = status === "converged" && last?.converged ? last.errorEstimate : undefined;
  return {
    x,
    ...reportOf({ status, cause, message, errorEstimate }, journal, residualNorm),
    relativeResidual: residualNorm && residualNorm / (norm(task.b) || norm(slope) || residualNorm),
    backwardError: imbalance && imbalance / norm(terms),
    plan: last?.plan ?? plainPlan("direct", "none", "none", ""),
    boundMultipliers,
    ...(task.constraints && {
      multipliers: multipliers ?? new Float64Array(task.constraints.C.rows),
    }),
    ...(!isSquare && {
      normalResidualNorm: imbalance,
      criterion: status === "converged" ? "normal-equations" : undefined,
    }),
  };
}

/** Minimises within bounds, and keeps the active set for the next time. */
export class BoundedSolver {
  private active: ActiveSet | undefined;
  private examined: { A: Csr; closed: Int32Array; flaw: Flaw } | undefined;

  constructor(private readonly inner: Inner) {}

  solve(A: Csr, task: Task, bounds: Bounds): AutomaticResult {
    const { b, fixed } = task;
    if (fieldOf(b) !== "real")
      throw new ArgumentRangeError(
        "bounds",
        "a real system, as complex numbers have no order",
        "a complex one",
      );
    const x0 = task.x0 as Float64Array | undefined;
    const box = checkBounds(bounds, A.cols);
    if (fixed) closeOn(box, fixed.indices, heldVector(fixed, A.cols, "real") as Float64Array);
    const journal = new Journal(task.run, task.start, norm(b) || 1);
    journal.history.push(norm(b));
    const objective = new Objective(A, box, task, this.inner, journal);
    const flaw = objective.isSquare ? this.flawOf(A, box) : undefined;
    if (flaw) {
      const x = clamped(box, x0 ?? new Float64Array(A.cols));
      return resultAt(
        objective,
        x,
        undefined,
        { status: "indefinite", message: FLAWS[flaw] },
        undefined,
      );
    }
    const descends = !this.active && !objective.isSquare && !task.constraints;
    const guess = x0 ?? (descends ? descend(objective) : undefined);
    const search = new ActiveSetSearch(objective, this.firstSet(box, guess), guess);
    const outcome = search.run(this.active !== undefined || guess !== undefined);
    const { x, multipliers, active, result } = outcome.point;
    this.active = outcome.verdict === "minimum" ? active : undefined;
    return resultAt(objective, x, multipliers, conclusionOf(outcome, objective), result);
  }

  /** The bounds that `x0` touches, or else those that held last time. */
  private firstSet({ lower, upper }: Box, x0: Float64Array | undefined): ActiveSet {
    return new Int8Array(lower.length).map((_, i) => {
      if (lower[i] === upper[i]) return -1;
      const side = x0
        ? Number(x0[i] >= upper[i]) - Number(x0[i] <= lower[i])
        : (this.active?.[i] ?? 0);
      return Number.isFinite(side < 0 ? lower[i] : upper[i]) ? side : 0;
    });
  }

  /** What is wrong with `A`, on the unknowns that can move. */
  private flawOf(A: Csr, { lower, upper }: Box): Flaw {
    const closed = indicesWhere(A.cols, (i) => lower[i] === upper[i]);
    if (this.examined?.A !== A || !isSame(this.examined.closed, closed)) {
      const rest = closed.length > 0 ? (new Prescribed(sparseOf(A), A, closed).rest as Csr) : A;
      this.examined = { A, closed, flaw: flawOf(rest) };
    }
    return this.examined.flaw;
  }
}
