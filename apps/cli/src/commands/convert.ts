import type { Writable } from "@favard/io";
import type { DenseMatrix } from "@favard/kernels";
import { type Command, Option } from "commander";
import { MATRIX_HELP } from "../arguments";
import { UsageError } from "../failure";
import { addInputFlags, type InputFlags, loadInput, warn } from "../input";
import { addOutputFlags, checkWritable, type OutputFlags, saveMatrix } from "../output";

interface Flags extends InputFlags, OutputFlags {
  storage?: "dense" | "sparse";
  rhsOut?: string;
}

/** One column is written as a vector, which NumPy and PETSc tell from a matrix. */
function simplest(A: DenseMatrix): Writable {
  return A.cols === 1 ? A.column(0) : A;
}

async function convert(source: string, target: string, flags: Flags): Promise<void> {
  const {
    matrix,
    storage,
    rightHandSides: B,
    format,
    warnings = [],
  } = await loadInput(source, flags);
  if (flags.rhsOut && !B) throw new UsageError(`${source}: has no right-hand side for --rhs-out`);
  if (flags.rhsOut && !flags.to) await checkWritable(flags.rhsOut);
  const isDense = (flags.storage ?? storage) === "dense";
  await saveMatrix(target, isDense ? simplest(matrix.toDense()) : matrix, flags);
  if (!B) return;
  if (flags.rhsOut && format === "petsc") for (const each of warnings) warn(source, each, false);
  if (flags.rhsOut)
    await saveMatrix(flags.rhsOut, simplest(B), { to: flags.to, indexBits: flags.indexBits });
  else process.stderr.write("favard: the right-hand sides were left out; --rhs-out saves them\n");
}

/** Adds `favard convert`. */
export function addConvertCommand(program: Command): void {
  addInputFlags(addOutputFlags(program.command("convert")))
    .description("write a matrix or vector in another format")
    .argument("<matrix>", MATRIX_HELP)
    .argument(
      "<output>",
      "a .mtx, .mat, .petsc, .npz, .npy, .csv, .tsv or .txt file, maybe .gz, or -",
    )
    .addOption(
      new Option("--storage <kind>", "how to store it (default: as it was)").choices([
        "dense",
        "sparse",
      ]),
    )
    .option("--rhs-out <file>", "write the right-hand sides that come with the matrix")
    .action(convert);
}
