// The plans that `solve` chooses from. Work is counted in passes over one stored entry, and never
// timed, so that the same input always gets the same plan.
import type { Operator, SparseMatrix } from "@favard/kernels";
import { bicgstab, cg, gmres, idrs, minres, type Solver } from "@favard/krylov";
import { amg, ic0, ict, ilu0, ilut, jacobi } from "@favard/preconditioners";
import type { Plan } from "./result";
import type { Traits } from "./traits";

/** A method with its settings, and what a step of it takes. */
export interface Method {
  readonly name: string;
  readonly solver: Solver;
  readonly options: Readonly<Record<string, number>>;
  /** Vectors stored, beside the driver's. */
  readonly vectors: number;
  /** Products with the matrix, and with the preconditioner, in a step. */
  readonly products: number;
}

/** A preconditioner that has not been built yet. */
export interface Recipe {
  readonly name: string;
  /** The expression that builds it; absent if there is none. */
  readonly call?: string;
  /** The bytes that it is likely to take, while it is built and used. */
  readonly memory: number;
  /** The work of building it and converging with it, where it suits. */
  readonly work: number;
  /** Whether it is the inverse, up to rounding. */
  readonly isExact?: boolean;
  build(): (Operator & { nnz?: number; replacedPivots?: number }) | undefined;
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

const conjugateGradients = (): Method => method("cg", cg, 2);
const minimalResidual = (): Method => method("minres", minres, 7);
const inducedReduction = (): Method => method("idrs", idrs, 16);
const stabilized = (): Method => method("bicgstab", bicgstab, 6, 2);

/** Options as source text. */
export function formatOptions(options: object, ...first: string[]): string {
  const entries = Object.entries(options).map(
    ([name, value]) => `${name}: ${JSON.stringify(value)}`,
  );
  return first.length + entries.length > 0 ? `, { ${[...first, ...entries].join(", ")} }` : "";
}

/** What the user is told of `candidate`. */
export function planOf({ method: { name, options }, recipe }: Candidate): Plan {
  const preconditioner = recipe.call ? [`preconditioner: ${recipe.call}`] : [];
  const call = `${name}(A, b${formatOptions(options, ...preconditioner)})`;
  return { method: name, preconditioner: recipe.name, call };
}

/** The caller's preconditioner, or none. Such a plan is tried only once the last has stalled. */
export function fixed(M: Operator | undefined): Recipe {
  return { name: M ? "given" : "none", call: M && "M", memory: 0, work: Infinity, build: () => M };
}

/** The plans when only the method can be chosen. */
export function withFixedPreconditioner(
  M: Operator | undefined,
  isHermitian: boolean,
): Candidate[] {
  const methods = isHermitian
    ? [conjugateGradients(), minimalResidual()]
    : [...(M ? [restarted(50)] : []), inducedReduction(), stabilized()];
  return [...methods, restarted(300)].map((each) => ({ method: each, recipe: fixed(M) }));
}

/** Below this order, multigrid does not repay its set-up. */
const MULTIGRID_ORDER = 10_000;

/** The iterative plans that suit `A`, cheapest first. */
export function iterativeCandidates(A: SparseMatrix, traits: Traits): Candidate[] {
  const entryBytes = A.field === "real" ? 12 : 20;
  /** `copies` and `passes` are the memory and the work, over the entries of `A`. */
  const recipe = <Options extends object>(
    name: string,
    build: (A: SparseMatrix, options?: Options) => Operator,
    copies: number,
    passes: number,
    options?: Options,
  ): Recipe => ({
    name,
    call: `${name}(A${formatOptions(options ?? {})})`,
    memory: copies * entryBytes * A.nnz + 2 * entryBytes * A.rows,
    work: passes * A.nnz,
    build: () => build(A, options),
  });
  const light = traits.mayBeDefinite ? conjugateGradients() : stabilized();
  const list: Candidate[] = [];
  const add = (chosen: Method, made: Recipe): number => list.push({ method: chosen, recipe: made });
  const unfilled = 500 + traits.longRowWork / Math.max(A.nnz, 1);
  const diagonal = recipe("jacobi", jacobi, 0, 100);
  const multigrid = recipe("amg", amg, 7, 500);
  const suitsMultigrid = traits.hasFullDiagonal && A.rows >= MULTIGRID_ORDER;
  const strong = { dropTolerance: 1e-5, maxFill: 30 };

  if (traits.isStronglyDominant) add(light, diagonal);
  if (suitsMultigrid && traits.isDiffusive) add(light, multigrid);
  if (traits.mayBeDefinite) {
    add(light, recipe("ic0", ic0, 3, unfilled));
    add(light, recipe("ict", ict, 20, 3000));
    add(light, recipe("ict", ict, 50, 30_000, strong));
  } else if (traits.hasFullDiagonal) {
    add(light, recipe("ilu0", ilu0, 2, unfilled));
  }
  add(restarted(60), recipe("ilut", ilut, 30, 6000));
  add(restarted(100), recipe("ilut", ilut, 80, 40_000, strong));
  // What is left is slow, but needs next to no memory.
  if (traits.hasFullDiagonal) add(light, { ...diagonal, work: Infinity });
  const plain = traits.isHermitian ? [minimalResidual()] : [inducedReduction(), stabilized()];
  for (const each of plain) add(each, fixed(undefined));
  return list;
}
