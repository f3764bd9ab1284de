// The short recurrences against our own long ones, step for step and to a solution.
import {
  bratuProblem,
  convectionDiffusion,
  indefiniteReactionMatrix,
  overlapProblem,
  pentadiagonalUnitary,
  poisson,
} from "@favard/gallery";
import { type Operator, SparseMatrix, setThreads } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import { applyToBlock, layOut, VectorSpace } from "@favard/kernels/internal-spaces";
import * as krylov from "@favard/krylov";
import { runIsolated } from "../isolated";
import { median, ROUNDS, race, seconds } from "../measure";
import { formatRatio, formatSeconds, printTable } from "../report";

const [ORDER, SIDE, STEPS, SHIFT] = [100_000, 316, 200, 1.02];
const FULL = { restart: Infinity };

/** Takes the steps, and calls `tick` after each. */
type Stepper = (tick: () => void) => unknown;

function randomVector(length: number, seed: number): Float64Array {
  return Float64Array.from({ length }, (_, i) => 2 * randomAt(seed, i) - 1);
}

function randomBlock(length: number, count: number): Float64Array[] {
  return Array.from({ length: count }, (_, seed) => randomVector(length, seed));
}

function plusIdentity(A: SparseMatrix, shift: number): SparseMatrix {
  return A.add(SparseMatrix.identity(A.rows).scale(shift));
}

function solving(solve: (options: krylov.StoppingOptions) => { iterations: number }): Stepper {
  return (onIteration) => solve({ rtol: 0, maxIterations: STEPS, onIteration });
}

function growing(start: () => krylov.GrowingBasis): Stepper {
  return (tick) => {
    for (const basis = start(); basis.steps < STEPS && basis.status === "growing"; tick())
      basis.extend();
  };
}

/** A row for each contender. The first is the long recurrence, which is needed `repeats` times. */
function compareSteps(
  problem: string,
  contenders: Record<string, Stepper>,
  repeats = 1,
): string[][] {
  const growth: Record<string, number[]> = {};
  const timed = Object.entries(contenders).map(([name, stepper], place) => {
    growth[name] = [];
    function time(): number {
      const ticks: number[] = [];
      const total = seconds(() => stepper(() => void ticks.push(performance.now())));
      if (ticks.length !== STEPS) throw new Error(`${name} took ${ticks.length} steps`);
      const gaps = ticks.slice(1).map((tick, k) => tick - ticks[k]);
      growth[name].push(median(gaps.slice(-40)) / median(gaps.slice(0, 40)));
      return place === 0 ? repeats * total : total;
    }
    return [name, time] as const;
  });
  // A round is long, and holds many steps.
  const times = race(Object.fromEntries(timed), Math.ceil(ROUNDS / 2));
  const [long] = Object.values(times);
  return Object.entries(times).map(([name, time]) => [
    problem,
    name,
    formatSeconds(time),
    formatRatio(long, time),
    formatRatio(median(growth[name]), 1),
  ]);
}

function stepTable(): string[][] {
  const V = pentadiagonalUnitary(ORDER, "complex");
  const shifted = plusIdentity(V, SHIFT);
  // From a random vector the three-term recurrence would hand over to the isometric one at once.
  const point = new Float64Array(ORDER).fill(1, 0, 1);
  const { A, b, ...factors } = bratuProblem(SIDE);
  const [general, B] = [convectionDiffusion([SIDE, SIDE]), randomBlock(SIDE * SIDE, 4)];
  const onUnitary = (solver: krylov.ShiftedUnitarySolver): Stepper =>
    solving((options) => solver(V, point, { ...options, shift: SHIFT }));
  return [
    ...compareSteps("Shifted unitary", {
      gmres: solving((options) => krylov.gmres(shifted, point, { ...options, ...FULL })),
      sumr: onUnitary(krylov.sumr),
      shumr: onUnitary(krylov.shumr),
      suom: onUnitary(krylov.suom),
    }),
    ...compareSteps("Unitary", {
      arnoldi: growing(() => krylov.arnoldi(V, point, { orthogonalization: "modified" })),
      isometricArnoldi: growing(() => krylov.isometricArnoldi(V, point)),
      unitaryArnoldi: growing(() => krylov.unitaryArnoldi(V, point)),
      fastArnoldi: growing(() => krylov.fastArnoldi(V, point, { band: 0, poles: [0] })),
      "fastArnoldi, shifted": growing(() =>
        krylov.fastArnoldi(shifted, point, { band: 1, poles: [SHIFT] }),
      ),
    }),
    ...compareSteps("Bratu", {
      gmres: solving((options) => krylov.gmres(A, b, { ...options, ...FULL })),
      progressiveGmres: solving((options) =>
        krylov.progressiveGmres(A, b, { ...options, ...factors }),
      ),
      progressiveFom: solving((options) => krylov.progressiveFom(A, b, { ...options, ...factors })),
    }),
    ...compareSteps("Bratu", {
      arnoldi: growing(() => krylov.arnoldi(A, b, { orthogonalization: "modified" })),
      fastArnoldi: growing(() => krylov.fastArnoldi(A, b, factors)),
    }),
    ...compareSteps(
      "Convection, 4 columns",
      {
        "gmres, 4 times one": solving((options) =>
          krylov.gmres(general, B[0], { ...options, ...FULL }),
        ),
        globalCraig: solving((options) => krylov.globalCraig(general, B, options)),
        blockCraig: solving((options) => krylov.blockCraig(general, B, options)),
      },
      B.length,
    ),
  ];
}

