// Constraints, bounds, rank-one changes and the selected inverse.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { sparseCholesky } from "@favard/direct";
import { poisson } from "@favard/gallery";
import { getThreads, SparseBuilder, SparseMatrix } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal-data";
import { type SolveOptions, solve } from "@favard/solve";
import { peerEnvironment } from "../applications";
import { race, seconds } from "../measure";
import {
  compileWithSuiteSparse,
  runNewestPetsc,
  runNewestScipy,
  saveSystem,
  scratchPath,
} from "../peers";
import { formatRatio, formatSeconds, printTable } from "../report";

/** The error in x that the peers must reach, and the seconds after which OSQP is stopped. */
const ERROR = 1e-6;
const LIMIT = 60;

function timeOf(A: SparseMatrix, b: Float64Array, options: SolveOptions): number {
  return seconds(() => {
    if (!solve(A, b, options).converged) throw new Error("The solve did not converge");
  });
}

/** A square of m × m nodes in plane strain, of linear triangles, with a stiff round inclusion. */
function elasticCell(m: number): SparseMatrix {
  const builder = new SparseBuilder(2 * m * m, 2 * m * m);
  const slopes = [
    [-1, -1],
    [1, 0],
    [0, 1],
  ];
  const block = (modulus: number): number[][] =>
    slopes.flatMap((v) =>
      [0, 1].map((r) =>
        slopes.flatMap((u) =>
          [0, 1].map(
            (c) =>
              modulus *
              (1.5 * v[r] * u[c] + v[c] * u[r] + (r === c ? v[0] * u[0] + v[1] * u[1] : 0)),
          ),
        ),
      ),
    );
  const [soft, stiff] = [block(1), block(10)];
  for (let k = 0; k < m * (m - 1); k++) {
    if (k % m === m - 1) continue;
    const isInside = Math.hypot((k % m) / m - 0.5, k / m / m - 0.5) < 0.3;
    for (const nodes of [
      [k, k + 1, k + m],
      [k + m + 1, k + m, k + 1],
    ]) {
      const unknowns = nodes.flatMap((node) => [2 * node, 2 * node + 1]);
      builder.addBlock(unknowns, unknowns, isInside ? stiff : soft);
    }
  }
  return builder.build();
}

/** The cell is stretched along x, by its edges' displacements or by their jumps. */
function periodic(): string[][] {
  const m = 317;
  const A = elasticCell(m);
  const b = new Float64Array(A.rows);
  const stretched = (i: number): number => (i % 2 ? 0 : ((i >> 1) % m) / m);
  const isOnEdge = (i: number): boolean =>
    [(i >> 1) % m, Math.floor(i / 2 / m)].some((k) => k % (m - 1) === 0);
  const indices = [...b.keys()].filter(isOnEdge);
  const pairs = Array.from({ length: 2 * m }, (_, k) => [
    [2 * m * (k >> 1) + (k % 2), 2 * m * (k >> 1) + (k % 2) + 2 * (m - 1)],
    [k, k + 2 * m * (m - 1)],
  ]).flat();
  const ties = new SparseBuilder(pairs.length, A.rows);
  for (const [row, pair] of pairs.entries()) ties.addBlock([row], pair, [[-1, 1]]);
  const constraints = {
    matrix: ties.build(),
    values: pairs.map(([i, j]) => stretched(j) - stretched(i)),
  };
  const times = race({
    fixed: () => timeOf(A, b, { fixed: { indices, values: indices.map(stretched) } }),
    tied: () => timeOf(A, b, { constraints, fixed: { indices: [0, 1], values: [0, 0] } }),
  });
  return [
    [
      "Periodic cell, 200,978 unknowns",
      formatSeconds(times.tied),
      "fixed edges",
      formatSeconds(times.fixed),
      formatRatio(times.fixed, times.tied),
    ],
  ];
}

/** A row for each peer: its name, the tolerance's first exponent, and for TAO its options and processes. */
type Rival = readonly [peer: string, loosest: number, setting?: string, processes?: number];

function bounded(
  label: string,
  A: SparseMatrix,
  b: Float64Array,
  lower: Float64Array,
  rivals: readonly Rival[],
): string[][] {
  const { ours } = race({ ours: () => timeOf(A, b, { bounds: { lower } }) });
  const files = { lower: scratchPath("lower"), exact: scratchPath("exact") };
  writeFileSync(files.lower, lower);
  writeFileSync(files.exact, solve(A, b, { bounds: { lower }, rtol: 1e-10 }).x as Float64Array);
  const common = { ...files, system: saveSystem("bounded", A, b), error: ERROR, limit: LIMIT };
  return rivals.map(([peer, loosest, setting = "", processes = 1]) => {
    const job = { ...common, peer, loosest, setting };
    const run =
      peer === "tao"
        ? runNewestPetsc<{ error: number }>("bounds.py", job, processes)
        : runNewestScipy<{ error: number }>("bounds.py", job, getThreads());
    const more = run && run.error > ERROR ? "> " : "";
    return [
      label,
      formatSeconds(ours),
      `${run?.peer ?? peer} ${setting}`,
      more + formatSeconds(run?.seconds),
      more + formatRatio(run?.seconds, ours),
    ];
  });
}

