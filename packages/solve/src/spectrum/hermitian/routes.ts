// The routes for a Hermitian problem, and their order.
import { generalizedHermitianEigen, hermitianEigen } from "@favard/eigen";
import type { DenseMatrix, Vector } from "@favard/kernels";
import { re, sparseOf, Traits } from "@favard/kernels/internal-data";
import { cg, hermitianEigs } from "@favard/krylov";
import { lobpcgBlock } from "@favard/krylov/internal";
import { amg } from "@favard/preconditioners";
import { isConservative } from "../../inspect/null-space";
import { weighted } from "../../inspect/vectors";
import { factorWork, guessFactor, PASS } from "../../predict/work";
import { plainPlan } from "../../result";
import type { Journal } from "../../run/journal";
import { columnsOf } from "../columns";
import { Factorer, solveAll } from "../factors";
import { contenders } from "../goal";
import { type Pencil, shifted, suitsDense } from "../pencil";
import { densePlan, iterate, krylovPlan, type Route } from "../route";
import type { Entries } from "../scaling";
import type { Finding } from "../verdict";
import { examine, type Inverse, type Mode, sharpened } from "./evidence";
import { Slicer } from "./slicing";

/** The work of LOBPCG with multigrid, for each entry and each wanted pair. */
const BLOCK_WORK = 250;
/** Multigrid is built for the matrix shifted by this share of its large eigenvalues, which makes it definite. */
const SHIFT = 1e-10;
/** The residuals that LOBPCG aims at in turn. The error of a value is about the square. */
const AIMS = [1e-6, 1e-8, 1e-10, 1e-12];
/** A search by counts takes about this many factorisations, at an end of the spectrum. */
const FACTORISATIONS = 8;

/** Judges `vectors` by their residuals in the norm of `M⁻¹`. */
function modesOf(pencil: Pencil, vectors: readonly Vector[], solve?: Inverse["solve"]): Mode[] {
  const { mass } = pencil;
  const byCg = (r: Vector): Vector => (mass ? cg(mass, r, { rtol: 1e-6 }).x : r);
  const inverse = {
    solve: solve ?? ((residuals: readonly Vector[]): Vector[] => residuals.map(byCg)),
  };
  return examine(pencil, vectors, inverse).map(({ mode }) => mode);
}

/** Runs `work` with a factorer, and frees its factors. */
function withFactorer<T>(
  { options }: Pencil,
  journal: Journal,
  work: (factorer: Factorer) => T,
): T {
  const factorer = new Factorer(journal, options.maxMemory);
  try {
    return work(factorer);
  } finally {
    factorer.discard();
  }
}

function whole(pencil: Pencil, entries: Entries): Route {
  function run(journal: Journal): Finding {
    const { mass, goal, order } = pencil;
    const A = sparseOf(entries.A).toDense();
    const all = mass
      ? generalizedHermitianEigen(A, sparseOf(entries.M).toDense())
      : hermitianEigen(A);
    const items = Array.from(all.values, (value, j) => ({ value, j }));
    const blur = 8 * order * Number.EPSILON * Math.max(0, ...all.values.map(Math.abs));
    const chosen = new Set(contenders(goal, items, 2 * blur));
    const neighbours = items.filter((item) => !chosen.has(item)).map(({ value }) => value);
    journal.matvecs += order;
    const found = withFactorer(pencil, journal, (factorer) => {
      const vectors = [...chosen].map(({ j }) => all.vectors.column(j));
      return modesOf(pencil, vectors, mass && solveAll.bind(undefined, factorer.factor(entries.M)));
    });
    const clearance = (value: number): number =>
      Math.min(...neighbours.map((other) => Math.abs(other - value))) - blur;
    const pairs = sharpened(pencil, found, clearance);
    return {
      pairs,
      neighbours,
      rivals: pairs,
      status: "converged",
      isCounted: pairs.length === chosen.size,
    };
  }
  return { pencil, run, plan: densePlan(pencil, "hermitianEigen", "generalizedHermitianEigen") };
}

/** Spectrum slicing. `hasRun` says whether it came to its end. */
function byCounts(pencil: Pencil, entries: Entries): Route & { hasRun: boolean } {
  const route = {
    pencil,
    hasRun: false,
    plan: krylovPlan(pencil, "hermitianEigs", "sparseLdl"),
    run: (journal: Journal): Finding =>
      withFactorer(pencil, journal, (factorer) => {
        const finding = new Slicer(pencil, entries, factorer, journal).run();
        route.plan = krylovPlan(pencil, "hermitianEigs", factorer.name ?? "sparseLdl");
        route.hasRun = finding.status === "converged";
        return finding;
      }),
  };
  return route;
}

