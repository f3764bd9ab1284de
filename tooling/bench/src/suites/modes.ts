// eigenpairs and partialSvd beside SciPy and SLEPc, with factorisations and set-up counted on all sides.
import { execFileSync } from "node:child_process";
import { elasticityProblem, poisson } from "@favard/gallery";
import { readMatrix, writeMatrix } from "@favard/io/node";
import { getThreads, SparseMatrix } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal-data";
import { eigenpairs, partialSvd } from "@favard/solve";
import { peerProgram } from "../applications";
import { peerPath, runNewestScipy, runSlepc, scratchPath } from "../peers";
import { formatRatio, formatSeconds, printTable } from "../report";

const SURFACE = `
import sys, numpy as np, scipy.sparse as sp
from generate import cotangent
L, area, _ = cotangent(np.random.default_rng(1), 250_000)
sp.save_npz(sys.argv[1], sp.csr_array(L), compressed=False)
sp.save_npz(sys.argv[2], sp.diags_array(area).tocsr(), compressed=False)`;

/** SLEPc's options, and whether it runs on a process for each core. The quickest setting counts. */
type Setting = readonly [options: string, isParallel: boolean];

/** The two Cholesky factorisations that SLEPc has, after `options`. */
function factored(options: string): Setting[] {
  const common = `${options} -eps_tol 1e-10 -st_ksp_type preonly -st_pc_type cholesky`;
  return [
    [`${common} -st_pc_factor_mat_solver_type mumps -st_mat_mumps_icntl_13 1`, true],
    [`${common} -st_pc_factor_mat_solver_type petsc -st_pc_factor_mat_ordering_type nd`, false],
  ];
}

interface Case {
  readonly label: string;
  readonly A: SparseMatrix;
  readonly mass?: SparseMatrix;
  ours(): { values: unknown; converged: boolean };
  jobOf(values: Float64Array): object;
  readonly settings: readonly Setting[];
}

async function compare({
  label,
  A,
  mass,
  ours,
  jobOf,
  settings,
}: Case): Promise<{ row: string[]; ratio: number }> {
  const start = performance.now();
  const result = ours();
  const time = (performance.now() - start) / 1000;
  const values = (result.values as Float64Array).toSorted();
  const files = { A: scratchPath("A.npz"), mass: mass && scratchPath("mass.npz") };
  await writeMatrix(files.A, A);
  if (mass && files.mass) await writeMatrix(files.mass, mass);
  const [job, cores] = [{ ...files, count: values.length, ...jobOf(values) }, getThreads()];
  const scipy = runNewestScipy<{ values: number[] }>("scipy_modes.py", job, cores);
  const [slepc] = settings
    .flatMap(([setting, isParallel]) => {
      const run = runSlepc<{ values: number[] }>(
        "slepc_modes.py",
        { ...job, setting },
        isParallel ? cores : 1,
        cores,
      );
      if (run)
        console.log(`${formatSeconds(run.seconds)} for ${run.values.length} values: ${setting}`);
      return run?.values.length === values.length ? [run] : [];
    })
    .sort((p, q) => p.seconds - q.seconds);
  const peers = [scipy, slepc].flatMap((peer) => peer ?? []);
  const best = Math.min(...peers.map(({ seconds }) => seconds));
  const gaps = peers.flatMap((peer) =>
    Array.from(values, (value, j) => Math.abs(value - peer.values[j])),
  );
  const row = [
    label,
    result.converged ? formatSeconds(time) : "failed",
    formatSeconds(scipy?.seconds),
    formatSeconds(slepc?.seconds),
    formatRatio(best, time),
    (Math.max(...gaps) / Math.max(...values.map(Math.abs))).toExponential(0),
  ];
  return { row, ratio: best / time };
}

/** A simply supported plate by finite differences: its bending stiffness, and the second differences along its sides. */
function plate(width: number, height: number): Record<"K" | "along" | "across", SparseMatrix> {
  const along = poisson([width]).kron(SparseMatrix.identity(height));
  const across = SparseMatrix.identity(width).kron(poisson([height]));
  const L = along.add(across);
  return { K: L.multiply(L), along, across };
}