/** What a fresh process gains from step 10 of `call` on, outside the garbage collector's heap. */
function memoryGrowth(setUp: string, call: string): string {
  const bytes = runIsolated(`
    import * as gallery from "@favard/gallery";
    import { setThreads } from "@favard/kernels";
    import * as krylov from "@favard/krylov";
    setThreads(1);
    ${setUp}
    const sizes = [];
    function onIteration() {
      const { rss, heapTotal } = process.memoryUsage();
      sizes.push(rss - heapTotal);
    }
    const options = { rtol: 0, maxIterations: ${STEPS}, onIteration };
    krylov.${call};
    console.log(sizes.at(-1) - sizes[9]);`);
  return `${(bytes / 2 ** 20).toFixed(1)} MB`;
}

function memoryTable(): string[][] {
  const unitary = `const V = gallery.pentadiagonalUnitary(${ORDER}, "complex");
    const b = new Float64Array(${ORDER}).fill(1, 0, 1);`;
  const bratu = `const { A, b, ...factors } = gallery.bratuProblem(${SIDE});`;
  const block = `const A = gallery.convectionDiffusion([${SIDE}, ${SIDE}]);
    const B = [1, 2, 3, 4].map((k) => Float64Array.from({ length: A.rows }, (_, i) => Math.sin(k * i * i)));`;
  const groups = [
    [["gmres"], bratu, "A, b, { ...options, restart: Infinity }"],
    [["progressiveGmres", "progressiveFom"], bratu, "A, b, { ...options, ...factors }"],
    [["sumr", "shumr", "suom"], unitary, `V, b, { ...options, shift: ${SHIFT} }`],
    [["globalCraig", "blockCraig"], block, "A, B, options"],
  ] as const;
  return groups.flatMap(([names, setUp, args]) =>
    names.map((name) => [name, memoryGrowth(setUp, `${name}(${args})`)]),
  );
}

type Outcome = Pick<krylov.SolveResult, "converged" | "matvecs">;

/** A row for each of the problem's `own` solvers, and for the usual ones on each of `B`. */
function compareSolves(
  problem: string,
  [A, B, maxIterations]: [Operator, Float64Array[], number],
  own: Record<string, (options: krylov.StoppingOptions) => Outcome>,
): string[][] {
  const usual = ["gmres", "idrs", "lsqr"].map((name) => {
    function solve(options: krylov.StoppingOptions): Outcome {
      const solver = krylov.solvers[name].solver.prepare(A, options);
      const results = B.map((b) => solver.solve(b));
      return {
        converged: results.every(({ converged }) => converged),
        matvecs: results.reduce((sum, { matvecs }) => sum + matvecs, 0),
      };
    }
    return [name === "gmres" ? "gmres(30)" : name, solve] as const;
  });
  return [...Object.entries(own), ...usual].map(([name, solve]) => {
    let outcome: Outcome = { converged: false, matvecs: 0 };
    const once = (): number => seconds(() => (outcome = solve({ maxIterations })));
    const first = once();
    const time = outcome.converged ? Math.min(first, once(), once()) : first;
    return [problem, name, `${outcome.matvecs}`, outcome.converged ? formatSeconds(time) : "fails"];
  });
}

