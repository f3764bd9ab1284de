import { isFavardError, matrixProperties, type SparseMatrix, type Vector } from "@favard/kernels";
import { type Progress, type SolveResult, type StoppingOptions, solvers } from "@favard/krylov";
import { type Preconditioner, preconditioners } from "@favard/preconditioners";
import { type Attempt, solve } from "@favard/solve";
import { type Command, Option } from "commander";
import { parseNumber } from "./arguments";

/** The flags that say when to stop. */
export interface StoppingFlags {
  rtol: number;
  atol?: number;
  maxIterations?: number;
  timeLimit?: number;
}

/** The flags that say how to solve. */
export interface StrategyFlags extends StoppingFlags {
  method: string;
  preconditioner: string;
  maxMemory?: number;
  restart?: number;
  s?: number;
}

/** A result, with the names of what produced it. An automatic choice adds the rest. */
export interface Outcome extends SolveResult {
  method: string;
  preconditioner: string;
  /** The library call that repeats it. */
  call?: string;
  attempts?: Attempt[];
  message?: string;
}

/** Solves for one right-hand side after another. */
export type Strategy = (b: Vector, onIteration?: (progress: Progress) => unknown) => Outcome;

function withoutUnset<T extends object>(options: T): Partial<T> {
  const set = Object.entries(options).filter(([, value]) => value !== undefined);
  return Object.fromEntries(set) as Partial<T>;
}

/** The solver's options for `flags`. */
export function stoppingOptions(flags: StoppingFlags): StoppingOptions {
  const { rtol, atol, maxIterations, timeLimit } = flags;
  return withoutUnset({ rtol, atol, maxIterations, timeLimit: timeLimit && 1000 * timeLimit });
}

/** The classes of the solvers' table to which `A` belongs, as far as a look at it can tell. */
export function classesOf(A: SparseMatrix): string[] {
  const { symmetry, field, positiveDiagonals } = matrixProperties(A);
  if (symmetry !== (field === "real" ? "symmetric" : "hermitian")) return ["general"];
  return ["general", "hermitian", ...(positiveDiagonals === A.rows ? ["positive-definite"] : [])];
}

/** The preconditioner of that name, which may be `none`. */
export function buildPreconditioner(A: SparseMatrix, name: string): Preconditioner | undefined {
  return name === "none" ? undefined : preconditioners[name].build(A);
}

/** The first preconditioner that the named method admits and that can be built. */
function preconditionerFor(A: SparseMatrix, method: string): Preconditioner | undefined {
  const definite = classesOf(A).includes("positive-definite") ? ["ic0"] : [];
  for (const name of [...definite, ...(solvers[method].needs === "general" ? ["ilut"] : [])]) {
    try {
      return buildPreconditioner(A, name);
    } catch (error) {
      if (!isFavardError(error) || error.code !== "FAVARD_FACTORIZATION") throw error;
    }
  }
  return undefined;
}

function automatic(A: SparseMatrix, flags: StrategyFlags): Strategy {
  const named = flags.preconditioner === "auto" ? undefined : flags.preconditioner;
  const solver = solve.prepare(A, {
    ...stoppingOptions(flags),
    preconditioner: named === undefined ? undefined : (buildPreconditioner(A, named) ?? "none"),
    maxMemory: flags.maxMemory && 1e6 * flags.maxMemory,
  });
  const rename = <T extends Pick<Attempt, "preconditioner" | "call">>(plan: T): T =>
    plan.preconditioner === "given"
      ? { ...plan, preconditioner: named, call: plan.call.replace(": M", `: ${named}(A)`) }
      : plan;
  return (b, onIteration) => {
    const { plan, attempts, ...result } = solver.solve(b, { onIteration });
    return { ...result, ...rename(plan), attempts: attempts.map(rename) };
  };
}

/** The way to solve with `A` that the flags ask for. */
export function prepareStrategy(A: SparseMatrix, flags: StrategyFlags): Strategy {
  const { restart, s } = flags;
  // An option of one method chooses that method.
  const implied = restart !== undefined ? "gmres" : s !== undefined ? "idrs" : undefined;
  const method = flags.method === "auto" ? implied : flags.method;
  if (method === undefined) return automatic(A, flags);
  const M =
    flags.preconditioner === "auto"
      ? preconditionerFor(A, method)
      : buildPreconditioner(A, flags.preconditioner);
  const options = { ...stoppingOptions(flags), ...withoutUnset({ restart, s }), preconditioner: M };
  const solver = solvers[method].solver.prepare(A, options);
  const preconditioner = M?.name ?? "none";
  return (b, onIteration) => ({ ...solver.solve(b, { onIteration }), method, preconditioner });
}

/** Adds the flags of `StrategyFlags` to `command`. */
export function addStrategyFlags(command: Command): Command {
  const choice = (flag: string, help: string, names: string[]): Option =>
    new Option(flag, help).choices(["auto", ...names]).default("auto");
  return command
    .addOption(choice("--method <name>", "the Krylov method", Object.keys(solvers)))
    .addOption(
      choice("--preconditioner <name>", "the preconditioner", [
        "none",
        ...Object.keys(preconditioners),
      ]),
    )
    .option("--rtol <r>", "the true residual to reach, relative to ‖b‖", parseNumber, 1e-8)
    .option("--atol <a>", "an absolute residual that is also enough", parseNumber)
    .option("--max-iterations <n>", "the most steps in all", parseNumber)
    .option("--time-limit <seconds>", "when to give up", parseNumber)
    .option("--max-memory <MB>", "the budget of the automatic choice (default: 2147)", parseNumber)
    .option("--restart <m>", "steps between restarts of GMRES (default: 30)", parseNumber)
    .option("--s <s>", "the shadow dimension of IDR(s) (default: 4)", parseNumber);
}
