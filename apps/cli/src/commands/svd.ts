import { setThreads } from "@favard/kernels";
import { nullSpace, partialSvd } from "@favard/solve";
import { type Command, Option } from "commander";
import { MATRIX_HELP } from "../arguments";
import { addInputFlags, type InputFlags, loadMatrix } from "../input";
import { checkWritable, saveMatrix } from "../output";
import { checkPlotPath } from "../plot";
import { withProgress } from "../progress";
import { addSpectrumFlags, reportSpectrum, type SpectrumFlags } from "../spectrum-report";
import { stoppingOptions } from "../strategy-flags";

interface Flags extends SpectrumFlags, InputFlags {
  which?: "largest" | "smallest";
  nullSpace?: string;
  left?: string;
  right?: string;
}

async function findTriplets(source: string, flags: Flags): Promise<void> {
  setThreads(flags.threads);
  for (const path of [flags.left, flags.right, flags.nullSpace])
    if (path) await checkWritable(path);
  if (flags.plot) await checkPlotPath(flags.plot);
  const A = await loadMatrix(source, flags);
  const which = flags.which ?? (flags.nullSpace ? "smallest" : undefined);
  const start = performance.now();
  const { values, left, right, U, V, ...result } = withProgress("searching", (onIteration) =>
    partialSvd(A, { ...stoppingOptions(flags), count: flags.count, which, onIteration }),
  );
  const time = performance.now() - start;
  if (flags.left) await saveMatrix(flags.left, left);
  if (flags.right) await saveMatrix(flags.right, right);
  const basis = flags.nullSpace ? nullSpace(A) : undefined;
  if (flags.nullSpace && basis) await saveMatrix(flags.nullSpace, basis);
  await reportSpectrum(
    source,
    "σ",
    { method: result.plan.method, values: [...values], ...result, nullity: basis?.cols, time },
    flags,
    "a larger --max-iterations",
  );
}

/** Adds `favard svd`. */
export function addSvdCommand(program: Command): void {
  const command = addSpectrumFlags(program.command("svd"))
    .description("find the largest or the smallest singular values and their vectors")
    .argument("<matrix>", MATRIX_HELP)
    .addOption(
      new Option("--which <end>", "which (default: largest)").choices(["largest", "smallest"]),
    )
    .option(
      "--null-space <file>",
      "also write a basis of the vectors with A v = 0; implies the smallest",
    )
    .option("--left <file>", "write the left vectors to this file, one to a column")
    .option("--right <file>", "write the right vectors to this file")
    .action(findTriplets);
  addInputFlags(command);
}
