import { DenseMatrix, norm, setThreads } from "@favard/kernels";
import type { Command } from "commander";
import { adviceFor, describeAttempts } from "../advice";
import { MATRIX_HELP, parseNumber } from "../arguments";
import { ExitStatus, UsageError } from "../failure";
import { addInputFlags, type InputFlags, loadInput, loadRightHandSides } from "../input";
import {
  checkWritable,
  formatCount,
  formatTime,
  printFields,
  printJson,
  saveMatrix,
} from "../output";
import { checkPlotPath, curveOf, savePlot } from "../plot";
import { withProgress } from "../progress";
import { addStrategyFlags, type Outcome, prepareStrategy, type StrategyFlags } from "../strategy";

interface Flags extends StrategyFlags, InputFlags {
  rhs?: string;
  threads?: number;
  out?: string;
  plot?: string;
  json?: boolean;
}

/** The outcome that speaks for all: one that failed, if any did, with the largest residual. */
function worstOf(outcomes: readonly Outcome[]): Outcome {
  const failed = outcomes.filter(({ converged }) => !converged);
  return (failed.length > 0 ? failed : outcomes).reduce((worst, next) =>
    next.relativeResidual > worst.relativeResidual ? next : worst,
  );
}

function figuresOf({ x, history, ...figures }: Outcome): Omit<Outcome, "x" | "history"> {
  return figures;
}

async function solve(source: string, flags: Flags): Promise<void> {
  setThreads(flags.threads);
  if (flags.out === "-")
    throw new UsageError("--out needs a file, since the report goes to standard output");
  if (flags.out) await checkWritable(flags.out);
  if (flags.plot) await checkPlotPath(flags.plot);
  const { matrix: A, rightHandSides: included } = await loadInput(source, flags);
  const columns = await loadRightHandSides(A, flags.rhs, flags);
  const isSeveral = columns.length > 1;
  const start = performance.now();
  const strategy = prepareStrategy(A, flags);
  const outcomes = columns.map((b, j) =>
    withProgress(isSeveral ? `solving ${j + 1} of ${columns.length}` : "solving", (onIteration) =>
      strategy(b, onIteration),
    ),
  );
  const time = performance.now() - start;
  const solutions = outcomes.map(({ x }) => x);
  if (flags.out)
    await saveMatrix(flags.out, isSeveral ? DenseMatrix.fromColumns(solutions) : solutions[0]);
  if (flags.plot) {
    const curves = outcomes.map(({ method, preconditioner, history, attempts = [] }, j) => {
      const earlier = attempts.slice(0, -1).some(({ iterations }) => iterations > 0);
      const label = `${earlier ? "in the end, " : ""}${method} with ${preconditioner}`;
      return curveOf(isSeveral ? `column ${j + 1}` : label, history, norm(columns[j]));
    });
    await savePlot(flags.plot, source, curves);
  }
  const total = (count: "iterations" | "matvecs"): number =>
    outcomes.reduce((sum, outcome) => sum + outcome[count], 0);
  const result = {
    ...figuresOf(worstOf(outcomes)),
    iterations: total("iterations"),
    matvecs: total("matvecs"),
  };
  if (!result.converged) process.exitCode = ExitStatus.NotConverged;

  const { rows, cols, nnz, field } = A;
  const rhs = flags.rhs ?? "A·1";
  const [why, remedy] = adviceFor(worstOf(outcomes));
  if (flags.json) {
    const problem = { rows, cols, nnz, field, rhs };
    const each = isSeveral ? outcomes.map(figuresOf) : undefined;
    return printJson({ ...problem, ...result, seconds: time / 1000, why, remedy, columns: each });
  }
  const solved = outcomes.filter(({ converged }) => converged).length;
  const unused = included ? "; to use the file's own, name the file as --rhs too" : "";
  printFields([
    [
      "matrix",
      `${formatCount(rows)} × ${formatCount(cols)}, ${field}, ${formatCount(nnz)} entries`,
    ],
    ["b", flags.rhs ?? `A·1, since no --rhs was given${unused}`],
    ...(isSeveral
      ? [
          [
            "columns",
            `${solved} of ${columns.length} solved; the worst residual and total work follow`,
          ] as const,
        ]
      : []),
    ...describeAttempts(worstOf(outcomes)),
    ["method", `${result.method}, preconditioner ${result.preconditioner}`],
    ...(result.call && result.converged ? [["as a call", result.call] as const] : []),
    ["status", why ? `not converged (${result.status}): ${why}` : "converged"],
    ["iterations", `${formatCount(result.iterations)} (${formatCount(result.matvecs)} products)`],
    ["true residual", `${result.relativeResidual.toExponential(2)} of ‖b‖`],
    ["time", formatTime(time)],
    ...(flags.out ? [["x", flags.out] as const] : []),
    ...(remedy ? [["try", remedy] as const] : []),
  ]);
}

/** Adds `favard solve`. */
export function addSolveCommand(program: Command): void {
  const command = addStrategyFlags(program.command("solve"))
    .description("solve A x = b")
    .argument("<matrix>", MATRIX_HELP)
    .option("--rhs <file>", "right-hand sides, one to a column (default: A·1)")
    .option("--threads <n>", "the most threads (default: all cores)", parseNumber)
    .option("--out <file>", "write x to this file, in the format of its extension")
    .option("--plot <file>", "draw the convergence in this SVG file")
    .option("--json", "print one JSON object")
    .action(solve);
  addInputFlags(command, { hasRhs: true });
}
