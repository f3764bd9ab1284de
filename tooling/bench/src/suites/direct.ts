// What a factorisation gains from threads and from reuse, and what dense rows cost.
import { join } from "node:path";
import {
  approximateMinimumDegree,
  columnMinimumDegree,
  factorize,
  nestedDissection,
  reverseCuthillMcKee,
} from "@favard/direct";
import { poisson } from "@favard/gallery";
import { readMatrix } from "@favard/io/node";
import { DenseMatrix, SparseMatrix } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal-data";
import { preconditioners } from "@favard/preconditioners";
import { solve } from "@favard/solve";
import { applicationSystems, timeFavard } from "../applications";
import { race, seconds } from "../measure";
import { formatRatio, formatSeconds, printTable } from "../report";

async function compareReuse(folder: string): Promise<void> {
  const A = await readMatrix(join(folder, "surface.npz"));
  const columns = Array.from({ length: 32 }, (_, j) =>
    new Float64Array(A.rows).map((_, i) => randomAt(j, i)),
  );
  const B = DenseMatrix.fromColumns(columns);
  const first = seconds(() => factorize(A));
  const F = factorize(A);
  const times = race({
    again: () => seconds(() => factorize(A)),
    refactor: () => seconds(() => F.refactor(A)),
    singly: () => seconds(() => columns.map((b) => F.solve(b))),
    together: () => seconds(() => F.solve(B)),
  });
  const row = (label: string, time?: number, whole?: number): string[] => [
    label,
    formatSeconds(time),
    formatSeconds(whole),
    formatRatio(time, whole),
  ];
  printTable("Reuse, on surface", [
    ["Work", "Time", "Beside", "Share"],
    row("refactor, beside the first factorisation in the process", times.refactor, first),
    row("refactor, beside a later one", times.refactor, times.again),
    row("32 right-hand sides together, beside one at a time", times.together, times.singly),
  ]);
}

function compareThreads(folder: string): void {
  const rows = ["maxwell", "elasticity3d"].map((name) => {
    const [one, two] = [1, 2].map(
      (threads) => timeFavard(folder, name, "factorize", threads)?.seconds,
    );
    return [name, formatSeconds(one), formatSeconds(two), formatRatio(one, two)];
  });
  printTable("factorize on one thread and on two", [["System", "One", "Two", "Speed-up"], ...rows]);
}

/** A chain whose first unknown is tied to all the others. A heavy diagonal makes it definite. */
function bordered(n: number, isDefinite: boolean): SparseMatrix {
  const all = Int32Array.from({ length: n }, (_, j) => j);
  const entries = (rowIndices: Int32Array, values: Float64Array): SparseMatrix =>
    SparseMatrix.fromTriplets({ rows: n, cols: n, rowIndices, colIndices: all, values });
  const row = entries(new Int32Array(n), new Float64Array(n).fill(1));
  const A = poisson([n]).add(row).add(row.transpose());
  return isDefinite ? A.add(entries(all, new Float64Array(n).fill(2).fill(n, 0, 1))) : A;
}

function compareDenseRows(): void {
  const works: Record<string, (A: SparseMatrix) => unknown> = {
    ...{ approximateMinimumDegree, nestedDissection, columnMinimumDegree, reverseCuthillMcKee },
    ...Object.fromEntries(
      Object.entries(preconditioners).map(([name, { build }]) => [name, build]),
    ),
    solve: (A) => solve(A, A.multiply(new Float64Array(A.rows).fill(1))),
  };
  const rows = Object.entries(works).map(([name, work]) => {
    const isDefinite = preconditioners[name]?.needs === "positive-definite";
    const [small, large] = [20_000, 200_000].map((n) => bordered(n, isDefinite));
    const times = race({
      small: () => seconds(() => work(small)),
      large: () => seconds(() => work(large)),
    });
    return [
      name,
      formatSeconds(times.small),
      formatSeconds(times.large),
      formatRatio(times.large, times.small),
    ];
  });
  printTable("A chain with a dense row and column", [
    ["Work", "20,000", "200,000", "Growth"],
    ...rows,
  ]);
}

/** Prints this suite's tables. */
export async function run(): Promise<void> {
  const systems = applicationSystems();
  if (systems) await compareReuse(systems.folder);
  if (systems) compareThreads(systems.folder);
  compareDenseRows();
}
