// The methods for one problem that is not Hermitian. Each also solves its adjoint, for the left vectors.
import { eigen, generalizedEigen } from "@favard/eigen";
import {
  ArgumentRangeError,
  type ComplexVector,
  type DenseMatrix,
  norm,
  type Operator,
  type Scalar,
  type SparseMatrix,
} from "@favard/kernels";
import { abs, conj, csrOf, isSparseMatrix, sub } from "@favard/kernels/internal-data";
import { type EigsOptions, eigs, type Status, type Which } from "@favard/krylov";
import type { Journal } from "../../run/journal";
import { columnsOf, subtract } from "../columns";
import type { Factorer } from "../factors";
import { contenders, type Goal, ranked } from "../goal";
import { productsOf } from "../products";
import { isLimit, iterate } from "../route";
import type { Tolerance } from "../verdict";
import { Examiner, inCluster, type Ritz, type Triple } from "./evidence";
import { adjoint, type Problem } from "./problem";

/** What every method is given. */
export interface Task {
  readonly goal: Goal;
  readonly tolerance: Tolerance;
  readonly journal: Journal;
  readonly factorer: Factorer;
}

/** What a method gives. */
export interface Outcome {
  readonly triples: readonly Triple[];
  readonly neighbours: readonly Scalar[];
  readonly status: Status;
}

/** A method. */
export type Method = (problem: Problem, task: Task) => Outcome;

/** The shift keeps this share of its size from the target, which may be an eigenvalue, */
const OFFSET = 2 ** -20;
/** and at least this share of the smallest row. */
const LEAST_OFFSET = 2 ** -26;
/** Without factors at hand, a problem is factored to refine a value only up to this order. */
const REFINED_ORDER = 20_000;
/** Two searches may agree this much better than either is right. */
const LUCK = 16;

function pairsOf({ values, vectors }: { values: ComplexVector; vectors: DenseMatrix }): Ritz[] {
  return columnsOf(vectors).map((vector, j) => ({ value: values.get(j), vector }));
}

/** No more eigenvalues than this are finite: one is lost for each row without mass, and two for a multiplier. */
function finiteCount({ A, mass }: Problem): number {
  if (!isSparseMatrix(A) || !isSparseMatrix(mass)) return A.rows;
  const { rowPointers, data, field } = csrOf(mass);
  const width = field === "complex" ? 2 : 1;
  const massless = [...Array(A.rows).keys()].filter((i) =>
    data.subarray(width * rowPointers[i], width * rowPointers[i + 1]).every((entry) => entry === 0),
  );
  const multipliers =
    massless.length > 0 && A.submatrix(massless).norm() === 0 ? massless.length : 0;
  return Math.max(0, A.rows - massless.length - multipliers);
}

/** Refines what needs it, if that is affordable, and allows for clusters. */
function finished(
  problem: Problem,
  examiner: Examiner,
  triples: readonly Triple[],
  values: readonly Scalar[],
  task: Task | undefined,
): Triple[] {
  return triples.map((triple) => {
    const judged = inCluster(triple, values, problem.grain);
    if (!task?.tolerance.needsCloserBound(judged) || task.journal.limit()) return judged;
    const refined = inCluster(
      examiner.refine(triple, values, task.factorer, task.tolerance),
      values,
      problem.grain,
    );
    return refined.error + refined.floor < judged.error + judged.floor ? refined : judged;
  });
}

/** The QR or the QZ iteration, on the whole matrices. */
export function decompose(problem: Problem, task: Task): Outcome {
  const examiner = new Examiner(problem);
  const [rights, lefts] = [problem, examiner.adjoints].map((side) => {
    const [A, M] = [side.A, side.mass].map((matrix) =>
      (matrix as SparseMatrix | undefined)?.toDense(),
    );
    const all = pairsOf(
      M ? generalizedEigen(A as DenseMatrix, M) : eigen(A as DenseMatrix, { balance: false }),
    );
    // Rounding leaves infinite eigenvalues merely huge.
    const sizes = all
      .map(({ value }) => abs(value))
      .filter((size) => size < Infinity)
      .sort((a, b) => a - b);
    return all.filter(
      ({ value }) => abs(value) <= sizes[Math.min(finiteCount(problem), sizes.length) - 1],
    );
  });
  const values = rights.map(({ value }) => value);
  const blur = 16 * problem.A.rows * Number.EPSILON * (problem.A as SparseMatrix).norm(Infinity);
  const chosen = contenders(task.goal, rights, blur);
  task.journal.matvecs += problem.A.rows;
  const triples = examiner.examine(chosen, examiner.match(chosen, lefts));
  const neighbours = rights.filter((right) => !chosen.includes(right)).map(({ value }) => value);
  return {
    triples: finished(problem, examiner, triples, values, task),
    neighbours,
    status: "converged",
  };
}

