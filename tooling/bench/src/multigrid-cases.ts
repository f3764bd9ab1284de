// The problems of the multigrid suite. Run with a problem's name, its share of the full size and a
// number of threads, it solves that problem once and prints what that took.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import {
  anisotropicDiffusion,
  diffusion,
  elasticityProblem,
  poisson,
  powerLawLaplacian,
  stokesProblem,
} from "@favard/gallery";
import { type DenseMatrix, SparseMatrix, setThreads } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal-data";
import { bicgstab, cg, minres } from "@favard/krylov";
import { amg, fieldSplit, jacobi } from "@favard/preconditioners";

/** A system, with the hint that both sides get. */
export interface Problem {
  readonly A: SparseMatrix<"real">;
  readonly b: Float64Array;
  readonly coordinates?: DenseMatrix<"real">;
  readonly blockSize?: number;
  /** For the peers alone, which cannot find it. */
  readonly peersBlockSize?: number;
  readonly kind?: "nonsymmetric" | "saddle";
}

/** What one solve in a fresh process took. */
export interface Outcome {
  readonly steps: number;
  readonly setup: number;
  readonly seconds: number;
  readonly memory: number;
}

function grid(unknowns: number, dimensions: number): number[] {
  return Array<number>(dimensions).fill(Math.round(unknowns ** (1 / dimensions)));
}

function withOnes(A: SparseMatrix<"real">): Problem {
  return { A, b: new Float64Array(A.rows).fill(1) };
}

function fibres(degrees: number): (share: number) => Problem {
  return (share) =>
    withOnes(anisotropicDiffusion(grid(1e6 * share, 2), { angle: (degrees * Math.PI) / 180 }));
}

/** With b of ones, rounding alone would leave a residual above the tolerance; so x is random. */
function jumps(share: number): Problem {
  const coefficient = (...point: number[]): number =>
    point.reduce((sum, x) => sum + Math.floor(5 * x), 0) % 2 ? 1e8 : 1;
  const A = diffusion(grid(1e6 * share, 3), { coefficient });
  return { A, b: A.multiply(Float64Array.from({ length: A.rows }, (_, i) => randomAt(1, i))) };
}

/** Conductances that are spread at random over four orders, edge by edge. */
function resistors(share: number): Problem {
  const shape = grid(250_000 * share, 2);
  const halves = 2 * (shape[0] + 1);
  const coefficient = (x: number, y: number): number =>
    1e4 ** randomAt(3, Math.round(halves * x) + halves * Math.round(halves * y));
  return withOnes(diffusion(shape, { coefficient }));
}

/** A cube of springs along edges and face diagonals, held at one face. Its zeros are not stored. */
function springs(share: number): Problem {
  const [side] = grid(32 ** 3 * share, 3);
  const rows = 3 * side ** 3;
  const [rowIndices, colIndices, values]: number[][] = [[], [], []];
  for (let node = 0; node < side ** 3; node++) {
    for (let way = 0; way < 27; way++) {
      const step = [1, 3, 9].map((unit) => (Math.floor(way / unit) % 3) - 1);
      const axes = [0, 1, 2].filter((axis) => step[axis] !== 0);
      const [x, y, z] = step.map((d, axis) => d + (Math.floor(node / side ** axis) % side));
      if (axes.length === 3 || Math.min(x, y) < 0 || Math.max(x, y, z) >= side) continue;
      const ends = z < 0 ? [node] : [node, x + side * (y + side * z)];
      for (const [r, c] of axes.flatMap((r) => axes.map((c) => [r, c]))) {
        for (const end of ends) {
          rowIndices.push(3 * node + r);
          colIndices.push(3 * end + c);
          values.push(((end === node ? 1 : -1) * step[r] * step[c]) / axes.length);
        }
      }
    }
  }
  const A = SparseMatrix.fromTriplets({ rows, cols: rows, rowIndices, colIndices, values });
  return { ...withOnes(A), peersBlockSize: 3 };
}

/** A unit current between two members of a network. */
function social(share: number): Problem {
  const A = powerLawLaplacian(200_000 * share);
  const b = new Float64Array(A.rows);
  [b[A.rows >> 2], b[A.rows - 1]] = [1, -1];
  return { A, b };
}

/** `I − 0.95 Pᵀ`, where seven links in ten point from the newer page to the older. */
function pageRank(share: number): Problem {
  const { rows, rowPointers, colIndices: ends } = powerLawLaplacian(300_000 * share, { links: 5 });
  const [rowIndices, colIndices]: number[][] = [[], []];
  const degrees = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let k = rowPointers[i]; ends[k] < i; k++) {
      const [from, to] = randomAt(2, k) < 0.7 ? [i, ends[k]] : [ends[k], i];
      rowIndices.push(to);
      colIndices.push(from);
      degrees[from]++;
    }
  }
  const values = colIndices.map((from) => -0.95 / degrees[from]);
  const links = SparseMatrix.fromTriplets({ rows, cols: rows, rowIndices, colIndices, values });
  return { ...withOnes(SparseMatrix.identity(rows).add(links)), kind: "nonsymmetric" };
}

function elasticity(share: number): Problem {
  return { ...elasticityProblem(grid((1_029_000 * share) / 3, 3)), blockSize: 3 };
}

/** Each problem at a share of its full size. */
export const PROBLEMS: Readonly<Record<string, (share: number) => Problem>> = {
  "Elasticity with coordinates": elasticity,
  Elasticity: (share) => ({ ...elasticity(share), coordinates: undefined }),
  Poisson: (share) => withOnes(poisson(grid(1e6 * share, 3))),
  "Fibres at 0°": fibres(0),
  "Fibres at 30°": fibres(30),
  "Fibres at 45°": fibres(45),
  "Jumps of 1e8": jumps,
  "Random conductances": resistors,
  Springs: springs,
  "Social network": social,
  PageRank: pageRank,
  Stokes: (share) => ({ ...stokesProblem(grid(132_651 * share, 3)), kind: "saddle" }),
};

function solveOnce({ A, b, coordinates, blockSize, kind }: Problem): Outcome {
  const start = performance.now();
  // PageRank's diagonal is so strong that nothing repays its set-up.
  const build = {
    nonsymmetric: () => jacobi(A),
    saddle: () => fieldSplit(A),
    definite: () => amg(A, { coordinates, nodeSize: blockSize }),
  };
  const preconditioner = build[kind ?? "definite"]();
  const method = { nonsymmetric: bicgstab, saddle: minres, definite: cg }[kind ?? "definite"];
  const { converged, iterations } = method(A, b, { preconditioner, rtol: 1e-8 });
  const seconds = (performance.now() - start) / 1000;
  if (!converged) throw new Error("The problem was not solved");
  // The kernel's own figure: `maxRSS` would start from that of the parent process.
  const memory =
    1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1]);
  return { steps: iterations, setup: preconditioner.setupTime / 1000, seconds, memory };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [name, share, threads] = process.argv.slice(2);
  setThreads(Number(threads));
  console.log(JSON.stringify(solveOnce(PROBLEMS[name](Number(share)))));
}
