// The routes for a problem that is not Hermitian, and their order.
import { norm, type Scalar, type SparseMatrix, type Vector } from "@favard/kernels";
import {
  abs,
  csrOf,
  dataOf,
  diagonalCsr,
  mul,
  neg,
  sub,
  wrap,
} from "@favard/kernels/internal-data";
import type { Status } from "@favard/krylov";
import type { Plan } from "../../result";
import type { Journal } from "../../run/journal";
import { divided, subtract } from "../columns";
import { Factorer } from "../factors";
import { ranked } from "../goal";
import { discEnds } from "../hermitian/landmarks";
import { LAST_RESORT, type Pencil, suitsDense } from "../pencil";
import { productsOf } from "../products";
import { densePlan, isLimit, krylovPlan, type Route } from "../route";
import type { Estimate, Finding, Pair } from "../verdict";
import { Blocks } from "./blocks";
import { atAnEnd, decompose, type Method, nearTarget, type Task } from "./methods";
import type { Problem } from "./problem";
import { Quadratic } from "./quadratic";

/** Arnoldi can pass over the wanted value, so a dense method is preferred up to this order. */
const DENSE = 150;
/** The steps that Arnoldi gets if another route could follow, and more for each value. */
const STEPS = 500;
const STEPS_EACH = 100;
/** A second shift lies this share of the spread of the values from the target. */
const AWAY = 0.0137;

/** A value, and the way to its vector in the whole problem. */
interface Candidate extends Estimate {
  vectorOf(): Vector;
}

/** The values of all the parts of a problem. */
interface Harvest {
  readonly candidates: Candidate[];
  readonly neighbours: Scalar[];
  status: Status;
}

/** How a problem is handed to a method. */
interface Presentation {
  /** The order of its largest part. */
  readonly order: number;
  solve(method: Method, task: Task, isDense: boolean): Harvest;
}

function collect(
  harvest: Harvest,
  outcome: ReturnType<Method>,
  vectorOf: (value: Scalar, vector: Vector) => Vector,
): Harvest {
  for (const { value, error, floor, vector } of outcome.triples)
    harvest.candidates.push({ value, error, floor, vectorOf: () => vectorOf(value, vector) });
  harvest.neighbours.push(...outcome.neighbours);
  if (outcome.status !== "converged") harvest.status = outcome.status;
  return harvest;
}

const nothing = (): Harvest => ({ candidates: [], neighbours: [], status: "converged" });

function presentationOf({ A, mass, damping, entries, sizes, order, goal }: Pencil): Presentation {
  if (!entries) {
    const problem = { A, mass, grain: sizes.grain };
    return {
      order,
      solve: (method, task) => collect(nothing(), method(problem, task), (_, x) => x),
    };
  }
  if (damping) {
    const quadratic = new Quadratic(entries, damping as SparseMatrix, Math.sqrt(sizes.grain));
    const firstHalf = (_: Scalar, x: Vector): Vector =>
      wrap(dataOf(x).subarray(0, 2 * order), "complex");
    function solve(method: Method, task: Task, isDense: boolean): Harvest {
      const gamma =
        isDense || goal.target === undefined ? 1 : quadratic.sizeNear(task.factorer, goal.target);
      return collect(nothing(), method(quadratic.linearized(gamma), task), firstHalf);
    }
    return { order: 2 * order, solve };
  }
  const blocks = new Blocks(entries, mass !== undefined);
  const largest = blocks.members.reduce((most, { length }) => Math.max(most, length), 0);
  function solve(method: Method, task: Task): Harvest {
    const { factorer, journal } = task;
    const harvest = nothing();
    for (const [b, { length }] of blocks.members.entries()) {
      if (isLimit(harvest.status, journal)) break;
      if (length === 1) {
        const estimate = blocks.singleValue(b);
        harvest.candidates.push({
          ...estimate,
          vectorOf: () => blocks.vectorOf(b, estimate.value, undefined, factorer),
        });
        continue;
      }
      const isMinor =
        largest > DENSE && (length <= DENSE || suitsDense(length, goal.count)) && length < largest;
      const outcome = (isMinor ? decompose : method)(blocks.problemOf(b), task);
      collect(harvest, outcome, (value, x) => blocks.vectorOf(b, value, x, factorer));
    }
    return harvest;
  }
  return { order: largest, solve };
}

