import {
  isFavardError,
  matrixProperties,
  type Operator,
  type Scalar,
  type SparseMatrix,
  type Vector,
} from "@favard/kernels";
import {
  blockSolvers,
  type GroupResult,
  type LeastSquaresReport,
  multiShiftSolvers,
  type Progress,
  type SolveResult,
  solvers,
} from "@favard/krylov";
import { type Preconditioner, preconditioners } from "@favard/preconditioners";
import { type Attempt, type Cause, type Plan, type SolveOptions, solve } from "@favard/solve";
import { FACTORIZATIONS, solveWithFactors, withinSeconds } from "./factorizations";
import { UsageError } from "./failure";
import { withProgress } from "./progress";
import {
  METHODS,
  methodOf,
  type StrategyFlags,
  stoppingOptions,
  withoutUnset,
} from "./strategy-flags";

/** A result, with the names of what produced it. An automatic choice adds the rest. */
export interface Outcome extends SolveResult, Partial<LeastSquaresReport> {
  method: string;
  preconditioner: string;
  /** The library call that repeats it. */
  call?: string;
  kind?: Plan["kind"];
  options?: Plan["options"];
  attempts?: Attempt[];
  message?: string;
  cause?: Cause;
  backwardError?: number;
  errorEstimate?: number;
  shift?: Scalar;
  multipliers?: Vector;
  boundMultipliers?: Float64Array;
}

/** An outcome for each right-hand side or shift, and the work of all together. */
export interface Outcomes {
  each: Outcome[];
  iterations: number;
  matvecs: number;
}

/** Solves for the right-hand sides. */
export type Strategy = (columns: readonly Vector[]) => Outcomes;

const FIGURES = [
  "x",
  "history",
  "converged",
  "status",
  "iterations",
  "matvecs",
  "residualNorm",
  "relativeResidual",
  "criterion",
  "normalResidualNorm",
] as const;

type Watch = (progress: Progress) => unknown;

function oneAtATime(solveOne: (b: Vector, onIteration?: Watch) => Outcome): Strategy {
  return (columns) => {
    const each = columns.map((b, j) =>
      withProgress(
        columns.length > 1 ? `solving ${j + 1} of ${columns.length}` : "solving",
        (watch) => solveOne(b, watch),
      ),
    );
    const total = (count: "iterations" | "matvecs"): number =>
      each.reduce((sum, outcome) => sum + outcome[count], 0);
    return { each, iterations: total("iterations"), matvecs: total("matvecs") };
  };
}

/** The classes of the solvers' table to which `A` belongs, as far as a look at it can tell. */
export function classesOf(A: SparseMatrix): string[] {
  const { symmetry, field, positiveDiagonals } = matrixProperties(A);
  const isHermitian = symmetry === (field === "real" ? "symmetric" : "hermitian");
  const memberships = {
    "any-shape": true,
    general: A.rows === A.cols,
    real: A.rows === A.cols && field === "real",
    "complex-symmetric": symmetry === "symmetric",
    hermitian: isHermitian,
    "positive-definite": isHermitian && positiveDiagonals === A.rows,
  };
  return Object.entries(memberships).flatMap(([name, isMember]) => (isMember ? [name] : []));
}

/** The preconditioner of that name, which may be `none`. */
export function buildPreconditioner(A: SparseMatrix, name: string): Preconditioner | undefined {
  return name === "none" ? undefined : preconditioners[name].build(A);
}

/** The first preconditioner that the named method admits and that can be built. */
function preconditionerFor(A: SparseMatrix, method: string): Preconditioner | undefined {
  const { needs } = METHODS[method];
  if (needs === "any-shape" || method in multiShiftSolvers) return undefined;
  const definite = classesOf(A).includes("positive-definite") ? ["ic0"] : [];
  for (const name of [...definite, ...(needs === "general" ? ["ilut"] : [])]) {
    try {
      return buildPreconditioner(A, name);
    } catch (error) {
      if (!isFavardError(error) || error.code !== "FAVARD_FACTORIZATION") throw error;
    }
  }
  return undefined;
}

