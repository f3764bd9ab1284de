// What Cholesky, LDLᵀ and LU have in common: their options, and the way from a plan to its result.
import {
  ArgumentRangeError,
  type DenseMatrix,
  FactorizationError,
  type Field,
} from "@favard/kernels";
import { checkChoice, type OptionChecks } from "@favard/kernels/internal-checks";
import { arithmeticOf, type Csr, type Traits } from "@favard/kernels/internal-data";
import { doublesAt, entryBytes, withArena, withLimits } from "@favard/kernels/internal-heap";
import { type Input, withInput } from "../input/input";
import { checkLimit } from "../preconditioner";
import { oneNormOf } from "../scaling/equilibrate";
import { type Analysis, checkOrdering, type Ordering } from "../symbolic/analysis";
import {
  demandOf,
  type Eliminated,
  type Elimination,
  eliminate,
  epsilonOf,
  type Rules,
  type Shape,
  shapeOf,
} from "./eliminate";
import { checkMemory, type Entry, memoryOf } from "./factor";
import { type Factorization, publish } from "./factorization";
import { Pivots } from "./pivots";
import { BLOCK_BYTES, halvesOf, inverseOf, layOutSweeps } from "./sweeps";

/** The options of every factorisation. */
export interface FactorOptions {
  /** The order of elimination. Default `"auto"`. */
  readonly ordering?: Ordering;
  /** The most bytes for the factors and the work. Default: no limit but the heap's 4 GiB. */
  readonly maxMemory?: number;
}

/** The options of the factorisations of a square matrix. */
export interface EliminationOptions extends FactorOptions {
  /**
   * What to do about a singular matrix. `"replace"` takes 1 for each pivot that is lost in
   * rounding, which gives a solution of every consistent system. `"throw"` refuses the matrix.
   */
  readonly zeroPivots?: "throw" | "replace";
  /**
   * `"single"` stores and computes the factors of a real matrix in half the memory and about half
   * the time. Solves then have at most seven digits, so use it as a preconditioner. Default `"double"`.
   */
  readonly precision?: "single" | "double";
}

/** Checks for `FactorOptions`. */
export function factorChecks(): OptionChecks<FactorOptions> {
  return { ordering: checkOrdering, maxMemory: checkLimit };
}

/** Checks for `EliminationOptions`. */
export function eliminationChecks(): OptionChecks<EliminationOptions> {
  return {
    ...factorChecks(),
    zeroPivots: (name, value) => checkChoice(name, value, ["throw", "replace"]),
    precision: (name, value) => checkChoice(name, value, ["single", "double"]),
  };
}

/** A method, after the symbolic phase. */
export interface Plan {
  readonly name: string;
  readonly analysis: Analysis;
  /** What the factorisation would cost, if no pivot is put off. */
  readonly nnz: number;
  readonly multiplications: number;
  readonly memory: number;
  /** Factors a matrix with the pattern that was analysed. Its set-up is timed from `start`. */
  factor(input: Input, start?: number): Factorization;
  /** The same plan in another precision, if the method has a choice. */
  inPrecision?(precision: EliminationOptions["precision"]): Plan;
}

function entryOf(field: Field, { precision = "double" }: EliminationOptions): Entry {
  if (precision === "double" || field === "real") return { field, precision };
  throw new ArgumentRangeError("precision", '"double" for a complex matrix', '"single"');
}

/** Overwrites `B` with the solutions, a few columns at a time. */
function solveInPlace(factor: Eliminated, B: DenseMatrix, adjoint: boolean): DenseMatrix {
  return withArena((arena) => {
    const size = entryBytes(B.field);
    const most = Math.min(B.cols, BLOCK_BYTES / size);
    const half = layOutSweeps(factor, arena, B.field);
    const [forward, backward] = halvesOf(factor, adjoint);
    const outer = arena.allocate(size * most * B.rows);
    // A group that is not full still sweeps whole rows, which must hold no NaN.
    const inner = arena.zeros((most > 1 ? BLOCK_BYTES : size) * B.rows);
    const height = (size / 8) * B.rows;
    for (let first = 0; first < B.cols; first += most) {
      const count = Math.min(most, B.cols - first);
      const columns = B.data.subarray(first * height, (first + count) * height);
      doublesAt(outer, columns.length).set(columns);
      half(forward, outer, inner, count);
      half(backward, outer, inner, count);
      columns.set(doublesAt(outer, columns.length));
    }
    return B;
  });
}

