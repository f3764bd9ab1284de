import { printable } from "@favard/io";
import {
  DenseMatrix,
  isFavardError,
  norm,
  type Operator,
  setThreads,
  type Vector,
} from "@favard/kernels";
import type * as Mpi from "@favard/mpi";
import { amg, preconditioners } from "@favard/preconditioners";
import { solve } from "@favard/solve";
import { describeFileError, ExitStatus, UsageError } from "./failure";
import { loadColumns, loadInput, loadRightHandSides } from "./input";
import type { Finished, JobFlags } from "./job";
import { classesOf, namedStrategy, type Strategy } from "./strategy";
import { METHODS, methodOf, stoppingOptions } from "./strategy-flags";

async function loadMpi(): Promise<typeof Mpi> {
  try {
    return await import("@favard/mpi");
  } catch (error) {
    throw new UsageError(
      `--mpi needs the package @favard/mpi, which could not be loaded: ${(error as Error).message}`,
    );
  }
}

/** Whether each process's block may be positive definite, and `A` equals its adjoint on an irregular vector. */
function mayBeDefinite(A: Mpi.DistributedMatrix, { rank, sum }: Mpi.World): boolean {
  const x = new Float64Array(A.rows).map((_, i) => Math.sin((rank + i + 1) ** 2));
  const [product, adjoint] = [A.multiply(x), A.multiply(x)];
  A.applyAdjoint(x, adjoint);
  const [p, q] = [product, adjoint].map((v) => (v instanceof Float64Array ? v : v.data));
  const gap = norm(q.map((value, k) => value - p[k]));
  const doubts = sum(
    gap <= 1e-12 * norm(product) && classesOf(A.block).includes("positive-definite") ? 0 : 1,
  );
  return doubts === 0;
}

/** `solve`, which chooses for all processes at once. */
function automatic(A: Mpi.DistributedMatrix, flags: JobFlags): Strategy {
  const maxMemory = flags.maxMemory && 1e6 * flags.maxMemory;
  const solver = solve.prepare(A, { ...stoppingOptions(flags), maxMemory });
  return (columns) => {
    const each = columns.map((b) => {
      const { plan, ...result } = solver.solve(b);
      return { ...result, ...plan };
    });
    const iterations = each.reduce((sum, outcome) => sum + outcome.iterations, 0);
    return { each, iterations, matvecs: each.reduce((sum, outcome) => sum + outcome.matvecs, 0) };
  };
}

function strategyFor(mpi: typeof Mpi, A: Mpi.DistributedMatrix, flags: JobFlags): Strategy {
  const chosen = methodOf(flags);
  if (chosen === undefined && flags.preconditioner === "auto") return automatic(A, flags);
  const isDefinite =
    (chosen === undefined || flags.preconditioner === "auto") && mayBeDefinite(A, mpi.world());
  const keepsSymmetry = preconditioners[flags.preconditioner]?.keepsSymmetry ?? true;
  const method = chosen ?? (isDefinite && keepsSymmetry ? "cg" : "gmres");
  const isGeneral = METHODS[method].needs === "general";
  const usual = flags.shifts ? "none" : isDefinite ? "ic0" : isGeneral ? "ilut" : "none";
  const local = flags.preconditioner === "auto" ? usual : flags.preconditioner;
  if (local === "none") return namedStrategy(A, method, undefined, local, flags);
  if (local === "amg") return namedStrategy(A, method, amg(A), local, flags);
  const across = isGeneral && local !== "jacobi" ? "restrictedSchwarz" : "blockJacobi";
  const M: Operator = mpi[across](A, preconditioners[local].build);
  return namedStrategy(A, method, M, `${across} over ${local}`, flags);
}

async function solveTogether(
  mpi: typeof Mpi,
  source: string,
  flags: JobFlags,
  wantsX: boolean,
): Promise<Finished> {
  const { rank, rowRange, size, sum } = mpi.world();
  if (source === "-" || flags.rhs === "-")
    throw new UsageError("--mpi needs files that every process can read, not standard input");
  if (flags.threads !== undefined) setThreads(flags.threads);
  const split = mpi.distribute((await loadInput(source, flags, rowRange)).matrix);
  const own = split.rowRange;
  // A generated grid is in order already, and may be too large for one process to hold its graph.
  const moved = source.startsWith("gallery:") ? undefined : mpi.repartition(split);
  const A = moved ?? split;
  const ownPart = (b: Vector): Vector => {
    const part = DenseMatrix.fromColumns([b])
      .slice(...own)
      .column(0);
    return moved?.fromOriginal(part) ?? part;
  };
  const columns = flags.rhs
    ? (await loadColumns(A.order, flags.rhs, flags, rank === 0)).map(ownPart)
    : await loadRightHandSides(A, undefined);
  const start = performance.now();
  const outcomes = strategyFor(mpi, A, flags)(columns);
  const time = performance.now() - start;
  for (const outcome of wantsX ? outcomes.each : []) outcome.x = A.gather(outcome.x) ?? outcome.x;
  const matrix = { rows: A.order, cols: A.order, nnz: A.nnz, field: A.field };
  return {
    ...outcomes,
    time,
    matrix,
    rhsNorms: columns.map((b) => Math.sqrt(sum(norm(b) ** 2))),
    hasOwnRhs: false,
    processes: size,
  };
}

/** Reads and solves on all the processes of an MPI job. Only the first gets the result. */
export async function solveAcrossProcesses(
  source: string,
  flags: JobFlags,
  wantsX: boolean,
): Promise<Finished | undefined> {
  const mpi = await loadMpi();
  const { rank, finalize, abort } = mpi.world();
  try {
    const finished = await solveTogether(mpi, source, flags, wantsX);
    finalize();
    return rank === 0 ? finished : undefined;
  } catch (error) {
    const message = isFavardError(error) ? error.message : describeFileError(error);
    if (message === undefined) throw error;
    return abort(printable(message), ExitStatus.BadInput);
  }
}
