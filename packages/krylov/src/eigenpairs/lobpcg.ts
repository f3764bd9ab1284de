import type { DenseMatrix, Field, Operator } from "@favard/kernels";
import {
  type Check,
  checkChoice,
  checkInteger,
  checkOptions,
} from "@favard/kernels/internal-checks";
import { commonField, dataIn, randomAt } from "@favard/kernels/internal-data";
import { type Arena, withArena } from "@favard/kernels/internal-heap";
import {
  type Apply,
  applyToBlock,
  type Vec,
  type VectorSpace,
} from "@favard/kernels/internal-spaces";
import { gatherColumns } from "../basis/orthogonalization/gather";
import { normalize } from "../basis/orthogonalization/gram-schmidt";
import { checkCompanion, structureChecks } from "../driver/claimed-structure";
import { Monitor, relative } from "../driver/monitor";
import { agreeOnField, together } from "../driver/processes";
import type { Status } from "../driver/result";
import { checkSquareOperator } from "../driver/set-up";
import { System } from "../driver/system";
import type { EigsResult } from "./eigs";
import { indefiniteMass, Metric } from "./metric";
import { type HermitianEigsOptions, searchChecks } from "./options";
import { checkColumns, checkCount, checkHermitian, checkMassDiagonal, lockedBasis } from "./pencil";
import { SearchSpace } from "./search-space";

/** The options of `lobpcg`. */
export interface LobpcgOptions
  extends Pick<
    HermitianEigsOptions,
    "count" | "seed" | "orthogonalTo" | "structureTolerance" | "timeLimit" | "onIteration"
  > {
  /** The end of the spectrum. Default `"smallest-real"`. */
  readonly which?: "smallest-real" | "largest-real";
  /** The Hermitian positive definite `M` of `A x = λ M x`. Default: the identity. */
  readonly mass?: Operator;
  /** For the smallest values, a Hermitian positive definite approximation of `A⁻¹`, such as multigrid. */
  readonly preconditioner?: Operator;
  /**
   * Converged means `‖A x − λ M x‖₂ ≤ rtol Λ ‖M x‖₂`, where `Λ` is the largest wanted `|λ|`, or that
   * the residual is mere rounding error. The error of a value is about the square. Default 1e-8.
   */
  readonly rtol?: number;
  /** The vectors that are improved together. Default: `count` and a fifth more, and at least two more. */
  readonly blockSize?: number;
  /** Guesses of the eigenvectors, as columns. Random vectors fill out the block. */
  readonly start?: DenseMatrix;
  /** The most steps, each a product with a block. Default 5,000. */
  readonly maxIterations?: number;
}

/** A residual of this share of `|A| |x|` is rounding error. */
const ROUNDING = 2 ** -46;
/** `A X` and `M X` are updated, and so drift. They are recomputed after this many steps. */
const REFRESH_EVERY = 64;

function checkLobpcg(A: Operator, options: LobpcgOptions): void {
  checkSquareOperator(A);
  const companion: Check = (name, value) => checkCompanion(name, value, A);
  const columns: Check = (name, value) => checkColumns(name, value, A);
  checkOptions(options, {
    ...searchChecks(),
    ...structureChecks(),
    which: (name, value) => checkChoice(name, value, ["smallest-real", "largest-real"]),
    mass: companion,
    preconditioner: companion,
    blockSize: checkInteger,
    start: columns,
    orthogonalTo: columns,
  });
  if (options.mass) checkMassDiagonal(options.mass, "definite");
}

/** About the rounding error in `A x`: with random signs in `x`, nothing in the product cancels. */
function roundingIn(space: VectorSpace, multiply: Apply, x: Vec, [z, image]: Vec[]): number {
  const [source, target] = [space.view(x), space.view(z)];
  const first = (space.distribution?.offset ?? 0) * (space.field === "complex" ? 2 : 1);
  for (let i = 0; i < source.length; i++)
    target[i] = randomAt(1, first + i) < 0.5 ? source[i] : -source[i];
  multiply(z, image);
  return ROUNDING * space.norm(image);
}

