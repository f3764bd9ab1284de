// eigenpairs and partialSvd beside SciPy, with factorisations and set-up counted on both sides.
import { execFileSync } from "node:child_process";
import { elasticityProblem } from "@favard/gallery";
import { readMatrix, writeMatrix } from "@favard/io/node";
import { getThreads, SparseMatrix } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal-data";
import { eigenpairs, partialSvd } from "@favard/solve";
import { peerProgram } from "../applications";
import { peerPath, runNewestScipy, scratchPath } from "../peers";
import { formatRatio, formatSeconds, printTable } from "../report";

const SURFACE = `
import sys, numpy as np, scipy.sparse as sp
from generate import cotangent
L, area, _ = cotangent(np.random.default_rng(1), 250_000)
sp.save_npz(sys.argv[1], sp.csr_array(L), compressed=False)
sp.save_npz(sys.argv[2], sp.diags_array(area).tocsr(), compressed=False)`;

async function compare(
  label: string,
  A: SparseMatrix,
  ours: () => { values: unknown; converged: boolean },
  jobOf: (values: Float64Array) => object,
): Promise<string[]> {
  const start = performance.now();
  const result = ours();
  const time = (performance.now() - start) / 1000;
  const values = (result.values as Float64Array).toSorted();
  await writeMatrix(scratchPath("A.npz"), A);
  const peer = runNewestScipy<{ values: number[] }>(
    "scipy_modes.py",
    {
      A: scratchPath("A.npz"),
      count: values.length,
      ...jobOf(values),
    },
    getThreads(),
  );
  const gap =
    peer &&
    Math.max(...values.map((value, j) => Math.abs(value - peer.values[j]))) /
      values[values.length - 1];
  return [
    label,
    result.converged ? formatSeconds(time) : "failed",
    formatSeconds(peer?.seconds),
    formatRatio(peer?.seconds, time),
    gap?.toExponential(0) ?? "–",
  ];
}

const CASES: Record<string, () => Promise<string[]>> = {
  async surface() {
    const files = ["L.npz", "M.npz"].map(scratchPath);
    execFileSync(peerProgram("python"), ["-B", "-c", SURFACE, ...files], {
      cwd: peerPath("applications"),
    });
    const [L, mass] = await Promise.all(files.map((file) => readMatrix(file)));
    const ours = (): ReturnType<typeof eigenpairs> => eigenpairs(L, { mass, count: 20, near: 0 });
    return compare("20 modes of a surface, 250,000 vertices; eigsh", L, ours, () => ({
      method: "eigsh",
      mass: files[1],
      sigma: -1e-3,
    }));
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
    return compare(
      "20 triplets of 10⁶ × 10⁵; svds",
      A,
      () => partialSvd(A, { count: 20 }),
      () => ({ method: "svds" }),
    );
  },
  solid() {
    const { A } = elasticityProblem([55, 55, 55]);
    return compare(
      "10 modes of a solid, 500,000 unknowns; lobpcg with PyAMG",
      A,
      () => eigenpairs(A, { count: 10, near: 0 }),
      (values) => ({ method: "lobpcg", tolerance: 1e-6 * values[9], steps: 200 }),
    );
  },
};

/** Prints this suite's table. */
export async function run(): Promise<void> {
  if (!process.env.FAVARD_PEERS)
    return console.log("No peers: set FAVARD_PEERS as docs/benchmarks.md says");
  const rows: string[][] = [];
  for (const [name, measure] of Object.entries(CASES)) {
    if (new RegExp(process.env.FAVARD_BENCH_CASES ?? "").test(name)) rows.push(await measure());
  }
  printTable("A few modes or triplets", [
    ["Problem and peer", "Favard", "SciPy", "Speed-up", "Values differ by"],
    ...rows,
  ]);
}
