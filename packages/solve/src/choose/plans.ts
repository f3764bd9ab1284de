// What a plan is made of.
import type { Operator } from "@favard/kernels";
import { bicgstab, cg, gmres, idrs, minres, minresQlp, type Solver } from "@favard/krylov";
import type { Plan } from "../result";

/** A method with its settings, and what a step of it takes. */
export interface Method {
  readonly name: string;
  /** Absent for substitution with complete factors. */
  readonly solver?: Solver;
  readonly options: Readonly<Record<string, number>>;
  /** Vectors stored, beside the driver's. */
  readonly vectors: number;
  /** Products with the matrix, and with the preconditioner, in a step. */
  readonly products: number;
}

/** A preconditioner, and what it may tell of itself. */
export type Built = Operator & { nnz?: number; replacedPivots?: number; rank?: number };

/** A preconditioner that has not been built yet. */
export interface Recipe {
  readonly name: string;
  /** The expression that builds it; absent if there is none. */
  readonly call?: string;
  readonly options?: object;
  /** The bytes that it is likely to take, while it is built and used. */
  readonly memory: number;
  /** The work of building it and converging with it, where it suits. */
  readonly work: number;
  /** The part of that which is spent before the first step. */
  readonly setUp?: number;
  /** The work of applying it once. By default that follows from the entries that it stores. */
  readonly applying?: number;
  /** Whether `work` is only the least to expect, so that the first steps must show whether to go on. */
  readonly isTrial?: boolean;
  /** Its `work`, once an iteration with Jacobi's scaling is known to need so many products. */
  revised?(products: number): number;
  /** Whether it is the inverse, up to rounding. */
  readonly isExact?: boolean;
  /** Whether it gives a least-squares solution where there is no exact one. */
  readonly isLeastSquares?: boolean;
  build(): Built | undefined;
  /** Frees what `build` gave, if that is not its runner's own work. */
  discard?(): void;
}

/** A plan that can be run. */
export interface Candidate {
  readonly method: Method;
  readonly recipe: Recipe;
}

function method(name: string, solver: Solver, vectors: number, products = 1): Method {
  return { name, solver, vectors, products, options: {} };
}

/** GMRES with restarts after `restart` steps. */
export function restarted(restart: number): Method {
  return { ...method("gmres", gmres, restart + 1), options: { restart } };
}

/** The methods that plans use. */
export const methods = {
  // Solving with the factors, and again for what the residual leaves, is that iteration.
  direct: (): Method => ({ name: "stationaryIteration", options: {}, vectors: 0, products: 1 }),
  cg: (): Method => method("cg", cg, 2),
  minres: (): Method => method("minres", minres, 7),
  minresQlp: (): Method => method("minresQlp", minresQlp, 10),
  idrs: (): Method => method("idrs", idrs, 16),
  bicgstab: (): Method => method("bicgstab", bicgstab, 6, 2),
};

/** Options as source text. */
export function formatOptions(options: object, ...first: string[]): string {
  const entries = Object.entries(options).map(
    ([name, value]) => `${name}: ${JSON.stringify(value)}`,
  );
  return first.length + entries.length > 0 ? `, { ${[...first, ...entries].join(", ")} }` : "";
}

/** What the user is told of `candidate`. */
export function planOf({ method: { name, options, solver }, recipe }: Candidate): Plan {
  const preconditioner = recipe.call ? [`preconditioner: ${recipe.call}`] : [];
  const call = `${name}(A, b${formatOptions(options, ...preconditioner)})`;
  const kind = !solver || recipe.isExact ? "direct" : "iterative";
  const settings = { method: { ...options }, preconditioner: { ...recipe.options } };
  return { kind, method: name, preconditioner: recipe.name, options: settings, call };
}

/** The caller's preconditioner, or none. Such a plan is tried only once the last has stalled. */
export function fixed(M: Operator | undefined): Recipe {
  return { name: M ? "given" : "none", call: M && "M", memory: 0, work: Infinity, build: () => M };
}
