import { writeMatrix } from "@favard/io/node";
import { setThreads } from "@favard/kernels";
import type { Command } from "commander";
import { ADVICE } from "../advice";
import { MATRIX_HELP, parseNumber } from "../arguments";
import { ExitStatus } from "../failure";
import { loadMatrix, loadRightHandSide } from "../input";
import { formatCount, formatTime, printFields, printJson } from "../output";
import { withProgress } from "../progress";
import { addStrategyFlags, prepareStrategy, type StrategyFlags } from "../strategy";

interface Flags extends StrategyFlags {
  rhs?: string;
  threads?: number;
  out?: string;
  json?: boolean;
}

async function solve(source: string, flags: Flags): Promise<void> {
  setThreads(flags.threads);
  const A = await loadMatrix(source);
  const b = await loadRightHandSide(A, flags.rhs);
  const start = performance.now();
  const strategy = prepareStrategy(A, flags);
  const { x, history, ...result } = withProgress("solving", (onIteration) =>
    strategy(b, onIteration),
  );
  const time = performance.now() - start;
  if (flags.out) await writeMatrix(flags.out, x);
  if (!result.converged) process.exitCode = ExitStatus.NotConverged;

  const { rows, cols, nnz, field } = A;
  const rhs = flags.rhs ?? "A·1";
  const [why, remedy] = result.status === "converged" ? [] : ADVICE[result.status];
  if (flags.json) {
    const problem = { rows, cols, nnz, field, rhs };
    return printJson({ ...problem, ...result, seconds: time / 1000, why, remedy });
  }
  printFields([
    [
      "matrix",
      `${formatCount(rows)} × ${formatCount(cols)}, ${field}, ${formatCount(nnz)} entries`,
    ],
    ["b", flags.rhs ?? "A·1, since no --rhs was given"],
    ["method", `${result.method}, preconditioner ${result.preconditioner}`],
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
  addStrategyFlags(program.command("solve"))
    .description("solve A x = b")
    .argument("<matrix>", MATRIX_HELP)
    .option("--rhs <file>", "the right-hand side (default: A·1)")
    .option("--threads <n>", "the most threads (default: all cores)", parseNumber)
    .option("--out <file>", "write x to this file")
    .option("--json", "print one JSON object")
    .action(solve);
}
