import {
  ArgumentRangeError,
  DenseMatrix,
  type Operator,
  type Scalar,
  SparseMatrix,
  type VectorInput,
} from "@favard/kernels";
import {
  type Check,
  checkDense,
  checkNumber,
  checkObject,
  checkOptions,
  checkPositiveInteger,
} from "@favard/kernels/internal-checks";
import { lsqr, type RunOptions } from "@favard/krylov";
import { givenNodeSize, shareOf } from "@favard/preconditioners/internal";

/** Unknowns whose values are known. */
export interface FixedValues {
  readonly indices: ArrayLike<number>;
  /** One for each index. */
  readonly values: VectorInput;
}

/** Limits on the unknowns. Each is one number for all, or a vector; an infinite one is no limit. */
export interface Bounds {
  readonly lower?: number | ArrayLike<number>;
  readonly upper?: number | ArrayLike<number>;
}

/** The equations `matrix · x = values`. */
export interface LinearConstraints {
  /** A row for each constraint, and a column for each unknown. */
  readonly matrix: SparseMatrix | DenseMatrix;
  /** One for each row. Default: zeros. */
  readonly values?: VectorInput;
}

/** What may differ between two solves with one prepared solver. */
export interface PreparedOptions extends RunOptions {
  /** Holds these unknowns at these values, and drops their equations if `A` is square. `x` still has every unknown. Across processes, each counts its own unknowns from 0. */
  readonly fixed?: FixedValues;
  /** Holds `C x = d`. Rows may repeat each other. The result gains `multipliers`. */
  readonly constraints?: LinearConstraints;
  /**
   * Keeps a real `x` between limits, and there minimises `½ xᵀA x − bᵀx` for a symmetric positive definite
   * `A`, or `‖b − A x‖₂` for one that is not square. The result gains `boundMultipliers`.
   */
  readonly bounds?: Bounds;
  /** Minimises `‖b − A x‖₂² + damping² ‖x‖₂²`, whatever the shape of `A`. */
  readonly damping?: number;
}

/** `Options` for many right-hand sides. A vector serves them all, and a `DenseMatrix` has a column for each. */
export type ByColumn<Options> = Omit<Options, "x0" | "fixed" | "constraints"> & {
  readonly x0?: VectorInput | DenseMatrix;
  readonly fixed?: Omit<FixedValues, "values"> & { readonly values: VectorInput | DenseMatrix };
  readonly constraints?: Omit<LinearConstraints, "values"> & {
    readonly values?: VectorInput | DenseMatrix;
  };
};

/** The options of `solve`. The limits on steps and time hold for all its attempts together. */
export interface SolveOptions extends PreparedOptions {
  /** Your own preconditioner, or `"none"`; then only the method is chosen. */
  readonly preconditioner?: Operator | "none";
  /**
   * The most bytes that the solve may hold in the kernels' memory. Without it, plans that are
   * predicted to need more than half of the process's memory, or 3.5 GiB, are passed over.
   */
  readonly maxMemory?: number;
  /** A hint for multigrid: the position of each node, a row for each. */
  readonly coordinates?: DenseMatrix;
  /** A hint for multigrid: the unknowns of a node, which are numbered together. */
  readonly nodeSize?: number;
  /** Another name for `nodeSize`. */
  readonly blockSize?: number;
  /** Vectors with `A v = 0`, a column for each. `x` is made orthogonal to them. */
  readonly nullSpace?: DenseMatrix;
}

/** A matrix as an array of its rows. */
export type Rows = readonly ArrayLike<number>[];

/** The operator that the argument `A` stands for. */
export function asOperator(A: Operator | readonly ArrayLike<Scalar>[]): Operator {
  return Array.isArray(A) ? SparseMatrix.fromDense(DenseMatrix.fromRows(A)) : (A as Operator);
}

function preparedChecks(): Record<string, Check> {
  // The values of these are left to a solver's own checks.
  const names = ["rtol", "atol", "maxIterations", "timeLimit", "onIteration", "x0"];
  return {
    ...Object.fromEntries(names.map((name) => [name, () => {}])),
    fixed: checkObject,
    constraints: checkObject,
    bounds: checkObject,
    damping: checkDamping,
  };
}

function checkDamping(name: string, value: unknown): void {
  checkNumber(name, value, "a finite number that is not negative", (x) => x >= 0 && x < Infinity);
}

/** Those of `options` that a named solver takes too. A guess for each column is checked with its column. */
function runOptionsOf({
  rtol,
  atol,
  maxIterations,
  timeLimit,
  onIteration,
  x0,
}: ByColumn<PreparedOptions>): RunOptions {
  return {
    rtol,
    atol,
    maxIterations,
    timeLimit,
    onIteration,
    x0: DenseMatrix.isDense(x0) ? undefined : x0,
  };
}

/** Throws unless `options` will do for one solve with `A`. */
export function checkPreparedOptions(A: Operator, options: ByColumn<PreparedOptions>): void {
  checkOptions(options, preparedChecks());
  // Preparing checks the arguments, and lays nothing out.
  lsqr.prepare(A, runOptionsOf(options));
}

/** Throws unless `A` and `options` will do for `solve`. */
export function checkSolveOptions(A: Operator, options: ByColumn<SolveOptions>): void {
  checkOptions(options, {
    ...preparedChecks(),
    preconditioner: () => {},
    maxMemory: (name, value) => checkNumber(name, value, "a positive number", (x) => x > 0),
    coordinates: checkDense,
    nodeSize: checkPositiveInteger,
    blockSize: checkPositiveInteger,
    nullSpace: checkDense,
  });
  const { preconditioner } = options;
  lsqr.prepare(A, {
    ...runOptionsOf(options),
    preconditioner: preconditioner === "none" ? undefined : preconditioner,
  });
  checkHints(A, options);
}

/** Throws for a hint that does not fit `A`, whether or not the plan would have used it. */
function checkHints(A: Operator, options: ByColumn<SolveOptions>): void {
  const { coordinates, nullSpace } = options;
  const blockSize = givenNodeSize(options, shareOf(A)?.partition.dimension ?? A.rows, "real");
  if (
    coordinates &&
    (A.rows > 0 || coordinates.rows > 0) &&
    (A.rows % coordinates.rows !== 0 || (blockSize && coordinates.rows * blockSize !== A.rows))
  ) {
    throw new ArgumentRangeError(
      "coordinates",
      `a row for each node of the ${A.rows} unknowns`,
      `${coordinates.rows} rows`,
    );
  }
  if (nullSpace && A.rows !== A.cols)
    throw new ArgumentRangeError(
      "A",
      "a square matrix, since nullSpace is given",
      `one of size ${A.rows}×${A.cols}`,
    );
}
