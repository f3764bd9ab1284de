import { factorize } from "@favard/direct";
import { ComplexVector, type Field, type Scalar, SparseMatrix, setThreads } from "@favard/kernels";
import { type EigsOptions, type EigsResult, eigs, hermitianEigs, type Which } from "@favard/krylov";
import { type Eigenpairs, type EigenpairsOptions, eigenpairs } from "@favard/solve";
import { type Command, Option } from "commander";
import { MATRIX_HELP, parseNumber, parseScalar } from "../arguments";
import { UsageError } from "../failure";
import { addInputFlags, type InputFlags, loadMatrix } from "../input";
import { checkWritable, saveMatrix } from "../output";
import { checkPlotPath } from "../plot";
import { withProgress } from "../progress";
import { addSpectrumFlags, reportSpectrum, type SpectrumFlags } from "../spectrum-report";
import { classesOf } from "../strategy";
import { stoppingOptions } from "../strategy-flags";

interface Flags extends SpectrumFlags, InputFlags {
  which?: Which;
  near?: Scalar;
  shift?: Scalar;
  between?: number[];
  mass?: string;
  damping?: string;
  fixed?: number[];
  constraints?: string;
  restart?: number;
  out?: string;
}

const ENDS = ["magnitude", "real", "imaginary"].flatMap((kind) => [
  `largest-${kind}`,
  `smallest-${kind}`,
]);

function parseList(text: string): number[] {
  return text
    .split(",")
    .map((part) =>
      /^[+-]?inf/i.test(part) ? Number(part.replace(/inf.*/i, "Infinity")) : parseNumber(part),
    );
}

/** Lanczos or Arnoldi with a basis of the size that was asked for, and the shift exactly as given. */
function withBasis(
  A: SparseMatrix,
  { near: shift, ...options }: EigenpairsOptions & { mass?: SparseMatrix },
  restart: number | undefined,
): EigsResult<Eigenpairs["values"], Field> {
  const M = options.mass ?? SparseMatrix.identity(A.rows);
  const shiftedInverse =
    shift === undefined
      ? undefined
      : factorize(A.add(M.scale(-1).scale(shift)), { zeroPivots: "throw" });
  const all = { ...options, restart, shift, shiftedInverse };
  const isHermitian =
    [A, M].every((matrix) => classesOf(matrix).includes("hermitian")) && typeof shift !== "object";
  return isHermitian ? hermitianEigs(A, all as EigsOptions<number>) : eigs(A, all);
}

async function findEigenpairs(source: string, flags: Flags): Promise<void> {
  const { count, which, restart, shift, near = shift } = flags;
  setThreads(flags.threads);
  if (flags.out) await checkWritable(flags.out);
  if (flags.plot) await checkPlotPath(flags.plot);
  const A = await loadMatrix(source, flags);
  const [mass, damping, matrix] = await Promise.all(
    [flags.mass, flags.damping, flags.constraints].map((name) =>
      name === undefined ? undefined : loadMatrix(name, flags),
    ),
  );
  const posed = {
    between: flags.between,
    damping,
    fixed: flags.fixed && { indices: flags.fixed },
    constraints: matrix && { matrix },
  };
  const isPlain = Object.values(posed).every((option) => option === undefined);
  if (restart !== undefined && !isPlain)
    throw new UsageError(
      "--restart cannot be used with --between, --damping, --fixed or --constraints",
    );
  if (A.rows !== A.cols)
    throw new UsageError(`expected a square matrix, but got one of size ${A.rows}×${A.cols}`);
  const start = performance.now();
  const { values, vectors, ...result } = withProgress("searching", (onIteration) => {
    const options = { ...stoppingOptions(flags), count, which, near, mass, onIteration };
    return restart === undefined && !(isPlain && typeof shift === "object")
      ? eigenpairs(A, { ...options, ...posed })
      : withBasis(A, options, restart);
  });
  const time = performance.now() - start;
  if (flags.out) await saveMatrix(flags.out, vectors);
  const isComplex = values instanceof ComplexVector;
  const found = {
    method: isComplex ? "eigs" : "hermitianEigs",
    values: isComplex ? values.toArray() : [...values],
  };
  await reportSpectrum(
    source,
    "λ",
    { ...found, ...result, time },
    flags,
    "--near or a larger --restart",
  );
}

/** Adds `favard eigs`. */
export function addEigsCommand(program: Command): void {
  const command = addSpectrumFlags(program.command("eigs"))
    .description("find a few eigenvalues and eigenvectors")
    .argument("<matrix>", MATRIX_HELP)
    .option("--mass <matrix>", "the M of A x = λ M x")
    .option("--damping <matrix>", "the C of (λ² M + λ C + A) x = 0")
    .option("--fixed <i,j,…>", "unknowns that cannot move, counted from 0", parseList)
    .option("--constraints <matrix>", "the B of B x = 0, which the vectors obey")
    .option("--between <low,high>", "every eigenvalue in this range, such as 0,1e4", parseList)
    .addOption(new Option("--which <end>", "which (default: largest-magnitude)").choices(ENDS))
    .option("--near <z>", "those nearest this number, such as 0 or 1+2i", parseScalar)
    .addOption(
      new Option("--shift <z>", "another name for --near").argParser(parseScalar).conflicts("near"),
    )
    .option("--restart <m>", "the vectors in the basis (default: 2k + 20)", parseNumber)
    .option("--out <file>", "write the eigenvectors to this file, one to a column")
    .action(findEigenpairs);
  addInputFlags(command);
}
