#!/usr/bin/env node
import { isFavardError } from "@favard/kernels";
import { Command, CommanderError } from "commander";
import { version } from "../package.json";
import { addCompareCommand } from "./commands/compare";
import { addConvertCommand } from "./commands/convert";
import { addEigsCommand } from "./commands/eigs";
import { addGalleryCommand } from "./commands/gallery";
import { addInfoCommand } from "./commands/info";
import { addQuadCommand } from "./commands/quad";
import { addSolveCommand } from "./commands/solve";
import { addSvdCommand } from "./commands/svd";
import { describeFileError, ExitStatus, isClosedPipe } from "./failure";

// A reader such as `head` has seen enough. The command goes on, since it may have files to write.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (!isClosedPipe(error)) fail(error);
  });
}

function fail(error: unknown): void {
  const message = isFavardError(error) ? error.message : describeFileError(error);
  if (message === undefined) throw error;
  if (process.exitCode !== ExitStatus.BadInput) process.stderr.write(`favard: ${message}\n`);
  process.exitCode = ExitStatus.BadInput;
}

const program = new Command("favard")
  .description("Solve large sparse linear systems")
  .version(version)
  .exitOverride();
addSolveCommand(program);
addCompareCommand(program);
addEigsCommand(program);
addSvdCommand(program);
addInfoCommand(program);
addConvertCommand(program);
addGalleryCommand(program);
addQuadCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : ExitStatus.BadInput;
  } else fail(error);
}