function iterate(
  A: Operator,
  options: LobpcgOptions,
  arena: Arena,
  returnsBlock = false,
): EigsResult<Float64Array, Field> {
  const startTime = performance.now();
  checkLobpcg(A, options);
  const { start, orthogonalTo, rtol = 1e-8, seed = 0, maxIterations = 5000 } = options;
  const given = [A, options.mass, options.preconditioner, start, orthogonalTo];
  const field = agreeOnField(A, commonField(...given.map((matrix) => matrix?.field)));
  const system = new System(A, undefined, field, arena);
  const { space, multiply } = system;
  const mass = options.mass && system.layOut("mass", options.mass);
  const precondition =
    options.preconditioner && system.layOut("preconditioner", options.preconditioner);
  const spares = space.vectors(4);
  checkHermitian("A", space, multiply, options, spares);
  if (mass) checkHermitian("mass", space, mass, options, spares);
  const locked = lockedBasis(new Metric(space, mass), orthogonalTo);
  const room = space.dimension - locked.length;
  const { count = Math.min(6, room), blockSize = count + Math.max(2, Math.ceil(count / 5)) } =
    options;
  checkCount(count, space.dimension, locked.length);
  checkInteger("blockSize", blockSize, count);
  const width = Math.min(blockSize, room);
  const isLargest = options.which === "largest-real";
  const basis = new SearchSpace(space, multiply, mass, width, locked);
  const { S, AS, MS } = basis;
  const monitor = new Monitor(system, { ...options, maxIterations }, startTime);
  let floors: number[] = [];

  /** Starts again from the first `known` vectors, with fresh products; says whether all is finite. */
  function refresh(known: number): boolean {
    basis.clear();
    if (Number.isNaN(basis.extend(known))) return false;
    const missing = S.slice(basis.size, width);
    for (const [j, x] of missing.entries()) space.randomize(x, seed * width + j);
    if (Number.isNaN(basis.extend(missing.length))) return false;
    if (basis.size < width) throw indefiniteMass("definite");
    basis.contract(isLargest, []);
    floors = basis.values.map((_, j) => roundingIn(space, multiply, S[j], spares));
    return true;
  }

  const guesses = Math.min(start?.cols ?? 0, width);
  for (let j = 0; start && j < guesses; j++) {
    space.view(S[j]).set(dataIn(start.column(j), field));
    normalize(space, S[j]);
  }
  let status: Status | undefined = refresh(guesses) ? undefined : "non-finite";
  let residuals: number[] = [];
  for (let age = 0, isStuck = false; !status; ) {
    const { values, size } = basis;
    // The residuals wait where A W will be, or with no preconditioner as W itself.
    const R = (precondition ? AS : S).slice(size);
    const largest = Math.max(...values.slice(0, count).map(Math.abs));
    const scales = values.map((_, j) => largest * space.norm(MS[j]));
    const active: number[] = [];
    residuals = values.map((value, j) => {
      space.combine([1, -value], [AS[j], MS[j]], R[active.length]);
      const residual = normalize(space, R[active.length]);
      if (residual > Math.max(rtol * scales[j], floors[j])) active.push(j);
      return residual;
    });
    const isConverged = active.every((j) => j >= count);
    const ending = isConverged
      ? "converged"
      : (monitor.limit ?? (isStuck ? "stagnated" : undefined));
    if (ending && age === 0) status = ending;
    else if (ending || age === REFRESH_EVERY) {
      if (!refresh(width)) status = "non-finite";
      age = 0;
    } else {
      const W = S.slice(size, size + active.length);
      if (precondition) applyToBlock(precondition, R.slice(0, W.length), W);
      if (precondition) for (const w of W) normalize(space, w);
      const added = basis.extend(W.length);
      if (Number.isNaN(added)) status = "non-finite";
      else basis.contract(isLargest, active);
      isStuck = added === 0;
      age++;
      const worst = Math.max(...residuals.slice(0, count));
      monitor.step(worst, relative(worst, scales[residuals.indexOf(worst)]));
    }
  }
  const found = status === "non-finite" ? 0 : returnsBlock ? width : count;
  return {
    values: Float64Array.from(basis.values.slice(0, found)),
    vectors: gatherColumns(space, S.slice(0, found)),
    residualNorms: Float64Array.from(residuals.slice(0, found)),
    converged: status === "converged",
    status,
    iterations: monitor.iterations,
    matvecs: system.matvecs,
  };
}

/**
 * The smallest or largest eigenvalues of a Hermitian problem `A x = λ M x`, with their vectors, by
 * the locally optimal block preconditioned conjugate gradient method. It needs no factorisation, so
 * it suits problems too large for one. It holds six vectors for each in the block, or nine with a mass.
 *
 * @throws ArgumentRangeError if a probe shows that `A` or `mass` is not Hermitian, or `mass` proves
 * not to be positive definite.
 * @example
 * const { values, vectors } = lobpcg(K, { mass: M, count: 10, preconditioner: amg(K) });
 * @see Knyazev, "Toward the optimal preconditioned eigensolver: locally optimal block preconditioned
 * conjugate gradient method" (2001)
 */
export function lobpcg<F extends Field = "real">(
  A: Operator<F>,
  options: LobpcgOptions = {},
): EigsResult<Float64Array, F> {
  const result = together(A, () => withArena((arena) => iterate(A, options, arena)));
  return result as EigsResult<Float64Array, F>;
}

/** `lobpcg`, with the rest of its block after the wanted pairs. Those show where the spectrum goes on. */
export function lobpcgBlock(A: Operator, options: LobpcgOptions): EigsResult<Float64Array, Field> {
  return withArena((arena) => iterate(A, options, arena, true));
}
