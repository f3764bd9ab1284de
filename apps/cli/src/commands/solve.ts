import { DenseMatrix, setThreads } from "@favard/kernels";
import type { Command } from "commander";
import { MATRIX_HELP, parseNumber } from "../arguments";
import { solveAcrossProcesses } from "../distributed-job";
import { FACTORIZATIONS } from "../factorizations";
import { ExitStatus, UsageError } from "../failure";
import { addInputFlags } from "../input";
import { type Finished, type JobFlags, solveHere } from "../job";
import { checkWritable, saveMatrix } from "../output";
import { checkPlotPath, curveOf, savePlot } from "../plot";
import { printReport, type ReportFlags, worstOf } from "../report";
import { addStrategyFlags } from "../strategy-flags";

interface Flags extends JobFlags, ReportFlags {
  plot?: string;
  multipliers?: string;
  mpi?: boolean;
}

function plotHistories(path: string, title: string, { each, rhsNorms }: Finished): Promise<void> {
  const curves = each.map(({ method, preconditioner, history, attempts = [] }, j) => {
    const earlier = attempts.slice(0, -1).some(({ iterations }) => iterations > 0);
    const label = `${earlier ? "in the end, " : ""}${method} with ${preconditioner}`;
    return curveOf(
      each.length > 1 ? `column ${j + 1}` : label,
      history,
      rhsNorms[j] ?? rhsNorms[0],
    );
  });
  return savePlot(path, title, curves);
}

async function solve(source: string, flags: Flags): Promise<void> {
  const { out, plot } = flags;
  setThreads(flags.threads);
  if (out === "-")
    throw new UsageError("--out needs a file, since the report goes to standard output");
  if (flags.mpi && flags.method in FACTORIZATIONS)
    throw new UsageError(`--method ${flags.method} runs on one process only`);
  if (flags.mpi && (flags.constraints || flags.bounds))
    throw new UsageError("--constraints and --bounds run on one process only");
  if (flags.multipliers && !flags.constraints)
    throw new UsageError("--multipliers needs --constraints");
  for (const path of [out, flags.multipliers]) if (path) await checkWritable(path);
  if (plot) await checkPlotPath(plot);
  const finished = await (flags.mpi
    ? solveAcrossProcesses(source, flags, out !== undefined)
    : solveHere(source, flags));
  if (!finished) return;
  for (const [path, name] of [
    [out, "x"],
    [flags.multipliers, "multipliers"],
  ] as const) {
    const columns = finished.each.map((outcome) => outcome[name] ?? new Float64Array(0));
    if (path)
      await saveMatrix(path, columns.length > 1 ? DenseMatrix.fromColumns(columns) : columns[0]);
  }
  if (plot) await plotHistories(plot, source, finished);
  if (!worstOf(finished.each).converged) process.exitCode = ExitStatus.NotConverged;
  printReport(finished, flags);
}

/** Adds `favard solve`. */
export function addSolveCommand(program: Command): void {
  const command = addStrategyFlags(program.command("solve"))
    .description("solve A x = b")
    .argument("<matrix>", MATRIX_HELP)
    .option("--rhs <file>", "right-hand sides, one to a column (default: A·1)")
    .option("--constraints <matrix>", "the C of C x = d")
    .option("--constraint-values <file>", "its d (default: zeros)")
    .option("--bounds <lower,upper>", "limits on x, each a number, a file or nothing, such as 0,")
    .option("--multipliers <file>", "write the multipliers of the constraints to this file")
    .option("--threads <n>", "the most threads (default: all cores)", parseNumber)
    .option("--out <file>", "write x to this file, in the format of its extension")
    .option("--plot <file>", "draw the convergence in this SVG file")
    .option("--mpi", "share the rows between the processes that mpiexec started")
    .option("--json", "print one JSON object")
    .action(solve);
  addInputFlags(command, { hasRhs: true });
}
