// Lanczos on an operator that is self-adjoint in some metric, for callers that judge the pairs themselves.
import type { DenseMatrix, Field, Operator } from "@favard/kernels";
import { withArena } from "@favard/kernels/internal-heap";
import type { Vec } from "@favard/kernels/internal-spaces";
import { type Apply, applyToBlock, layOut, VectorSpace } from "@favard/kernels/internal-spaces";
import { gatherColumns } from "../basis/orthogonalization/gather";
import { Monitor } from "../driver/monitor";
import type { Status } from "../driver/result";
import { BlockLanczos } from "./block-lanczos";
import { findInvariantSubspace, type Part, type RestartedBasis } from "./iterate";
import { Metric } from "./metric";
import { type HermitianEigsOptions, scoreOf } from "./options";
import { lockedBasis, typicalGain } from "./pencil";
import { PurifiedLanczos, type ThickLanczos } from "./thick-lanczos";

/** A restarted basis that is started, and at the end gives up its vectors. */
export interface EigenBasis extends RestartedBasis {
  refresh(start?: Vec): void;
  finish(part: Part): Vec[];
}

/** `second` after `first`, a block at a time where they can. `spares` bounds the block. */
export function compose(first: Apply, second: Apply, spares: readonly Vec[]): Apply {
  function single(x: Vec, y: Vec): void {
    first(x, spares[0]);
    second(spares[0], y);
  }
  function block(X: readonly Vec[], Y: readonly Vec[]): void {
    applyToBlock(first, X, spares.slice(0, X.length));
    applyToBlock(second, spares.slice(0, X.length), Y);
  }
  return Object.assign(single, { block });
}

/** A block basis if `blockSize` asks for one and the space has room for it, and else a `Single` one. */
export function basisOf(
  Single: new (...parts: ConstructorParameters<typeof ThickLanczos>) => EigenBasis,
  metric: Metric,
  operator: Apply,
  locked: readonly Vec[],
  { restart, seed, blockSize }: Record<"restart" | "seed" | "blockSize", number>,
): EigenBasis {
  const room = metric.space.dimension - locked.length;
  return blockSize > 1 && restart + 2 * blockSize < room
    ? new BlockLanczos(metric, operator, restart, seed, locked, blockSize)
    : new Single(metric, operator, Math.min(restart, room), seed, locked);
}

/** The vectors in a basis, unless the caller says. */
export function defaultRestart(count: number, blockSize: number): number {
  return 2 * count + 20 + (blockSize > 1 ? count + 4 * blockSize : 0);
}

/** The operator `inverse · right`, which is self-adjoint in the inner product of `metric`. */
export interface InvertedProblem {
  readonly field: Field;
  readonly inverse: Operator;
  /** Both are the identity by default. */
  readonly right?: Operator;
  readonly metric?: Operator;
  /** Whether `metric` may be singular. */
  readonly isSingular: boolean;
}

/** The options of `dominantVectors`. */
export type DominantOptions = Required<
  Pick<HermitianEigsOptions, "count" | "rtol" | "seed" | "blockSize" | "searchForCopies">
> &
  Pick<HermitianEigsOptions, "orthogonalTo" | "maxIterations" | "timeLimit" | "onIteration">;

/**
 * The Ritz vectors for the `count` eigenvalues of largest magnitude, the largest first, or for as
 * many as there are. The status speaks of the recurrence alone.
 */
export function dominantVectors(
  { field, inverse, right, metric: weight, isSingular }: InvertedProblem,
  options: DominantOptions,
): { vectors: DenseMatrix; status: Status; iterations: number } {
  const startTime = performance.now();
  return withArena((arena) => {
    const { blockSize, seed } = options;
    const space = new VectorSpace(arena, inverse.rows, field);
    const spares = space.vectors(Math.max(2, blockSize));
    const solve = layOut("inverse", inverse, space);
    const multiply = right && layOut("mass", right, space);
    const mass = weight === right ? multiply : weight && layOut("metric", weight, space);
    const metric = new Metric(
      space,
      mass,
      mass && isSingular ? typicalGain(space, mass, spares) : 0,
    );
    const locked = lockedBasis(metric, options.orthogonalTo);
    const count = Math.min(options.count, space.dimension - locked.length);
    const operator = multiply ? compose(multiply, solve, spares) : solve;
    const sizes = { restart: defaultRestart(count, blockSize), seed, blockSize };
    const basis = basisOf(PurifiedLanczos, metric, operator, locked, sizes);
    basis.refresh();
    const monitor = new Monitor({ space, matvecs: 0 }, options, startTime);
    const search = { ...options, count, score: scoreOf("largest-magnitude", field) };
    const { part, status } = findInvariantSubspace(basis, search, monitor);
    const vectors = gatherColumns(space, part ? basis.finish(part) : []);
    return { vectors, status, iterations: monitor.iterations };
  });
}
