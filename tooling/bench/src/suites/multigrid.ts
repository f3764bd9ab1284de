// CG with amg on 3-D Poisson, set-up included and on one thread, beside PETSc's preconditioners.
import { poisson } from "@favard/gallery";
import { setThreads } from "@favard/kernels";
import { cg } from "@favard/krylov";
import { amg } from "@favard/preconditioners";
import { solve } from "@favard/solve";
import { peakMemory } from "../isolated";
import { median, ROUNDS, seconds } from "../measure";
import { runPetsc, saveSystem } from "../peers";
import { formatRatio, formatSeconds, printTable } from "../report";

const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;

/** The peak memory of a fresh process that runs `call` on the generated `problem`. */
function memoryOf(problem: string, call: string): number {
  return peakMemory(`
    import { generate } from "@favard/gallery";
    import { setThreads } from "@favard/kernels";
    import { cg } from "@favard/krylov";
    import { amg } from "@favard/preconditioners";
    import { solve } from "@favard/solve";
    setThreads(1);
    const A = generate("${problem}");
    const b = new Float64Array(A.rows).fill(1);
    if (!${call}.converged) throw new Error("${problem} was not solved");`);
}

function measure(size: number): { time: number; first: number; steps: number; memory: number } {
  const A = poisson([size, size, size]);
  const b = new Float64Array(A.rows).fill(1);
  let steps = 0;
  const times = Array.from({ length: ROUNDS + 1 }, () =>
    seconds(() => {
      steps = cg(A, b, { preconditioner: amg(A) }).iterations;
    }),
  );
  const memory = memoryOf(`poisson3d:${size}`, "cg(A, b, { preconditioner: amg(A) })");
  return { time: median(times.slice(1)), first: times[0], steps, memory };
}

/** Prints this suite's tables. */
export function run(): void {
  setThreads(1);
  const [small, large] = [measure(46), measure(100)];
  const A = poisson([100, 100, 100]);
  const b = new Float64Array(A.rows).fill(1);
  const job = {
    system: saveSystem("multigrid", A, b),
    method: "cg",
    rtol: 1e-8,
    iterations: 2000,
    options: { ksp_norm_type: "unpreconditioned" },
  };
  const peers = ["none", "icc", "gamg", "hypre"].map((preconditioner) => {
    const result = runPetsc<{ iterations: number }>("petsc_krylov.py", { ...job, preconditioner });
    return [
      `PETSc, ${preconditioner}`,
      `${result?.iterations ?? "–"}`,
      formatSeconds(result?.seconds),
      formatRatio(result?.seconds, large.time),
    ];
  });
  const start = performance.now();
  const { plan, iterations } = solve(A, b);
  const automatic = (performance.now() - start) / 1000;
  printTable("CG on Poisson at 100³ to 1e-8, set-up included, one thread", [
    ["Preconditioner", "Steps", "Time", "Over amg's"],
    ["Favard, amg", `${large.steps}`, formatSeconds(large.time), ""],
    [
      "The same, as the heap first grows",
      `${large.steps}`,
      formatSeconds(large.first),
      formatRatio(large.first, large.time),
    ],
    [
      `solve, which chose ${plan.method} with ${plan.preconditioner}`,
      `${iterations}`,
      formatSeconds(automatic),
      formatRatio(automatic, large.time),
    ],
    ...peers,
  ]);
  printTable("Growth of CG with amg", [
    ["", "46³", "100³", "Ratio"],
    ["Steps", `${small.steps}`, `${large.steps}`, ""],
    [
      "Time",
      formatSeconds(small.time),
      formatSeconds(large.time),
      formatRatio(large.time, small.time),
    ],
    [
      "Peak memory of the process",
      megabytes(small.memory),
      megabytes(large.memory),
      formatRatio(large.memory, small.memory),
    ],
  ]);
  const peak = memoryOf("convection-diffusion3d:100", "solve(A, b)");
  console.log(`\nsolve on convection-diffusion at 100³: peak memory ${megabytes(peak)}`);
}
