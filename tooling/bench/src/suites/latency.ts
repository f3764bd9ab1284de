// What a small problem costs: a warm solve, and the first one in a process.
import { poisson } from "@favard/gallery";
import { bicgstab, cg, gmres } from "@favard/krylov";
import { runIsolated } from "../isolated";
import { median, seconds } from "../measure";
import { formatSeconds, printTable } from "../report";

const FIRST_USE = `
  const start = performance.now();
  const [{ SparseMatrix }, { cg }] = await Promise.all([import("@favard/kernels"), import("@favard/krylov")]);
  cg(SparseMatrix.fromDense([[2, -1], [-1, 2]]), [1, 0]);
  console.log((performance.now() - start) / 1000);`;

/** Prints this suite's table. */
export function run(): void {
  const A = poisson([10, 10]);
  const b = new Float64Array(100).map((_, i) => Math.sin(i));
  const rows = Object.entries({ cg, bicgstab, gmres }).map(([name, solver]) => {
    const times = Array.from({ length: 5000 }, () => seconds(() => solver(A, b)));
    return [
      `${name}, 100 unknowns, ${solver(A, b).iterations} steps, warm`,
      formatSeconds(median(times)),
    ];
  });
  const first = median(Array.from({ length: 9 }, () => runIsolated(FIRST_USE)));
  printTable("Small problems", [
    ["Work", "Time"],
    ...rows,
    ["Importing, and the first solve", formatSeconds(first)],
  ]);
}
