import { matrixProperties, type SparseMatrix, type Vector } from "@favard/kernels";
import { type Progress, type SolveResult, solvers } from "@favard/krylov";
import { ic0, ilu0, jacobi, type Preconditioner } from "@favard/preconditioners";
import { type Command, Option } from "commander";
import { parseNumber } from "./arguments";

/** The flags that say how to solve. */
export interface StrategyFlags {
  method: string;
  preconditioner: string;
  rtol: number;
  atol?: number;
  maxIterations?: number;
  timeLimit?: number;
  restart?: number;
  s?: number;
}

/** A result, with the names of what produced it. */
export interface Outcome extends SolveResult {
  method: string;
  preconditioner: string;
}

/** Solves for one right-hand side after another. */
export type Strategy = (b: Vector, onIteration?: (progress: Progress) => unknown) => Outcome;

const PRECONDITIONERS: Record<string, (A: SparseMatrix) => Preconditioner | undefined> = {
  none: () => undefined,
  jacobi,
  ilu0,
  ic0,
};

/** The flags' method and preconditioner, with `auto` settled by the symmetry and the diagonal. */
function choose(A: SparseMatrix, flags: StrategyFlags): { method: string; preconditioner: string } {
  const { symmetry, field, positiveDiagonals, zeroDiagonals } = matrixProperties(A);
  const isHermitian = symmetry === (field === "real" ? "symmetric" : "hermitian");
  const mayBeDefinite = isHermitian && positiveDiagonals === A.rows;
  const method = flags.method !== "auto" ? flags.method : mayBeDefinite ? "cg" : "gmres";
  if (flags.preconditioner !== "auto") return { method, preconditioner: flags.preconditioner };
  if (mayBeDefinite) return { method, preconditioner: "ic0" };
  const admitsLu = solvers[method].needs === "general" && zeroDiagonals === 0;
  return { method, preconditioner: admitsLu ? "ilu0" : "none" };
}

/** The way to solve with `A` that the flags ask for. */
export function prepareStrategy(A: SparseMatrix, flags: StrategyFlags): Strategy {
  const { method, preconditioner } = choose(A, flags);
  const { rtol, atol, maxIterations, restart, s } = flags;
  const timeLimit = flags.timeLimit && 1000 * flags.timeLimit;
  const given = Object.entries({ rtol, atol, maxIterations, timeLimit, restart, s });
  const options = Object.fromEntries(given.filter(([, value]) => value !== undefined));
  const M = PRECONDITIONERS[preconditioner](A);
  const solver = solvers[method].solver.prepare(A, { ...options, preconditioner: M });
  return (b, onIteration) => ({ ...solver.solve(b, { onIteration }), method, preconditioner });
}

/** Adds the flags of `StrategyFlags` to `command`. */
export function addStrategyFlags(command: Command): Command {
  const choice = (flag: string, help: string, table: object): Option =>
    new Option(flag, help).choices(["auto", ...Object.keys(table)]).default("auto");
  return command
    .addOption(choice("--method <name>", "the Krylov method", solvers))
    .addOption(choice("--preconditioner <name>", "the preconditioner", PRECONDITIONERS))
    .option("--rtol <r>", "the true residual to reach, relative to ‖b‖", parseNumber, 1e-8)
    .option("--atol <a>", "an absolute residual that is also enough", parseNumber)
    .option("--max-iterations <n>", "the most steps in all", parseNumber)
    .option("--time-limit <seconds>", "when to give up", parseNumber)
    .option("--restart <m>", "steps between restarts of GMRES (default: 30)", parseNumber)
    .option("--s <s>", "the shadow dimension of IDR(s) (default: 4)", parseNumber);
}
