import { DenseMatrix } from "@favard/kernels";
import { dataOf, fieldOf } from "@favard/kernels/internal-data";
import type { AutomaticResult, ColumnsResult } from "./result";

/** One result for `count` right-hand sides, from that of each. There is one result even for none. */
export function joinColumns(results: readonly AutomaticResult[], count: number): ColumnsResult {
  const x = DenseMatrix.zeros(results[0].x.length, count, fieldOf(results[0].x));
  for (let j = 0; j < count; j++) dataOf(x.column(j)).set(dataOf(results[j].x));
  const failed = results.filter(({ converged }) => !converged);
  const worst = (failed.length > 0 ? failed : results).reduce((a, b) =>
    b.relativeResidual > a.relativeResidual ? b : a,
  );
  const total = (count: "iterations" | "matvecs"): number =>
    results.reduce((sum, result) => sum + result[count], 0);
  const { errorEstimate, message, ...figures } = worst;
  const estimates = results.flatMap((result) => result.errorEstimate ?? []);
  return {
    ...figures,
    x,
    iterations: total("iterations"),
    matvecs: total("matvecs"),
    backwardError: results.reduce((most, result) => Math.max(most, result.backwardError), 0),
    attempts: worst === results[0] ? worst.attempts : [...results[0].attempts, ...worst.attempts],
    ...(message && { message: `column ${results.indexOf(worst)}: ${message}` }),
    ...(estimates.length === results.length && {
      errorEstimate: estimates.reduce((a, b) => Math.max(a, b)),
    }),
  };
}
