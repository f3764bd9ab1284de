import { generate, problemNames } from "@favard/gallery";
import type { Command } from "commander";
import { addOutputFlags, type OutputFlags, saveMatrix } from "../output";

async function gallery(
  problem: string | undefined,
  flags: OutputFlags & { out: string },
): Promise<void> {
  if (problem === undefined) process.stdout.write(`${problemNames().join("\n")}\n`);
  else await saveMatrix(flags.out, generate(problem.replace(/^gallery:/, "")), flags);
}

/** Adds `favard gallery`. */
export function addGalleryCommand(program: Command): void {
  addOutputFlags(program.command("gallery"))
    .description("write a generated problem, or list them")
    .argument("[problem]", "a name and a size, such as poisson3d:64 or helmholtz2d:200x100")
    .option("--out <file>", "the file, in the format of its extension; - for standard output", "-")
    .action(gallery);
}