function solveTable(): string[][] {
  const [V, v] = [pentadiagonalUnitary(20_000, "complex"), randomVector(20_000, 0)];
  const onUnitary = (
    problem: string,
    M: SparseMatrix,
    b: Float64Array,
    shift: number,
  ): string[][] =>
    compareSolves(problem, [plusIdentity(M, shift), [b], 3000], {
      sumr: (options) => krylov.sumr(M, b, { ...options, shift }),
    });
  function onNearlySymmetric(problem: string, A: SparseMatrix, b: Float64Array): string[][] {
    const factors = krylov.skewHermitianFactors(A);
    return compareSolves(problem, [A, [b], 3000], {
      progressiveGmres: (options) => krylov.progressiveGmres(A, b, { ...options, ...factors }),
    });
  }
  const onBlock = (problem: string, A: SparseMatrix, B = randomBlock(A.rows, 16)): string[][] =>
    compareSolves(problem, [A, B, 5000], {
      blockCraig: (options) => krylov.blockCraig(A, B, options),
      globalCraig: (options) => krylov.globalCraig(A, B, options),
    });
  const [bratu, overlap] = [bratuProblem(150), overlapProblem(0.01)];
  const pair = { rowIndices: [100, 1000], colIndices: [1000, 100], values: [10, -10] };
  const withPair = poisson([100, 100]).add(
    SparseMatrix.fromTriplets({ rows: 1e4, cols: 1e4, ...pair }),
  );
  return [
    ...onUnitary(
      "Overlap, mass 0.01",
      SparseMatrix.fromDense(overlap.V),
      overlap.b,
      overlap.shift / overlap.scale,
    ),
    ...onUnitary("1.02 I + V, n = 20,000", V, v, SHIFT),
    ...onNearlySymmetric("Bratu, 150²", bratu.A, bratu.b),
    ...onNearlySymmetric("Laplacian with ±10, 100²", withPair, randomVector(1e4, 0)),
    ...onBlock("Convection, 50², 16 columns", convectionDiffusion([50, 50])),
    ...onBlock("Indefinite, 31², 16 columns", indefiniteReactionMatrix()),
    ...onBlock(
      "Skew, order 2,000, 16 columns",
      convectionDiffusion([2000], { coefficient: 0, velocity: [4002] }),
    ),
  ];
}

/** Products of a matrix with 16 vectors, one by one and as a block. */
function blockProductRow(name: string, A: SparseMatrix): string[] {
  return withArena((arena) => {
    const space = new VectorSpace(arena, A.rows, A.field);
    const [X, Y, apply] = [space.vectors(16), space.vectors(16), layOut("A", A, space)];
    for (const [j, x] of X.entries()) space.randomize(x, j);
    const timed = (work: () => void) => (): number =>
      seconds(() => {
        work();
        space.norm(Y[15]);
      });
    const { single, block } = race(
      {
        single: timed(() => {
          for (const [j, x] of X.entries()) apply(x, Y[j]);
        }),
        block: timed(() => applyToBlock(apply, X, Y)),
      },
      15,
    );
    return [name, formatSeconds(single), formatSeconds(block), formatRatio(single, block)];
  });
}

function blockProductTable(): string[][] {
  const grid = convectionDiffusion([46, 46, 46]);
  const wide = grid.multiply(grid);
  // Shuffling the points a little leaves no diagonals, as on an unstructured mesh.
  const keys = randomVector(grid.rows, 0).map((t, i) => i + 20 * t);
  const order = Array.from(keys.keys()).sort((i, j) => keys[i] - keys[j]);
  return [
    blockProductRow("7 diagonals", grid),
    blockProductRow("7 scattered entries a row", grid.permute(order)),
    blockProductRow("25 scattered entries a row", wide.permute(order)),
  ];
}

/** Prints this suite's tables. */
export function run(): void {
  setThreads(1);
  printTable(`${STEPS} steps at n = 10⁵ against the unrestarted method, one thread`, [
    ["Problem", "Method", "Time", "Speed-up", "Last steps over first"],
    ...stepTable(),
  ]);
  printTable(`Memory gained from step 10 to step ${STEPS}`, [
    ["Method", "Growth"],
    ...memoryTable(),
  ]);
  printTable("To a relative residual of 1e-8, one thread", [
    ["Problem", "Method", "Products", "Time"],
    ...solveTable(),
  ]);
  printTable("A sparse matrix of order 10⁵ times 16 vectors", [
    ["Matrix", "One by one", "As a block", "Speed-up"],
    ...blockProductTable(),
  ]);
}
