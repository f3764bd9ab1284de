import { ArgumentRangeError, DenseMatrix, type Vector, type VectorInput } from "@favard/kernels";
import { checkDense } from "@favard/kernels/internal-checks";
import { commonField, dataIn, dataOf, fieldOf } from "@favard/kernels/internal-data";
import { zeros } from "./inspect/vectors";
import type { ByColumn, PreparedOptions } from "./options";
import type { AutomaticResult, ColumnsResult } from "./result";

/** The options for column `j` of so many; for a vector `b` there is no `count`. Without `j`, any `count` will do. */
export function optionsOfColumn(
  options: ByColumn<PreparedOptions>,
  j?: number,
  count?: number,
): PreparedOptions {
  function pick<V extends VectorInput | undefined>(
    name: string,
    given: V | DenseMatrix,
  ): V | Vector {
    if (!DenseMatrix.isDense(given)) return given;
    if (!j) checkDense(name, given);
    if (j !== undefined && given.cols !== (count ?? 1)) {
      const expected =
        count === undefined ? "a vector, as b is" : `a vector, or ${count} columns as b has`;
      throw new ArgumentRangeError(name, expected, `${given.cols} columns`);
    }
    return given.cols > 0 ? given.column(j ?? 0) : zeros(given.rows, given.field);
  }
  const { x0, fixed, constraints } = options;
  return {
    ...options,
    x0: pick("x0", x0),
    fixed: fixed && { ...fixed, values: pick("fixed.values", fixed.values) },
    constraints: constraints && {
      ...constraints,
      values: pick("constraints.values", constraints.values),
    },
  };
}

/** One result for `count` right-hand sides, from that of each. There is one result even for none. */
export function joinColumns(results: readonly AutomaticResult[], count: number): ColumnsResult {
  function gathered(name: "x" | "multipliers" | "boundMultipliers"): DenseMatrix {
    const columns = results.map((result) => result[name] ?? new Float64Array(0));
    const field = commonField(...columns.map(fieldOf));
    const matrix = DenseMatrix.zeros(columns[0].length, count, field);
    for (let j = 0; j < count; j++) dataOf(matrix.column(j)).set(dataIn(columns[j], field));
    return matrix;
  }
  const failed = results.filter(({ converged }) => !converged);
  const worst = (failed.length > 0 ? failed : results).reduce((a, b) =>
    b.relativeResidual > a.relativeResidual ? b : a,
  );
  const total = (count: "iterations" | "matvecs"): number =>
    results.reduce((sum, result) => sum + result[count], 0);
  const { errorEstimate, message, multipliers, boundMultipliers, ...figures } = worst;
  const estimates = results.flatMap((result) => result.errorEstimate ?? []);
  return {
    ...figures,
    x: gathered("x"),
    ...(multipliers && { multipliers: gathered("multipliers") }),
    ...(boundMultipliers && {
      boundMultipliers: gathered("boundMultipliers") as DenseMatrix<"real">,
    }),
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
