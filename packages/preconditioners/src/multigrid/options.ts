import { checkFraction } from "@favard/direct/internal";
import { ArgumentRangeError, DenseMatrix, type Field, type VectorInput } from "@favard/kernels";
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
   * they give the rigid motions, which save steps. They also imply `nodeSize`.
   */
  readonly coordinates?: DenseMatrix;
  /**
   * Vectors that `A` nearly annihilates, as the columns of a matrix or in an array. Default: the rigid
   * motions of a solid that has `coordinates` or needs them, and else a constant for each of a node's
   * unknowns, which is relaxed if `A` has been scaled.
   */
  readonly nearNullSpace?: DenseMatrix | readonly VectorInput[];
  /** The unknowns of a node, which must be numbered together. By default it is found from `A`. */
  readonly nodeSize?: number;
  /** Another name for `nodeSize`. */
  readonly blockSize?: number;
  /**
   * On the finest level, couplings below this share of a row's largest are not followed. It is
   * halved from each level to the next. By default it depends on the kind of matrix.
   */
  readonly strengthThreshold?: number;
  /**
   * How each level is made from the one above: from `"aggregation"` of neighbouring nodes, or by
   * `"classical"` interpolation between some of them, which needs a single real field and no
   * `nearNullSpace`. By default it is classical where the couplings are very uneven.
   */
  readonly coarsening?: "aggregation" | "classical";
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
    nearNullSpace: (name, value) => DenseMatrix.isDense(value) || checkArray(name, value),
    nodeSize: checkPositiveInteger,
    blockSize: checkPositiveInteger,
    strengthThreshold: checkFraction,
    coarsening: (name, value) => checkChoice(name, value, ["aggregation", "classical"]),
    smoother: (name, value) => checkChoice(name, value, ["chebyshev", "gauss-seidel"]),
    coarsestSize: checkPositiveInteger,
    precision: (name, value) => checkChoice(name, value, ["single", "double"]),
  });
}

/** The unknowns of a node, if `options` settle them. Throws unless they suit a matrix of this `order` and `field`. */
export function givenNodeSize(
  options: AmgOptions,
  order: number,
  field: Field,
): number | undefined {
  const { blockSize, nodeSize = blockSize, coarsening, nearNullSpace } = options;
  const name = options.nodeSize ? "nodeSize" : "blockSize";
  if (blockSize && blockSize !== nodeSize)
    throw new ArgumentRangeError("blockSize", `${nodeSize}, as nodeSize is`, `${blockSize}`);
  if (nodeSize && order % nodeSize !== 0)
    throw new ArgumentRangeError(name, `a divisor of the order ${order}`, `${nodeSize}`);
  if (coarsening !== "classical") return nodeSize;
  const obstacle =
    (field === "complex" && "a complex matrix") ||
    (nearNullSpace && "nearNullSpace") ||
    ((nodeSize ?? 1) > 1 && `nodes of ${nodeSize} unknowns`);
  if (obstacle)
    throw new ArgumentRangeError("coarsening", `"aggregation" with ${obstacle}`, '"classical"');
  return 1;
}