function automatic(A: SparseMatrix, flags: StrategyFlags, restrictions?: SolveOptions): Strategy {
  const named = flags.preconditioner === "auto" ? undefined : flags.preconditioner;
  const solver = solve.prepare(A, {
    ...stoppingOptions(flags),
    ...restrictions,
    preconditioner: named === undefined ? undefined : (buildPreconditioner(A, named) ?? "none"),
    maxMemory: flags.maxMemory && 1e6 * flags.maxMemory,
  });
  const rename = <T extends Pick<Attempt, "preconditioner" | "call">>(plan: T): T =>
    plan.preconditioner === "given"
      ? { ...plan, preconditioner: named, call: plan.call.replace(": M", `: ${named}(A)`) }
      : plan;
  return oneAtATime((b, onIteration) => {
    const { plan, attempts, ...result } = solver.solve(b, { onIteration });
    const outcome = { ...result, ...rename(plan), attempts: attempts.map(rename) };
    // The plan's own call would solve another problem.
    return restrictions
      ? { ...outcome, call: `solve(A, b, { ${Object.keys(restrictions).join(", ")} })` }
      : outcome;
  });
}

function direct(A: SparseMatrix, method: string, flags: StrategyFlags): Strategy {
  if (flags.preconditioner !== "auto")
    throw new UsageError(`--method ${method} takes no --preconditioner`);
  const options = { maxMemory: flags.maxMemory && 1e6 * flags.maxMemory, ...flags.option };
  const F = withinSeconds(flags.timeLimit, () => FACTORIZATIONS[method].factor(A, options));
  const names = { method, preconditioner: "none", call: `${F.name}(A).solve(b)` };
  return oneAtATime((b, onIteration) => ({
    ...solveWithFactors(A, F, b, { ...stoppingOptions(flags), onIteration }),
    ...names,
  }));
}

/** Solving with the named method and the preconditioner `M`, called `preconditioner`. */
export function namedStrategy(
  A: Operator,
  method: string,
  M: Operator | undefined,
  preconditioner: string,
  flags: StrategyFlags,
): Strategy {
  const { restart, s, l, window, damping, shifts } = flags;
  const options = {
    ...stoppingOptions(flags),
    ...withoutUnset({ restart, s, l, window, damping, shifts, preconditioner: M }),
    ...flags.option,
  };
  // A method's own report, such as its recycled vectors, is not for the terminal.
  function outcomeOf(result: SolveResult & Partial<LeastSquaresReport>, shift?: Scalar): Outcome {
    const figures = Object.fromEntries(
      FIGURES.map((name) => [name, result[name]]),
    ) as unknown as typeof result;
    return { ...figures, method, preconditioner, shift };
  }
  if (method in solvers) {
    const solver = solvers[method].solver.prepare(A, options);
    return oneAtATime((b, onIteration) => outcomeOf(solver.solve(b, { onIteration })));
  }
  function solveGroup(columns: readonly Vector[], onIteration?: Watch): GroupResult {
    if (method in blockSolvers)
      return blockSolvers[method].solver(A, columns, { ...options, onIteration });
    if (!shifts || columns.length > 1)
      throw new UsageError(`${method} needs --shifts, and one right-hand side`);
    return multiShiftSolvers[method].solver(A, columns[0], { ...options, shifts, onIteration });
  }
  return (columns) => {
    const { solutions, iterations, matvecs } = withProgress("solving", (watch) =>
      solveGroup(columns, watch),
    );
    return {
      each: solutions.map((result, k) => outcomeOf(result, shifts?.[k])),
      iterations,
      matvecs,
    };
  };
}

/** The way to solve with `A` that the flags ask for. */
export function prepareStrategy(
  A: SparseMatrix,
  flags: StrategyFlags,
  restrictions?: SolveOptions,
): Strategy {
  if (restrictions) return automatic(A, flags, restrictions);
  const method = methodOf(flags);
  if (method === undefined) return automatic(A, flags);
  if (method in FACTORIZATIONS) return direct(A, method, flags);
  const M =
    flags.preconditioner === "auto"
      ? preconditionerFor(A, method)
      : buildPreconditioner(A, flags.preconditioner);
  return namedStrategy(A, method, M, M?.name ?? "none", flags);
}