function obstacle(): string[][] {
  const m = 500;
  const b = new Float64Array(m * m).fill(-10 / (m + 1) ** 2);
  const lower = b.map((_, k) => {
    const [x, y] = [k % m, Math.floor(k / m)].map((i) => (i + 1) / (m + 1) - 0.5);
    return 0.03 * Math.sin(9 * x) * Math.cos(11 * y) - 0.1 - x * x - y * y;
  });
  return bounded("Obstacle, 250,000 unknowns", poisson([m, m]), b, lower, [
    ["tao", 5, "-tao_type tron -tao_tron_pc_type hypre -pc_type hypre", getThreads()],
    ["tao", 5, "-tao_type gpcg", getThreads()],
    ["tao", 5, "-tao_type bqpip -pc_type hypre", getThreads()],
    ["osqp", 5],
  ]);
}

/** Each row has ten positive entries near one place, as a blurred spectrum has. Half of the true x is zero. */
function fit(): string[][] {
  const [rows, cols] = [100_000, 20_000];
  const rowIndices = new Int32Array(10 * rows).map((_, k) => k / 10);
  const colIndices = rowIndices.map((i, k) => (i / 5 + 100 * randomAt(1, k)) % cols);
  const values = new Float64Array(10 * rows).map((_, k) => randomAt(2, k));
  const A = SparseMatrix.fromTriplets({ rows, cols, rowIndices, colIndices, values });
  const truth = new Float64Array(cols).map((_, j) => Math.max(0, randomAt(3, j) - 0.5));
  const b = A.multiply(truth).map((value, i) => value + 0.2 * (randomAt(4, i) - 0.5));
  return bounded("Non-negative fit, 100,000 × 20,000", A, b, new Float64Array(cols), [
    ["tao", 4, "-tao_type tron", 1],
    ["tao", 4, "-tao_type gpcg", 1],
    ["osqp", 2],
    ["scipy", 4],
  ]);
}

const GRIDS = [
  [100, 100],
  [500, 500],
  [30, 30, 30],
];

/** Springs between neighbours are added, and then taken away. The best of three rounds counts, on both sides. */
function changes(): string[][] {
  const program = compileWithSuiteSparse("cholmod_updown.c");
  return GRIDS.map((shape) => {
    const A = poisson(shape);
    const firsts = Array.from(
      { length: 50 },
      (_, k) => 2 * Math.floor((randomAt(1, k) * A.rows) / 2),
    );
    const ends = Float64Array.from(firsts.flatMap((i) => [i, i + 1]));
    const springs = firsts.map((i) =>
      SparseMatrix.fromTriplets({
        rows: A.rows,
        cols: 1,
        rowIndices: [i, i + 1],
        colIndices: [0, 0],
        values: [1, -1],
      }),
    );
    const F = sparseCholesky(A);
    const round = (): number =>
      seconds(() => {
        for (const w of springs) F.addOuterProduct(w);
        for (const w of springs) F.subtractOuterProduct(w);
      });
    const ours = Math.min(round(), round(), round()) / (2 * springs.length);
    const theirs = Number(
      execFileSync(program, [saveSystem("springs", A, ends), `${A.rows}`], {
        env: peerEnvironment({}),
      }),
    );
    return [
      `Rank-one change, ${shape.join(" × ")}`,
      formatSeconds(ours),
      "CHOLMOD",
      formatSeconds(theirs),
      formatRatio(theirs, ours),
    ];
  });
}

function inverse(): string[][] {
  return [...GRIDS, [45, 45, 45]].map((shape) => {
    const A = poisson(shape);
    const F = sparseCholesky(A);
    const { ours, theirs } = race({
      ours: () => seconds(() => F.inverseDiagonal()),
      theirs: () => seconds(() => sparseCholesky(A)),
    });
    return [
      `inverseDiagonal, ${shape.join(" × ")}`,
      formatSeconds(ours),
      "sparseCholesky",
      formatSeconds(theirs),
      formatRatio(theirs, ours),
    ];
  });
}

/** Prints this suite's table. */
export function run(): void {
  if (!process.env.FAVARD_PEERS) {
    console.log("No peers: set FAVARD_PEERS as docs/benchmarks.md says");
    return;
  }
  const wanted = new RegExp(process.env.FAVARD_BENCH_CASES ?? "");
  const cases = Object.entries({ periodic, obstacle, fit, changes, inverse }).filter(([name]) =>
    wanted.test(name),
  );
  printTable("Constraints, bounds and changed factors", [
    ["Problem", "Favard", "Beside", "Its time", "Speed-up"],
    ...cases.flatMap(([, rowsOf]) => rowsOf()),
  ]);
}
