import { adviceFor, describeAccuracy, describeAttempts } from "./advice";
import type { Finished } from "./job";
import { formatCount, formatScalar, formatTime, printFields, printJson } from "./output";
import type { Outcome } from "./strategy";

/** The flags that a report speaks of. */
export interface ReportFlags {
  rhs?: string;
  out?: string;
  json?: boolean;
}

/** The outcome that speaks for all: one that failed, if any did, with the largest residual. */
export function worstOf(outcomes: readonly Outcome[]): Outcome {
  const failed = outcomes.filter(({ converged }) => !converged);
  return (failed.length > 0 ? failed : outcomes).reduce((worst, next) =>
    next.relativeResidual > worst.relativeResidual ? next : worst,
  );
}

function countActive(boundMultipliers: Float64Array | undefined): number | undefined {
  return boundMultipliers?.filter((force) => force !== 0).length;
}

function figuresOf({ x, history, multipliers, boundMultipliers, ...figures }: Outcome): object {
  return { ...figures, activeBounds: countActive(boundMultipliers) };
}

/** Prints the summary of a solve, for people or as JSON. */
export function printReport(
  { each, iterations, matvecs, matrix, time, hasOwnRhs, processes }: Finished,
  flags: ReportFlags,
): void {
  const worst = worstOf(each);
  const [why, remedy] = adviceFor(worst);
  const isSeveral = each.length > 1;
  if (flags.json) {
    const columns = isSeveral ? each.map(figuresOf) : undefined;
    const totals = { iterations, matvecs, seconds: time / 1000, processes };
    printJson({
      ...matrix,
      rhs: flags.rhs ?? "A·1",
      ...figuresOf(worst),
      ...totals,
      why,
      remedy,
      columns,
    });
    return;
  }
  const solved = each.filter(({ converged }) => converged).length;
  const unused = hasOwnRhs ? "; to use the file's own, name the file as --rhs too" : "";
  const fitted = worst.criterion === "normal-equations" ? " to a least-squares solution" : "";
  const fields: (readonly [string, string | false | undefined])[] = [
    [
      "matrix",
      `${formatCount(matrix.rows)} × ${formatCount(matrix.cols)}, ${matrix.field}, ${formatCount(matrix.nnz)} entries`,
    ],
    ["processes", processes?.toString()],
    ["b", flags.rhs ?? `A·1, since no --rhs was given${unused}`],
    [
      "shifts",
      each.flatMap(({ shift }) => (shift === undefined ? [] : formatScalar(shift))).join(", "),
    ],
    [
      "columns",
      isSeveral && `${solved} of ${each.length} solved; the worst residual and total work follow`,
    ],
    ...describeAttempts(worst),
    [
      "method",
      worst.kind === "direct"
        ? `direct, by ${worst.preconditioner}`
        : `${worst.method}, preconditioner ${worst.preconditioner}`,
    ],
    ["as a call", worst.converged && worst.call],
    ["status", why ? `not converged (${worst.status}): ${why}` : `converged${fitted}`],
    ["iterations", `${formatCount(iterations)} (${formatCount(matvecs)} products)`],
    ["true residual", `${worst.relativeResidual.toExponential(2)} of ‖b‖`],
    ["accuracy", worst.converged && describeAccuracy(worst)],
    ["active bounds", countActive(worst.boundMultipliers)?.toString()],
    ["time", formatTime(time)],
    ["x", flags.out],
    ["try", remedy],
  ];
  printFields(fields.flatMap(([label, value]) => (value ? [[label, value] as const] : [])));
}