const CASES: Record<string, () => Case | Promise<Case>> = {
  async surface() {
    const files = ["L.npz", "M.npz"].map(scratchPath);
    execFileSync(peerProgram("python"), ["-B", "-c", SURFACE, ...files], {
      cwd: peerPath("applications"),
    });
    const [A, mass] = await Promise.all(files.map((file) => readMatrix(file)));
    return {
      ...{ label: "20 modes of a surface, 250,000 vertices", A, mass },
      ours: () => eigenpairs(A, { mass, count: 20, near: 0 }),
      jobOf: () => ({ kind: "near", sigma: -1e-3 }),
      settings: factored("-st_type sinvert -eps_target -1e-3"),
    };
  },
  range() {
    const { K } = plate(220, 180);
    const mass = SparseMatrix.fromDiagonal(
      new Float64Array(K.rows).map((_, i) => 1 + randomAt(1, i) / 2),
    );
    const between = [0, 0.008];
    return {
      ...{ label: "All modes of a plate in a range, 40,000 unknowns", A: K, mass },
      ours: () => eigenpairs(K, { mass, between }),
      jobOf: () => ({ kind: "range", between }),
      settings: factored("-st_type sinvert"),
    };
  },
  buckling() {
    const { K, along, across } = plate(400, 300);
    const mass = along.subtract(across.scale(0.6));
    return {
      ...{ label: "5 buckling loads of a plate, 120,000 unknowns", A: K, mass },
      ours: () => eigenpairs(K, { mass, count: 5, near: 0 }),
      jobOf: () => ({ kind: "buckling" }),
      settings: factored("-eps_largest_magnitude"),
    };
  },
  triplets() {
    const [rows, cols, nnz] = [1e6, 1e5, 5e6];
    const draw = (seed: number, make: (random: number) => number): Float64Array =>
      new Float64Array(nnz).map((_, k) => make(randomAt(seed, k)));
    // Some columns are far fuller than others, as the terms of documents are.
    const A = SparseMatrix.fromTriplets({
      rows,
      cols,
      rowIndices: draw(1, (u) => Math.floor(u * rows)),
      colIndices: draw(2, (u) => Math.floor(u * u * cols)),
      values: draw(3, (u) => u),
    });
    return {
      ...{ label: "20 triplets of 10⁶ × 10⁵", A },
      ours: () => partialSvd(A, { count: 20 }),
      jobOf: () => ({ kind: "triplets" }),
      settings: [
        ["-svd_type cross -svd_tol 1e-10", true],
        ["-svd_type trlanczos -svd_trlanczos_oneside -svd_tol 1e-10", true],
      ],
    };
  },
  solid() {
    const { A } = elasticityProblem([32, 32, 32]);
    const lobpcg =
      "-eps_type lobpcg -eps_smallest_real -eps_tol 1e-6 -st_ksp_type preonly -st_pc_type gamg";
    return {
      ...{ label: "10 modes of a solid, 100,000 unknowns", A },
      ours: () => eigenpairs(A, { count: 10, near: 0 }),
      jobOf: (values) => ({ kind: "solid", tolerance: 1e-6 * values[9] }),
      settings: [[lobpcg, true], factored("-st_type sinvert -eps_target 0")[0]],
    };
  },
};

/** Prints this suite's table. */
export async function run(): Promise<void> {
  if (!process.env.FAVARD_PEERS)
    return console.log("No peers: set FAVARD_PEERS as docs/benchmarks.md says");
  const results: Awaited<ReturnType<typeof compare>>[] = [];
  for (const [name, caseOf] of Object.entries(CASES)) {
    if (new RegExp(process.env.FAVARD_BENCH_CASES ?? "").test(name))
      results.push(await compare(await caseOf()));
  }
  const mean = results.reduce((product, { ratio }) => product * ratio ** (1 / results.length), 1);
  printTable("Modes, buckling loads and triplets", [
    ["Problem", "Favard", "SciPy", "SLEPc", "Speed-up", "Values differ by"],
    ...results.map(({ row }) => row),
    ["Geometric mean", "", "", "", formatRatio(mean, 1), ""],
  ]);
}
