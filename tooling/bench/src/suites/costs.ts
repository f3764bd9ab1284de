// Measures the entries of the planner's table of costs, `packages/solve/src/predict/costs.ts`.
import { sparseCholesky } from "@favard/direct";
import { normalMatrix, normalSteps, planCholesky } from "@favard/direct/internal";
import { poisson } from "@favard/gallery";
import { type Operator, SparseMatrix } from "@favard/kernels";
import { asCsr } from "@favard/kernels/internal-data";
import { cg } from "@favard/krylov";
import { ic0 } from "@favard/preconditioners";
import { Stage } from "../../../../packages/solve/src/inspect/stage";
import { COST } from "../../../../packages/solve/src/predict/costs";
import { seconds } from "../measure";
import { formatRatio, printTable } from "../report";

const STEPS = 50;

/** The least of three times, in nanoseconds. */
function time(work: () => unknown): number {
  return 1e9 * Math.min(seconds(work), seconds(work), seconds(work));
}

/** The costs `[p, q]` for which `p·a + q·b` is the time, in two measurements `[a, b, time]`. */
function split([a, b, s]: number[], [c, d, t]: number[]): [number, number] {
  const determinant = a * d - b * c;
  return [(s * d - b * t) / determinant, (a * t - s * c) / determinant];
}

function runTime(A: SparseMatrix, maxIterations: number, preconditioner?: Operator): number {
  const b = Float64Array.from({ length: A.rows }, (_, i) => Math.sin(i * i));
  return time(() => cg(A, b, { rtol: 0, maxIterations, preconditioner }));
}

function stepTime(A: SparseMatrix, preconditioner?: Operator): number {
  return (runTime(A, 2 * STEPS, preconditioner) - runTime(A, STEPS, preconditioner)) / STEPS;
}

/** A grid's Laplacian and its cube, which has the same order and longer rows. */
function pair(m: number): [SparseMatrix, SparseMatrix] {
  const A = poisson([m, m, m]);
  return [A, A.multiply(A).multiply(A)];
}

function iterationCosts(): Record<string, number> {
  const perEntry = ([A, B]: SparseMatrix[]): number =>
    (stepTime(B) - stepTime(A)) / (B.nnz - A.nnz);
  const diagonal = SparseMatrix.fromDiagonal(
    Float64Array.from({ length: 200_000 }, (_, i) => 1 + i),
  );
  const [tiny, A] = [poisson([200]), poisson([60, 60, 60])];
  return {
    product: perEntry(pair(60)),
    cachedProduct: perEntry(pair(24)),
    // A step of CG passes over its vectors about eleven times, with those of the product.
    vector: stepTime(diagonal) / diagonal.rows / 11,
    step: stepTime(tiny),
    run: runTime(tiny, 1),
    sweep: (stepTime(A, ic0(A)) - stepTime(A)) / A.nnz,
    incomplete: time(() => ic0(A)) / A.nnz,
  };
}

function factorCosts(): Record<string, number> {
  const stage = new Stage();
  const inputOf = (A: SparseMatrix): ReturnType<Stage["inputOf"]> => stage.inputOf(asCsr("A", A));
  const [flat, bulky, wide] = [poisson([400, 400]), poisson([40, 40, 40]), pair(24)[1]];
  const patch = poisson([150, 150]);
  const analysis = (A: SparseMatrix): number[] => [
    A.nnz,
    A.rows,
    time(() => planCholesky(inputOf(A), {})),
  ];
  const [analysisOfEntry, analysisOfUnknown] = split(
    analysis(flat),
    analysis(patch.multiply(patch).multiply(patch)),
  );
  const costs: Record<string, number> = { analysisOfEntry, analysisOfUnknown };
  for (const kind of ["single", "real", "complex"] as const) {
    const numeric = (real: SparseMatrix): number[] => {
      const A =
        kind === "complex"
          ? real.add(SparseMatrix.identity(real.rows).scale({ re: 1, im: 0 }))
          : real;
      const plan = planCholesky(inputOf(A), { precision: kind === "single" ? kind : "double" });
      return [plan.multiplications, plan.nnz, time(() => plan.factor(inputOf(A)))];
    };
    [costs[`multiplication.${kind}`], costs[`stored.${kind}`]] = split(
      numeric(flat),
      numeric(bulky),
    );
  }
  const [F, b] = [sparseCholesky(flat), flat.rowSums()];
  costs.substitution = time(() => F.solve(b)) / F.nnz;
  costs.normal = time(() => normalMatrix(inputOf(wide))) / normalSteps(asCsr("A", wide));
  stage.clear();
  return costs;
}

/** Prints this suite's table. */
export function run(): void {
  const measured = { ...iterationCosts(), ...factorCosts() };
  const stated = Object.entries(COST).flatMap(([name, cost]): [string, number][] =>
    typeof cost === "number"
      ? [[name, cost]]
      : Object.entries(cost).map(([kind, each]) => [`${name}.${kind}`, each]),
  );
  printTable("Nanoseconds for each piece of a plan", [
    ["Cost", "In the table", "Measured", "Ratio"],
    ...stated.map(([name, cost]) => [
      name,
      `${cost}`,
      measured[name].toPrecision(3),
      formatRatio(measured[name], cost),
    ]),
  ]);
}
