// What `favard eigs` and `favard svd` have in common.
import { writeFile } from "node:fs/promises";
import type { Scalar } from "@favard/kernels";
import type { EigsResult } from "@favard/krylov";
import type { Plan } from "@favard/solve";
import type { Command } from "commander";
import { parseNumber } from "./arguments";
import { ExitStatus } from "./failure";
import { formatCount, formatScalar, formatTime, printFields, printJson } from "./output";
import { valuesPlot } from "./plot";
import type { StoppingFlags } from "./strategy-flags";

/** The flags of both commands. */
export interface SpectrumFlags extends StoppingFlags {
  count?: number;
  threads?: number;
  plot?: string;
  json?: boolean;
}

/** Adds those flags to `command`. */
export function addSpectrumFlags(command: Command): Command {
  return command
    .option("--count <k>", "how many (default: 6)", parseNumber)
    .option("--rtol <r>", "the relative accuracy to reach (default: 1e-10)", parseNumber)
    .option("--max-iterations <n>", "the most steps in all", parseNumber)
    .option("--time-limit <seconds>", "when to give up", parseNumber)
    .option("--threads <n>", "the most threads (default: all cores)", parseNumber)
    .option("--plot <file>", "draw the values in this SVG file")
    .option("--json", "print one JSON object");
}

/** Values that were found, and how. */
export interface Spectrum extends Omit<EigsResult, "values" | "vectors"> {
  readonly method: string;
  readonly values: readonly Scalar[];
  readonly plan?: Plan;
  readonly complete?: boolean;
  readonly errorEstimates?: Float64Array;
  readonly message?: string;
  /** The dimension of the null space. */
  readonly nullity?: number;
  /** Milliseconds. */
  readonly time: number;
}

/** Prints and plots `spectrum`, whose values are called `symbol`, and sets the exit status. */
export async function reportSpectrum(
  title: string,
  symbol: string,
  spectrum: Spectrum,
  flags: SpectrumFlags,
  remedy: string,
): Promise<void> {
  const { time, residualNorms, errorEstimates, ...figures } = spectrum;
  const { method, plan, values, converged, status, iterations, complete, message, nullity } =
    figures;
  if (flags.plot) await writeFile(flags.plot, valuesPlot(title, values));
  if (!converged) process.exitCode = ExitStatus.NotConverged;
  if (flags.json)
    return printJson({
      ...figures,
      residualNorms: [...residualNorms],
      errorEstimates: errorEstimates && [...errorEstimates],
      seconds: time / 1000,
    });
  printFields([
    [
      "method",
      plan && plan.preconditioner !== "none"
        ? `${plan.method} with ${plan.preconditioner}`
        : (plan?.method ?? method),
    ],
    [
      "status",
      converged
        ? `converged${complete ? "; none was missed" : ""}`
        : `not converged (${status}); try ${remedy}`,
    ],
    ...(message ? [["note", message] as const] : []),
    ...(nullity === undefined ? [] : [["null vectors", formatCount(nullity)] as const]),
    ["iterations", formatCount(iterations)],
    ["time", formatTime(time)],
    ...values.map(
      (value, j) =>
        [
          `${symbol}${j + 1}`,
          `${formatScalar(value)}  (${errorEstimates ? `error ${errorEstimates[j].toExponential(1)}, ` : ""}residual ${residualNorms[j].toExponential(1)})`,
        ] as const,
    ),
  ]);
}
