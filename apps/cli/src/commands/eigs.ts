import { ComplexVector, type Scalar, SparseMatrix, setThreads } from "@favard/kernels";
import { type EigsOptions, eigs, hermitianEigs, type Which } from "@favard/krylov";
import { sparseLu } from "@favard/preconditioners";
import { type Command, Option } from "commander";
import { MATRIX_HELP, parseNumber, parseScalar } from "../arguments";
import { ExitStatus, UsageError } from "../failure";
import { addInputFlags, type InputFlags, loadMatrix } from "../input";
import {
  checkWritable,
  formatCount,
  formatScalar,
  formatTime,
  printFields,
  printJson,
  saveMatrix,
} from "../output";
import { withProgress } from "../progress";
import { classesOf } from "../strategy";
import { type StoppingFlags, stoppingOptions } from "../strategy-flags";

interface Flags extends StoppingFlags, InputFlags {
  count?: number;
  which?: Which;
  shift?: Scalar;
  restart?: number;
  threads?: number;
  out?: string;
  json?: boolean;
}

const ENDS = ["magnitude", "real", "imaginary"].flatMap((kind) => [
  `largest-${kind}`,
  `smallest-${kind}`,
]);

/** The options that find the eigenvalues nearest `shift`, by a complete factorisation. */
function shiftInvert(
  A: SparseMatrix,
  shift: Scalar | undefined,
): Pick<EigsOptions, "shift" | "shiftedInverse"> {
  if (shift === undefined) return {};
  const shiftedInverse = sparseLu(A.add(SparseMatrix.identity(A.rows).scale(-1).scale(shift)));
  if (shiftedInverse.replacedPivots === 0) return { shift, shiftedInverse };
  throw new UsageError(
    `${formatScalar(shift)} is an eigenvalue, or very near one; move --shift a little`,
  );
}

async function findEigenpairs(source: string, flags: Flags): Promise<void> {
  setThreads(flags.threads);
  if (flags.out) await checkWritable(flags.out);
  const A = await loadMatrix(source, flags);
  if (A.rows !== A.cols)
    throw new UsageError(`expected a square matrix, but got one of size ${A.rows}×${A.cols}`);
  const { count, which, restart, shift } = flags;
  const isHermitian = classesOf(A).includes("hermitian") && typeof shift !== "object";
  const start = performance.now();
  const { values, vectors, residualNorms, ...result } = withProgress("searching", (onIteration) => {
    const options = {
      ...stoppingOptions(flags),
      count,
      which,
      restart,
      onIteration,
      ...shiftInvert(A, shift),
    };
    return isHermitian ? hermitianEigs(A, options as EigsOptions<number>) : eigs(A, options);
  });
  const time = performance.now() - start;
  if (flags.out) await saveMatrix(flags.out, vectors);
  if (!result.converged) process.exitCode = ExitStatus.NotConverged;

  const method = isHermitian ? "hermitianEigs" : "eigs";
  const list: Scalar[] = values instanceof ComplexVector ? values.toArray() : [...values];
  if (flags.json)
    return printJson({
      method,
      values: list,
      residualNorms: [...residualNorms],
      ...result,
      seconds: time / 1000,
    });
  printFields([
    ["method", method],
    [
      "status",
      result.converged
        ? "converged"
        : `not converged (${result.status}); try --shift or a larger --restart`,
    ],
    ["iterations", formatCount(result.iterations)],
    ["time", formatTime(time)],
    ...list.map(
      (value, j) =>
        [
          `λ${j + 1}`,
          `${formatScalar(value)}  (residual ${residualNorms[j].toExponential(1)})`,
        ] as const,
    ),
  ]);
}

/** Adds `favard eigs`. */
export function addEigsCommand(program: Command): void {
  const command = program
    .command("eigs")
    .description("find a few eigenvalues and eigenvectors")
    .argument("<matrix>", MATRIX_HELP)
    .option("--count <k>", "how many (default: 6)", parseNumber)
    .addOption(new Option("--which <end>", "which (default: largest-magnitude)").choices(ENDS))
    .option("--shift <z>", "those nearest this number, such as 0 or 1+2i", parseScalar)
    .option("--rtol <r>", "the residual to reach, relative to ‖A‖", parseNumber, 1e-10)
    .option("--restart <m>", "the vectors in the basis (default: 2k + 20)", parseNumber)
    .option("--max-iterations <n>", "the most steps in all", parseNumber)
    .option("--time-limit <seconds>", "when to give up", parseNumber)
    .option("--threads <n>", "the most threads (default: all cores)", parseNumber)
    .option("--out <file>", "write the eigenvectors to this file, one to a column")
    .option("--json", "print one JSON object")
    .action(findEigenpairs);
  addInputFlags(command);
}