/** Throws unless `X` solves the singular system: a replaced pivot's unknown is what its equation misses. */
function checkInRange(
  name: string,
  factor: Eliminated,
  X: DenseMatrix,
  unknowns: readonly number[],
): void {
  const arithmetic = arithmeticOf(X.field);
  for (let column = 0; column < X.cols; column++) {
    const sizeOf = (i: number): number =>
      arithmetic.abs(X.data, column * X.rows + i) / factor.colScales[i];
    let largest = 0;
    for (let i = 0; i < X.rows; i++) largest = Math.max(largest, sizeOf(i));
    const row = unknowns.find((i) => sizeOf(i) > Math.sqrt(epsilonOf(factor.entry)) * largest);
    if (row === undefined) continue;
    const cause = `the matrix is singular, with a zero pivot in row ${row}, and b is not in its range`;
    throw new FactorizationError(`${name}: ${cause}`, row);
  }
}

/** What a method decides from the values of the matrix. */
export type RulesOf = (input: Input, entry: Entry) => Omit<Rules, "name" | "entry">;

/** The factor behind a result of `planElimination`. */
export interface Finished {
  readonly factor: Eliminated;
  pivots(): Pivots;
}

/** The plan of the elimination `name`. `extend` may add members to each result. */
export function planElimination(
  name: Elimination,
  analyzed: Shape,
  analysis: Analysis,
  options: EliminationOptions,
  rulesOf: RulesOf,
  extend?: (F: Factorization, finished: Finished) => void,
): Plan {
  const { maxMemory, zeroPivots } = options;
  const demand = demandOf(name, analyzed, analysis, entryOf(analyzed.field, options));

  function factor(input: Input, start = performance.now()): Factorization {
    const entry = entryOf(input.A.field, options);
    checkMemory(name, analysis, demandOf(name, shapeOf(input), analysis, entry), maxMemory);
    const factor = eliminate(input, analysis, { name, entry, ...rulesOf(input, entry) });
    return finish(factor, input.A, oneNormOf(input), start);
  }

  function finish(factor: Eliminated, A: Csr, oneNorm: number, start: number): Factorization {
    let known: Pivots | undefined;
    const pivots = (): Pivots => (known ??= new Pivots(factor));
    const zeros = (side: "rows" | "columns"): number[] =>
      factor.zeroPivots === 0
        ? []
        : pivots()
            .zeros()
            .map((k) => pivots()[side][k]);
    if (factor.zeroPivots > 0 && zeroPivots === "throw") {
      const [row] = zeros("rows");
      factor.storage.discard();
      throw new FactorizationError(
        `${name}: the matrix is singular: zero pivot in row ${row}`,
        row,
      );
    }
    const F = publish(A, {
      name,
      start,
      oneNorm,
      nnz: factor.nnz,
      replacedPivots: factor.zeroPivots,
      layOut: inverseOf(factor),
      solveColumns(B, adjoint) {
        const X = solveInPlace(factor, B, adjoint);
        if (factor.zeroPivots > 0 && !zeroPivots) checkInRange(name, factor, X, zeros("columns"));
        return X;
      },
      inertia: () => (factor.isHermitian ? pivots().inertia() : undefined),
      logDeterminant: () => pivots().logDeterminant(),
      zeroPivots: () => ({ rows: zeros("rows"), columns: zeros("columns") }),
      refactor: (next) => refactor(plan, next, maxMemory),
      discard(withAnalysis) {
        factor.storage.discard();
        if (withAnalysis) analysis.discard();
      },
    });
    extend?.(F, { factor, pivots });
    return F;
  }

  const { entries } = analysis.cost;
  const nnz = name === "sparseLu" ? 2 * entries - analysis.order : entries;
  const plan = {
    name,
    analysis,
    nnz,
    multiplications: demand.multiplications,
    memory: memoryOf(analysis, demand),
    factor,
    inPrecision: (precision: EliminationOptions["precision"]) =>
      planElimination(name, analyzed, analysis, { ...options, precision }, rulesOf, extend),
  };
  return plan;
}

/** Runs `plan` on the new values `A`. */
export function refactor(plan: Plan, A: Csr, maxMemory?: number): Factorization {
  const start = performance.now();
  return withLimits({ maxMemory }, () =>
    withInput(A, (input) => {
      plan.analysis.checkPattern(input);
      return plan.factor(input, start);
    }),
  );
}

/** Plans and factors `A` within `maxMemory`. */
export function factorOnce<F extends Field>(
  A: Csr | Traits,
  { maxMemory }: FactorOptions,
  planOf: (input: Input) => Plan,
): Factorization<F> {
  const start = performance.now();
  return withLimits({ maxMemory }, () =>
    withInput(A, (input) => planOf(input).factor(input, start)),
  ) as Factorization<F>;
}