/** The pair of `candidate`, with a vector that has length 1 in the caller's unknowns. */
function pairOf(pencil: Pencil, { value, error, floor, vectorOf }: Candidate): Pair {
  const found = vectorOf();
  const vector = divided(found, norm(pencil.restore(found)) || 1);
  const [Ax, Mx] = [pencil.A, pencil.mass].map((A) => productsOf(A, [vector])[0].image);
  if (pencil.damping) subtract(Ax, neg(value), productsOf(pencil.damping, [vector])[0].image);
  const r = subtract(Ax, pencil.damping ? neg(mul(value, value)) : value, Mx);
  return { value, error, floor, vector, residualNorm: pencil.residualNorm(r) };
}

/** For a matrix with no negative entry off its diagonal, the rightmost value is the nearest to any point beyond it. */
function hasPerronRoot({ entries, mass, damping, goal, field }: Pencil): boolean {
  if (!entries || mass || damping || field !== "real" || goal.count > 1) return false;
  const { rowPointers, colIndices, data } = entries.A;
  const isSigned = goal.which === "largest-real";
  if (!isSigned && goal.which !== "largest-magnitude") return false;
  return data.every(
    (entry, k) =>
      entry >= 0 ||
      (isSigned && rowPointers[colIndices[k]] <= k && k < rowPointers[colIndices[k] + 1]),
  );
}

function beyondDiscs({ A }: Problem): number {
  const csr = csrOf(A as SparseMatrix);
  const [, high] = discEnds({ A: csr, M: diagonalCsr(new Float64Array(csr.rows).fill(1), "real") });
  return high + 2 ** -19 * Math.abs(high);
}

/** The routes for `pencil`, the most promising first. */
export function* generalRoutes(pencil: Pencil): Generator<Route> {
  const { goal, tolerance, entries, options } = pencil;
  const { target } = goal;
  const presentation = presentationOf(pencil);
  let spread = 0;

  function routeOf(method: Method, plan: (factors?: string) => Plan): Route {
    function run(journal: Journal): Finding {
      const factorer = new Factorer(journal, options.maxMemory);
      try {
        const isDense = method === decompose;
        const { candidates, neighbours, status } = presentation.solve(
          method,
          { goal, tolerance, journal, factorer },
          isDense,
        );
        route.plan = plan(factorer.name);
        const all = ranked(goal, candidates);
        const [wanted, rest] = [all.slice(0, goal.count), all.slice(goal.count)];
        const reach = goal.distance(wanted.at(-1)?.value ?? 0);
        spread = Math.max(0, ...wanted.map(({ value }) => abs(sub(value, target ?? 0))));
        return {
          pairs: wanted.map((candidate) => pairOf(pencil, candidate)),
          neighbours: [...neighbours, ...rest.map(({ value }) => value)],
          rivals: rest.filter(
            ({ value, error, floor }) => !(goal.distance(value) - error - floor > reach),
          ),
          status,
          isCounted: isDense || undefined,
        };
      } finally {
        factorer.discard();
      }
    }
    const route = { pencil, run, plan: plan() };
    return route;
  }

  const whole = routeOf(decompose, () => densePlan(pencil, "eigen", "generalizedEigen"));
  const arnoldi = (steps?: number): Route =>
    routeOf(atAnEnd(steps), () => krylovPlan(pencil, "eigs"));
  const inverted = (method: Method): Route =>
    routeOf(method, (factors = "sparseLu") => krylovPlan(pencil, "eigs", factors));
  const { order } = presentation;
  const steps = STEPS + STEPS_EACH * goal.count;
  if (!entries) return yield arnoldi(order <= LAST_RESORT ? steps : undefined);
  const isDenseFirst =
    order <= DENSE ||
    suitsDense(order, goal.count) ||
    (target === undefined && pencil.restriction.multipliers > 0 && order <= LAST_RESORT);
  if (isDenseFirst) yield whole;
  if (target !== undefined) {
    yield inverted(nearTarget(() => target));
    yield inverted(nearTarget(() => target, AWAY * spread));
  } else if (!isDenseFirst) {
    const isPerron = hasPerronRoot(pencil);
    yield arnoldi(isPerron || order <= LAST_RESORT ? steps : undefined);
    if (isPerron) yield inverted(nearTarget(beyondDiscs));
    if (isPerron && order > LAST_RESORT) yield arnoldi();
  }
  if (!isDenseFirst && order <= LAST_RESORT) yield whole;
}
