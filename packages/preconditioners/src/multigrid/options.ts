import { checkFraction } from "@favard/direct/internal";
import { ArgumentRangeError, type DenseMatrix, type VectorInput } from "@favard/kernels";
import {
  checkArray,
  checkChoice,
  checkDense,
  checkOptions,
  checkPositiveInteger,
} from "@favard/kernels/internal-checks";

/** The options of `amg`. */
export interface AmgOptions {
  /**
   * The position of each node: a row for each, and a column for each axis. For an elastic body
   * they give the rigid motions, which save steps. They also imply `blockSize`.
   */
  readonly coordinates?: DenseMatrix;
  /**
   * Vectors that `A` nearly annihilates. Default: the rigid motions if `coordinates` give them,
   * and else a constant for each of a node's unknowns, which is relaxed if `A` has been scaled.
   */
  readonly nearNullSpace?: readonly VectorInput[];
  /** The unknowns of a node, which must be numbered together. By default it is found from `A`. */
  readonly blockSize?: number;
  /**
   * On the finest level, couplings below this share of a row's largest are not followed. It is
   * halved from each level to the next. By default it depends on the kind of matrix.
   */
  readonly strengthThreshold?: number;
  /** The smoother of every level. Both run on all threads. By default each level has the quicker. */
  readonly smoother?: "chebyshev" | "gauss-seidel";
  /** A level of at most this order is solved directly. Default: 500 for `A`, and 200 below it. */
  readonly coarsestSize?: number;
  /**
   * How the levels' entries are stored; sums are always in double precision. Default: `"single"`
   * for a large real matrix.
   */
  readonly precision?: "single" | "double";
}

/** Throws unless each of `options` is known and has a value of the right kind. */
export function checkAmgOptions(options: AmgOptions): void {
  checkOptions(options, {
    coordinates: checkDense,
    nearNullSpace: checkArray,
    blockSize: checkPositiveInteger,
    strengthThreshold: checkFraction,
    smoother: (name, value) => checkChoice(name, value, ["chebyshev", "gauss-seidel"]),
    coarsestSize: checkPositiveInteger,
    precision: (name, value) => checkChoice(name, value, ["single", "double"]),
  });
}

/** Throws unless a matrix of this `order` has whole nodes. */
export function checkBlockSize({ blockSize = 1 }: AmgOptions, order: number): void {
  if (order % blockSize !== 0)
    throw new ArgumentRangeError("blockSize", `a divisor of the order ${order}`, `${blockSize}`);
}
