import { matrixProperties } from "@favard/kernels";
import type { Command } from "commander";
import { MATRIX_HELP } from "../arguments";
import { loadMatrix } from "../input";
import { formatCount, printFields, printJson } from "../output";

async function info(source: string, flags: { json?: boolean }): Promise<void> {
  const found = matrixProperties(await loadMatrix(source));
  if (flags.json) return printJson(found);
  printFields([
    ["size", `${formatCount(found.rows)} × ${formatCount(found.cols)}, ${found.field}`],
    ["entries", `${formatCount(found.nnz)}, at most ${formatCount(found.longestRow)} in a row`],
    ["symmetry", found.symmetry],
    ["Frobenius norm", found.frobeniusNorm.toPrecision(6)],
    ["zero diagonals", formatCount(found.zeroDiagonals)],
    ["positive diagonals", formatCount(found.positiveDiagonals)],
    ["dominant rows", formatCount(found.dominantRows)],
    ["empty rows", formatCount(found.emptyRows)],
    [
      "bandwidth",
      `${formatCount(found.lowerBandwidth)} below, ${formatCount(found.upperBandwidth)} above`,
    ],
  ]);
}

/** Adds `favard info`. */
export function addInfoCommand(program: Command): void {
  program
    .command("info")
    .description("describe a matrix")
    .argument("<matrix>", MATRIX_HELP)
    .option("--json", "print one JSON object")
    .action(info);
}