/** A run of `eigs`, whose residuals are for the verdict to judge. */
function arnoldiRun(
  { A, mass }: Pick<Problem, "A" | "mass">,
  options: EigsOptions,
  { journal, tolerance }: Task,
  steps?: number,
): { pairs: Ritz[]; status: Status } {
  const rtol = Math.min(tolerance.rtol, 1e-8) / 64;
  const result = iterate(journal, steps, (limits) =>
    eigs(A, { ...limits, ...options, mass, rtol }),
  );
  return {
    pairs: pairsOf(result),
    status: result.status === "stagnated" ? "converged" : result.status,
  };
}

/** The end of the adjoint's spectrum that mirrors `which`. */
function mirrored(which: Which, { field }: Operator): Which {
  if (field !== "complex" || !which.endsWith("imaginary")) return which;
  return which === "largest-imaginary" ? "smallest-imaginary" : "largest-imaginary";
}

/** With no adjoint there are no left vectors. A sensitive value shows itself by differing between two searches. */
function compared({ A, mass }: Problem, first: readonly Ritz[], second: readonly Ritz[]): Triple[] {
  const [AX, MX] = [A, mass].map((matrix) =>
    productsOf(
      matrix,
      first.map(({ vector }) => vector),
    ),
  );
  const isReal = A.field !== "complex";
  return first.map(({ value, vector }, j) => {
    const gaps = second
      .flatMap((other) => [other.value, ...(isReal ? [conj(other.value)] : [])])
      .map((other) => abs(sub(other, value)));
    const weight = norm(MX[j].image);
    const error =
      norm(subtract(AX[j].image, value, MX[j].image)) / weight + LUCK * Math.min(...gaps);
    return {
      value,
      vector,
      left: vector,
      correction: 0,
      error,
      floor: (LUCK * Number.EPSILON * AX[j].terms) / weight,
    };
  });
}

/** Arnoldi at an end of the spectrum, for at most `steps` steps a run. */
export function atAnEnd(steps?: number): Method {
  return (problem, task) => {
    const { A, mass } = problem;
    const { goal, factorer, journal } = task;
    const { which = "smallest-magnitude" } = goal;
    const massInverse = isSparseMatrix(mass) ? factorer.factor(csrOf(mass)) : undefined;
    if (massInverse && massInverse.replacedPivots > 0) {
      const expected =
        "a nonsingular matrix, or the option near: a singular one has infinite eigenvalues";
      throw new ArgumentRangeError("mass", expected, "a singular one");
    }
    const options = { count: Math.min(goal.count, A.rows), which, massInverse };
    const { pairs, status } = arnoldiRun(problem, options, task, steps);
    if (status !== "converged")
      return { triples: compared(problem, pairs, []), neighbours: [], status };
    const again = { ...options, seed: 1000, searchForCopies: false };
    if (!A.applyAdjoint || (mass && !mass.applyAdjoint)) {
      const second = arnoldiRun(problem, again, task, steps);
      return {
        triples: compared(problem, pairs, second.pairs),
        neighbours: [],
        status: second.status,
      };
    }
    const examiner = new Examiner(problem);
    const other = {
      ...again,
      which: mirrored(which, A),
      massInverse: massInverse && adjoint(massInverse),
    };
    const left = arnoldiRun(examiner.adjoints, other, task, steps);
    const triples = examiner.examine(pairs, examiner.match(pairs, left.pairs));
    const values = pairs.map(({ value }) => value);
    return {
      triples: finished(
        problem,
        examiner,
        triples,
        values,
        A.rows <= REFINED_ORDER ? task : undefined,
      ),
      neighbours: [],
      status: isLimit(left.status, journal) ? left.status : status,
    };
  };
}

/** Arnoldi on the inverse of the problem shifted to `target`, or to `away` below it. */
export function nearTarget(targetOf: (problem: Problem) => Scalar, away = 0): Method {
  return (problem, task) => {
    const target = targetOf(problem);
    const count = Math.min(task.goal.count + 1, finiteCount(problem));
    const offset = Math.max(away, OFFSET * abs(target), LEAST_OFFSET * problem.grain);
    const inverted = count > 0 ? problem.invert?.(task.factorer, sub(target, offset)) : undefined;
    if (!inverted) return { triples: [], neighbours: [], status: "converged" };
    const { shift, inverse } = inverted;
    const { pairs, status } = arnoldiRun(problem, { count, shift, shiftedInverse: inverse }, task);
    const examiner = new Examiner(problem);
    const other = {
      count,
      shift: conj(shift),
      shiftedInverse: adjoint(inverse),
      searchForCopies: false,
    };
    const left =
      status === "converged" ? arnoldiRun(examiner.adjoints, other, task) : { pairs: [], status };
    const all = ranked(task.goal, pairs);
    const [chosen, values] = [all.slice(0, task.goal.count), all.map(({ value }) => value)];
    const triples = examiner.examine(chosen, examiner.match(chosen, left.pairs), inverted);
    return {
      triples: finished(
        problem,
        examiner,
        triples,
        values,
        status === "converged" ? task : undefined,
      ),
      neighbours: values.slice(chosen.length),
      status: isLimit(left.status, task.journal) ? left.status : status,
    };
  };
}
