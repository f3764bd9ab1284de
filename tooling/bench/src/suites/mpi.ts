// CG across processes: its time beside PETSc's, its memory, and a system that needs several.
import { totalmem } from "node:os";
import { diffusion } from "@favard/gallery";
import { race } from "../measure";
import { type PeerResult, peerPath, runPetsc, runUnderMpi, saveSystem } from "../peers";
import { formatRatio, formatSeconds, printTable } from "../report";

type Report = PeerResult & { residual: number; iterations: number; memory: number; idle: number };

const FIXED_STEPS = { rtol: 0, maxIterations: 200 };
/** Unknowns whose matrix and vectors take more than 4 GiB in the kernels. */
const TOO_MANY = 6.4e7;

function ours(processes: number, job: object): Report | undefined {
  return runUnderMpi<Report>("Favard", processes, [
    process.execPath,
    peerPath("favard_mpi.js"),
    JSON.stringify(job),
  ]);
}

function compareMemory(size: number): string[] {
  const [one, four] = [1, 4].map((processes) =>
    ours(processes, { size, options: { maxIterations: 20 } }),
  );
  const megabytes = (report?: Report): string =>
    report ? `${Math.round(report.memory / 1e6)} MB` : "–";
  const own = (report?: Report): number | undefined => report && report.memory - report.idle;
  return [
    `${size}³`,
    megabytes(one),
    megabytes(four),
    formatRatio(four?.memory, one?.memory),
    formatRatio(own(four), own(one)),
  ];
}

/** Prints this suite's tables. */
export function run(): void {
  const A = diffusion([100, 100, 100]);
  const system = saveSystem("mpi", A, new Float64Array(A.rows).fill(1));
  const job = { system, method: "cg", iterations: 200, options: { ksp_norm_type: "natural" } };
  const { favard, petsc } = race({
    favard: () => ours(2, { size: 100, options: FIXED_STEPS })?.seconds,
    petsc: () => runPetsc("petsc_krylov.py", job, 2)?.seconds,
  });
  printTable("CG on two processes, 100³, 200 steps", [
    ["Favard", "PETSc", "Speed-up"],
    [formatSeconds(favard), formatSeconds(petsc), formatRatio(petsc, favard)],
  ]);
  printTable("Peak memory of a process", [
    ["Grid", "One process", "Each of four", "Ratio", "Ratio above an idle process"],
    compareMemory(100),
    compareMemory(160),
  ]);
  if (totalmem() < 20e9) return;
  const large = ours(2, { length: TOO_MANY, options: {} });
  printTable(
    `${TOO_MANY.toLocaleString("en-US")} unknowns, too many for one WebAssembly memory, on two processes`,
    [
      ["Steps", "True residual", "Time"],
      [
        `${large?.iterations ?? "–"}`,
        large?.residual.toExponential(1) ?? "–",
        formatSeconds(large?.seconds),
      ],
    ],
  );
}
