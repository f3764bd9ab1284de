// The fixed suite: each case at one and two threads, beside the fastest of PETSc, Eigen and SciPy.
import { setThreads } from "@favard/kernels";
import { VectorSpace, withArena } from "@favard/kernels/internal";
import { type Case, fixedCases, solveCase } from "../cases";
import { geometricMean, median, ROUNDS, seconds } from "../measure";
import { runEigen, runPetsc, runScipy, saveSystem } from "../peers";
import { formatRatio, formatSeconds, printTable } from "../report";

type Results = { results: { seconds: number; iterations: number }[] };
type Saved = Case & { readonly system: string };
/** The time of each case that a contender ran, scaled to the full count of steps. */
type Times = Map<Saved, number>;

function timesOf(cases: readonly Saved[], report: Results | undefined): Times {
  const entries = report?.results.map(
    ({ seconds: time, iterations }, k) => [cases[k], (time * cases[k].steps) / iterations] as const,
  );
  return new Map(entries?.filter(([, time]) => time < Infinity));
}

function petscJob({ system, method, isPreconditioned, steps }: Saved, processes: number): object {
  const factor = method === "cg" ? "icc" : "ilu";
  // On several processes each factors its own block, which is PETSc's default and less work.
  const preconditioner = !isPreconditioned ? "none" : processes > 1 ? "bjacobi" : factor;
  const options = {
    sub_pc_type: factor,
    options_left: 0,
    ...(method === "cg" ? { ksp_norm_type: "natural" } : { ksp_pc_side: "right" }),
  };
  return {
    system,
    method: method === "bicgstab" ? "bcgs" : method,
    preconditioner,
    iterations: steps,
    options,
  };
}

function contenders(cases: readonly Saved[], threads: number): Record<string, () => Times> {
  const plain = cases.filter(({ isPreconditioned }) => !isPreconditioned);
  const petsc = (field: string): Times => {
    const own = cases.filter(({ A }) => A.field === field);
    return timesOf(
      own,
      runPetsc<Results>(
        "petsc_krylov.py",
        { jobs: own.map((one) => petscJob(one, threads)) },
        threads,
        field,
      ),
    );
  };
  function favard(): Times {
    setThreads(threads);
    const results = cases.map((one) => {
      let iterations = solveCase({ ...one, steps: 2 });
      const time = seconds(() => {
        iterations = solveCase(one);
      });
      return { seconds: time, iterations };
    });
    return timesOf(cases, { results });
  }
  return {
    favard,
    PETSc: () => new Map([...petsc("real"), ...petsc("complex")]),
    Eigen: () =>
      timesOf(
        plain,
        runEigen<Results>(
          "eigen_krylov.cpp",
          plain.flatMap(({ system, method, steps }) => [system, method, `${steps}`]),
          threads,
        ),
      ),
    SciPy: () =>
      timesOf(
        plain,
        runScipy<Results>(
          "scipy_krylov.py",
          {
            jobs: plain.map(({ system, method, steps }) => ({ system, method, iterations: steps })),
          },
          threads,
        ),
      ),
  };
}

/** Bytes a second that an update of vectors far larger than the caches moves. */
function measureBandwidth(threads: number): number {
  setThreads(threads);
  return withArena((arena) => {
    const space = new VectorSpace(arena, 2 ** 24, "real");
    const [x, y] = space.vectors(2);
    space.view(x).fill(1);
    space.view(y).fill(1);
    const pass = (): number => seconds(() => [space.axpy(1, x, y), space.norm(y)]);
    return (24 * space.length) / Math.min(...Array.from({ length: 10 }, pass));
  });
}

/** The bytes that a case would move with CSR storage, fused updates and no cache. */
function trafficOf({ A, method, isPreconditioned, steps }: Case): number {
  const entry = A.field === "real" ? 8 : 16;
  const [products, passes] = { cg: [1, 11], gmres: [1, 37], bicgstab: [2, 20] }[method];
  const matrices = products * (isPreconditioned ? 2 : 1);
  return (
    steps *
    (matrices * (entry + 4) * A.nnz +
      (passes + (isPreconditioned ? 4 * products : 0)) * entry * A.rows)
  );
}

function compare(cases: readonly Saved[], threads: number): number[] {
  const entries = Object.entries(contenders(cases, threads));
  // The peers are compiled ahead of time. One pass that does not count lets the engine compile ours.
  entries[0][1]();
  const rounds = Array.from({ length: ROUNDS }, () => entries.map(([, contend]) => contend()));
  const bandwidth = measureBandwidth(threads);
  const speedUps: number[] = [];
  const rows = cases.map((one) => {
    const [ours = NaN, ...peers] = entries.map(
      (_, k) => median(rounds.flatMap((round) => round[k].get(one) ?? [])) || undefined,
    );
    const fastest = Math.min(...peers.map((time) => time ?? Infinity));
    speedUps.push(fastest / ours);
    const work = `${one.method}${one.isPreconditioned ? (one.method === "cg" ? " + ic0" : " + ilu0") : ""}, ${one.steps} steps`;
    return [
      one.name,
      work,
      ...[ours, ...peers].map(formatSeconds),
      formatRatio(fastest, ours),
      `${Math.round((100 * trafficOf(one)) / ours / bandwidth)}%`,
    ];
  });
  const heading = [
    "Matrix",
    "Work",
    "Favard",
    ...entries.slice(1).map(([name]) => name),
    "Speed-up",
    "Bandwidth",
  ];
  printTable(
    `${threads === 1 ? "One thread" : "Two threads"}; measured bandwidth ${(bandwidth / 1e9).toFixed(0)} GB/s`,
    [heading, ...rows],
  );
  console.log(
    `\nGeometric mean ${geometricMean(speedUps).toFixed(2)}×; least ${Math.min(...speedUps).toFixed(2)}×`,
  );
  return speedUps;
}

/** Prints this suite's tables. */
export async function run(): Promise<void> {
  const systems = new Map<string, string>();
  const cases = (await fixedCases()).map((one): Saved => {
    const system = systems.get(one.name) ?? saveSystem(`case${systems.size}`, one.A, one.b);
    systems.set(one.name, system);
    return { ...one, system };
  });
  const speedUps = [1, 2].flatMap((threads) => compare(cases, threads));
  console.log(`\nOver both: geometric mean ${geometricMean(speedUps).toFixed(2)}×`);
}
