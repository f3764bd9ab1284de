// The cures for restarted GMRES, with their defaults, by the products that they need.
import {
  adiProblem,
  type LinearSystem,
  nonNormalProblem,
  smallEigenvalueProblem,
  stallingConvectionProblem,
} from "@favard/gallery";
import { readMatrix } from "@favard/io/node";
import type { SparseMatrix } from "@favard/kernels";
import {
  adiIteration,
  gmres,
  inverseGmres,
  type SolveResult,
  solvers,
  tsmres,
} from "@favard/krylov";
import { sparseLu, splittingOf } from "@favard/preconditioners";
import { matrixFolder } from "../data";
import { printTable } from "../report";

const CURES = {
  GMRES: "gmres",
  "GCRO-DR": "gcrodr",
  Deflation: "gmresDeflationPreconditioned",
  Residuals: "gmresPrescribedResiduals",
  "Ritz values": "gmresPrescribedRitzValues",
  Eigenvalue: "gmresShiftedEigenvalue",
  Preconditioned: "gmresRankOnePreconditioned",
  Stepwise: "gmresStepwiseRankOne",
  Optimal: "gmresOptimalRankOne",
};
const NAMED = [
  "nos3",
  "sherman1",
  "sherman4",
  "add20",
  "orsirr_1",
  "utm300",
  "494_bus",
  "e05r0500",
];

/** The count if the solve converged, and otherwise the residual that it reached. */
function outcome(result: SolveResult, count: "matvecs" | "iterations"): string {
  return result.converged ? `${result[count]}` : `(${result.relativeResidual.toExponential(0)})`;
}

function compareCures(name: string, { A, b }: LinearSystem, restart: number): string[] {
  const options = { restart, maxIterations: 150 * restart };
  const cells = Object.values(CURES).map((cure) =>
    outcome(solvers[cure].solver(A, b, options), "matvecs"),
  );
  return [name, `${restart}`, ...cells];
}

function compareSplittings(n: number, tau: number, eta: number): string[] {
  const { A, b, H, V } = adiProblem(n, tau, eta);
  const splitting = splittingOf(H, V);
  const stopping = { rtol: 1e-6, maxIterations: 2500 };
  const options = { ...stopping, restart: 21 };
  // Six shifts across the spectrum of the one-dimensional Laplacian.
  const shifts = [0, 1, 2, 3, 4, 5].map((k) => 4 * (Math.PI / (2 * n + 2)) ** (0.4 * k));
  const results = [
    gmres(A, b, options),
    gmres(A, b, { ...options, preconditioner: splitting.inverseL }),
    inverseGmres(A, b, { ...options, splitting }),
    tsmres(A, b, { ...options, splitting }),
    adiIteration(A, b, { ...stopping, splitting, shifts, invert: sparseLu }),
  ];
  return [
    `adiProblem(${n}, ${tau}, ${eta})`,
    ...results.map((result) => outcome(result, "iterations")),
  ];
}

/** Prints this suite's tables. */
export async function run(): Promise<void> {
  const rows = [
    compareCures("nonNormalProblem()", nonNormalProblem(), 10),
    compareCures("smallEigenvalueProblem()", smallEigenvalueProblem(), 20),
    compareCures("stallingConvectionProblem(40)", stallingConvectionProblem(40), 30),
    compareCures("adiProblem(32, 100, -50)", adiProblem(32, 100, -50), 30),
  ];
  const folder = matrixFolder();
  for (const name of folder ? NAMED : []) {
    const A = (await readMatrix(`${folder}/${name}.mtx.gz`)) as SparseMatrix<"real">;
    rows.push(compareCures(name, { A, b: new Float64Array(A.rows).fill(1) }, 30));
  }
  printTable("Products to 1e-8, or (the residual after 150 cycles)", [
    ["Problem", "Restart", ...Object.keys(CURES)],
    ...rows,
  ]);
  printTable("Steps to 1e-6 with cycles of 21, or (the residual after 2,500)", [
    ["Problem", "gmres", "gmres with L⁻¹", "inverseGmres", "tsmres", "adiIteration"],
    ...[32, 64, 128].flatMap((n) => [compareSplittings(n, 0, 0), compareSplittings(n, 100, -50)]),
  ]);
}