/** Lanczos at an end of the spectrum, for at most `steps` steps. */
function atAnEnd(pencil: Pencil, steps?: number): Route {
  const { A, mass, entries, goal, tolerance } = pencil;
  const run = (journal: Journal): Finding =>
    withFactorer(pencil, journal, (factorer) => {
      const massInverse = mass && entries && factorer.factor(entries.M);
      const { count, which = "smallest-magnitude" } = goal;
      const options = { mass, massInverse, count, which, rtol: tolerance.rtol / 2 };
      const { vectors, status } = iterate(journal, steps, (limits) =>
        hermitianEigs(A, { ...limits, ...options }),
      );
      const pairs = modesOf(
        pencil,
        columnsOf(vectors),
        massInverse && solveAll.bind(undefined, massInverse),
      );
      // Whether the residuals will do is for the verdict to say.
      return { pairs, neighbours: [], status: status === "stagnated" ? "converged" : status };
    });
  return { pencil, run, plan: krylovPlan(pencil, "hermitianEigs") };
}

/** The lowest pairs of a semidefinite problem, with no factorisation. */
function byMultigrid(pencil: Pencil, unscaled: Entries): Route {
  const { goal, options, restriction, weights, unit, sizes, tolerance } = pencil;
  function run(journal: Journal): Finding | undefined {
    // Multigrid needs the caller's unknowns, in which the smoothest vectors are constant.
    const [A, mass] = [sparseOf(unscaled.A), pencil.mass && sparseOf(unscaled.M)];
    const offset = SHIFT * sizes.typical;
    const definite = isConservative(unscaled.A, true)
      ? sparseOf(shifted(unscaled, -offset * unit))
      : A;
    const preconditioner = journal.setUp(() => amg(definite, restriction.hints(options)));
    let start: DenseMatrix | undefined;
    let finding: Finding | undefined;
    for (const rtol of AIMS) {
      const block = iterate(journal, undefined, (limits) =>
        lobpcgBlock(A, { ...limits, mass, count: goal.count, rtol, preconditioner, start }),
      );
      if (goal.target !== undefined && block.values[0] < -offset * unit) return undefined;
      const vectors = columnsOf(block.vectors).slice(0, goal.count);
      const found = modesOf(pencil, weights ? vectors.map((x) => weighted(x, weights)) : vectors);
      // Residuals are orthogonal to the block, so the gap that counts is that to its far end.
      const beyond = block.values[block.values.length - 1] / unit;
      const pairs = sharpened(pencil, found, (value) => (beyond - value) / 2);
      const neighbours = Array.from(block.values.subarray(goal.count), (value) => value / unit);
      [start, finding] = [block.vectors, { pairs, neighbours, status: block.status }];
      if (
        block.status !== "converged" ||
        tolerance.judge(finding, goal, unit).conclusion.status === "converged"
      )
        break;
    }
    return finding;
  }
  const call = `lobpcg(A, { ${pencil.mass ? "mass, " : ""}count: ${goal.count}, preconditioner: amg(A) })`;
  return { pencil, run, plan: plainPlan("iterative", "lobpcg", "amg", call) };
}

/** The routes for `pencil`, the most promising first. */
export function* hermitianRoutes(pencil: Pencil): Generator<Route> {
  const { entries, unscaled, goal, order, field, massKind } = pencil;
  if (!entries || !unscaled) return yield atAnEnd(pencil);
  const isDefinite = massKind === "definite";
  if (isDefinite && suitsDense(order, goal.range ? 0 : goal.count)) yield whole(pencil, entries);
  if (goal.range || !isDefinite || suitsDense(order, goal.count))
    return yield byCounts(pencil, entries);

  const traits = new Traits(unscaled.A);
  const nnz = entries.A.colIndices.length;
  const work = factorWork(guessFactor(order, nnz, traits.width, 1), field);
  const isLowest =
    goal.which === "smallest-real" || (goal.target !== undefined && re(goal.target) <= 0);
  if (!isLowest && goal.target === undefined) {
    const step = PASS * (nnz + order * (goal.count + 10));
    yield atAnEnd(pencil, Math.ceil(300 + 20 * goal.count + (FACTORISATIONS * work) / step));
  }
  const mayIterate = isLowest && traits.diagonal.positive === order;
  // Counting factors twice: once to find the pairs, and once to see that none is missing.
  const prefersIteration =
    mayIterate && traits.isDiffusive && 2 * work > BLOCK_WORK * Math.max(goal.count, 8) * nnz;
  if (prefersIteration) yield byMultigrid(pencil, unscaled);
  const counts = byCounts(pencil, entries);
  yield counts;
  // What rounding has denied the factors, no iteration will find.
  if (counts.hasRun) return;
  if (mayIterate && !prefersIteration) yield byMultigrid(pencil, unscaled);
  if (goal.target === undefined) yield atAnEnd(pencil);
}
