// The main job: CG, GMRES and BiCGSTAB from plain arrays, at equal step counts.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { convectionDiffusion, diffusion } from "@favard/gallery";
import { type SparseMatrix, setThreads } from "@favard/kernels";
import { bicgstab, cg, gmres, type SolveResult } from "@favard/krylov";
import { ilu0 } from "@favard/preconditioners";
import { peakMemory } from "../isolated";
import { race, seconds } from "../measure";
import { type PeerResult, runEigen, runPetsc, runScipy, saveSystem } from "../peers";
import { formatRatio, formatSeconds, printTable } from "../report";

const STEPS = 200;

type Solve = (A: SparseMatrix, b: Float64Array) => SolveResult;
type Residual = { residual: number };

const plainCg: Solve = (A, b) => cg(A, b, { rtol: 0, maxIterations: STEPS });

/** Our contender: the public call on a matrix of plain arrays, so checks and layout are timed. */
function ours(A: SparseMatrix, b: Float64Array, threads: number, solve: Solve): () => number {
  return () => {
    setThreads(threads);
    return seconds(() => solve(A, b));
  };
}

/** A peer as a contender, refused unless it ends about where we do: the work must be the same. */
function peer(
  expected: SolveResult,
  run: () => (PeerResult & Residual) | undefined,
): () => number | undefined {
  return () => {
    const result = run();
    if (result && !(Math.abs(Math.log10(result.residual / expected.relativeResidual)) < 1)) {
      throw new Error(
        `${result.peer} reached ${result.residual}, and Favard ${expected.relativeResidual}`,
      );
    }
    return result?.seconds;
  };
}

function compareCg(size: number): string[][] {
  const A = diffusion([size, size, size]);
  const b = new Float64Array(A.rows).fill(1);
  const job = { system: saveSystem("cg", A, b), method: "cg", iterations: STEPS };
  const petscJob = { ...job, options: { ksp_norm_type: "natural" } };
  const expected = plainCg(A, b);
  const times = race({
    one: ours(A, b, 1, plainCg),
    petsc: peer(expected, () => runPetsc("petsc_krylov.py", petscJob)),
    eigen: peer(expected, () => {
      const report = runEigen<{ results: [PeerResult & Residual] }>("eigen_krylov.cpp", [
        job.system,
        "cg",
        `${STEPS}`,
      ]);
      return report && { ...report, ...report.results[0] };
    }),
    scipy: peer(expected, () => runScipy("scipy_krylov.py", job)),
    two: ours(A, b, 2, plainCg),
    petscTwo: peer(expected, () => runPetsc("petsc_krylov.py", petscJob, 2)),
  });
  const peers = [times.petsc, times.eigen, times.scipy];
  const fastest = Math.min(...peers.map((time) => time ?? Infinity));
  return [
    [
      `CG, ${size}³, one thread`,
      ...[times.one, ...peers].map(formatSeconds),
      formatRatio(fastest, times.one),
    ],
    [
      `CG, ${size}³, two threads`,
      ...[times.two, times.petscTwo].map(formatSeconds),
      "–",
      "–",
      formatRatio(times.petscTwo, times.two),
    ],
  ];
}

function compareIlu(
  label: string,
  solver: typeof bicgstab,
  method: string,
  iterations: number,
): string[] {
  const A = convectionDiffusion([64, 64, 64]);
  const b = new Float64Array(A.rows).fill(1);
  const solve: Solve = (M, rhs) =>
    solver(M, rhs, { preconditioner: ilu0(M), rtol: 0, maxIterations: iterations });
  const options = { ksp_pc_side: "right" };
  const job = {
    system: saveSystem("ilu", A, b),
    method,
    preconditioner: "ilu",
    iterations,
    options,
  };
  const expected = solve(A, b);
  const times = race({
    one: ours(A, b, 1, solve),
    petsc: peer(expected, () => runPetsc("petsc_krylov.py", job)),
  });
  const work = `${label} with ILU(0), 64³, ${iterations} steps`;
  return [
    work,
    formatSeconds(times.one),
    formatSeconds(times.petsc),
    "–",
    "–",
    formatRatio(times.petsc, times.one),
  ];
}

function compareMemory(): string[] {
  const peak = peakMemory(`
    import { diffusion } from "@favard/gallery";
    import { cg } from "@favard/krylov";
    const A = diffusion([100, 100, 100]);
    cg(A, new Float64Array(A.rows).fill(1), { rtol: 0, maxIterations: ${STEPS} });`);
  const { nnz, rows } = diffusion([100, 100, 100]);
  const base = 12 * nnz + 4 * (rows + 1) + 5 * 8 * rows;
  const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;
  return [
    "Peak memory of the process, CG at 100³",
    megabytes(peak),
    `${megabytes(base)}: CSR and five vectors`,
    formatRatio(peak, base),
  ];
}

async function compareUnderLoad(): Promise<string[]> {
  const A = diffusion([64, 64, 64]);
  const b = new Float64Array(A.rows).fill(1);
  const spin = "console.log(); for (const end = Date.now() + 120e3; Date.now() < end; );";
  const hogs = Array.from({ length: availableParallelism() }, () =>
    spawn(process.execPath, ["-e", spin]),
  );
  try {
    await Promise.all(hogs.map((hog) => once(hog.stdout, "data")));
    const { one, two } = race({ one: ours(A, b, 1, plainCg), two: ours(A, b, 2, plainCg) }, 5);
    return [
      "Two threads with every core busy, CG at 64³",
      formatSeconds(two),
      `${formatSeconds(one)}: one thread`,
      formatRatio(two, one),
    ];
  } finally {
    for (const hog of hogs) hog.kill();
  }
}

/** Prints this suite's tables. */
export async function run(): Promise<void> {
  printTable("Solves at equal step counts", [
    ["Work", "Favard", "PETSc", "Eigen", "SciPy", "Speed-up"],
    ...compareCg(64),
    ...compareCg(100),
    compareIlu("GMRES(30)", gmres, "gmres", 60),
    compareIlu("BiCGSTAB", bicgstab, "bcgs", 30),
  ]);
  printTable("Costs", [
    ["Work", "Favard", "Against", "Ratio"],
    compareMemory(),
    await compareUnderLoad(),
  ]);
}
