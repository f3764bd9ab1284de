// What `eigenpairs` takes and returns.
import {
  ArgumentRangeError,
  type ComplexVector,
  type DenseMatrix,
  type Operator,
  type Scalar,
} from "@favard/kernels";
import {
  type Check,
  checkArray,
  checkChoice,
  checkDense,
  checkInteger,
  checkLength,
  checkNumber,
  checkObject,
  checkOperator,
  checkOptions,
  checkPositiveInteger,
  checkScalar,
  checkSquare,
} from "@favard/kernels/internal-checks";
import { lsqr, type Status, type StoppingOptions, type Which } from "@favard/krylov";
import type { FixedValues, LinearConstraints, SolveOptions } from "../options";
import type { Attempt, Cause, Plan } from "../result";

/** The options of `eigenpairs`. The limits on steps and time hold for all its attempts together. */
export interface EigenpairsOptions
  extends Omit<StoppingOptions, "rtol" | "atol">,
    Pick<SolveOptions, "maxMemory" | "coordinates" | "blockSize"> {
  /** How many eigenpairs. Default 6, or all if there are fewer. */
  readonly count?: number;
  /** The end of the spectrum. Default `"largest-magnitude"`; for buckling, `"smallest-magnitude"`. */
  readonly which?: Which;
  /** Finds the eigenvalues nearest this, in place of `which`. It may be an eigenvalue itself. */
  readonly near?: Scalar;
  /**
   * `[low, high]`: finds every eigenvalue of a Hermitian problem in this range, ascending, in place of
   * `count` and `which`. The ends belong to the range, and may be infinite.
   */
  readonly between?: ArrayLike<number>;
  /**
   * The `M` of `A x = λ M x`. If both are Hermitian, it must be positive semidefinite; or else `A`
   * must be positive definite, as in buckling.
   */
  readonly mass?: Operator;
  /** The `C` of `(λ² M + λ C + A) x = 0`, which is then the problem. */
  readonly damping?: Operator;
  /** Unknowns that cannot move. The vectors are zero there, whatever the `values`. */
  readonly fixed?: Pick<FixedValues, "indices"> & Partial<FixedValues>;
  /** The vectors obey `matrix · x = 0`, whatever the `values`. */
  readonly constraints?: LinearConstraints;
  /**
   * The error allowed in each value, relative to that value, or for a zero to its distance from the next.
   * If you give it, it is taken literally, and the entries as exact. The default is 1e-10, or what
   * rounding allows if that leaves at least two digits.
   */
  readonly rtol?: number;
}

/** A few eigenvalues and their vectors. */
export interface Eigenpairs {
  /** A `Float64Array` if the problem is Hermitian, and else a `ComplexVector`. The most wanted comes first. */
  values: Float64Array | ComplexVector;
  /**
   * A column for each value. Those of a Hermitian problem are orthonormal in the inner product of
   * `mass`, or for buckling in that of `A`. Others have length 1.
   */
  vectors: DenseMatrix;
  /** `‖A x − λ M x‖₂` for each pair, recomputed, less the forces that hold any constraints. */
  residualNorms: Float64Array;
  /** A bound on the error of each value. If the problem is not Hermitian, it holds to first order. */
  errorEstimates: Float64Array;
  /** Whether every error estimate meets the tolerance, and the search ran to its end. */
  converged: boolean;
  status: Status;
  iterations: number;
  matvecs: number;
  /** The plan that gave the pairs. */
  plan: Plan;
  /** Everything that was tried, in order. */
  attempts: Attempt[];
  /** Why the pairs are not converged. If they are, this is present only when rounding limited the accuracy. */
  message?: string;
  /** The same as a code. It is present whenever `message` is. */
  cause?: Cause;
  /**
   * Whether the pairs are converged, and no wanted eigenvalue was missed, as the signs of pivots or a
   * whole decomposition show. It is absent where nothing was counted.
   */
  complete?: boolean;
}

const ENDS = ["magnitude", "real", "imaginary"].flatMap((kind) => [
  `largest-${kind}`,
  `smallest-${kind}`,
]);

function checkRange(name: string, value: unknown): void {
  checkArray(name, value);
  checkLength(name, value.length, 2, "a low end and a high end");
  const [low, high] = Array.from(value);
  if (typeof low !== "number" || typeof high !== "number" || !(low <= high))
    throw new ArgumentRangeError(name, "two numbers, the lower first", `[${low}, ${high}]`);
}

/** Throws unless `A` and `options` will do for `eigenpairs`. */
export function checkEigenOptions(A: Operator, options: EigenpairsOptions): void {
  checkOperator("A", A);
  checkSquare("A", A);
  const later = (): void => {};
  const companion: Check = (name, value) => {
    checkOperator(name, value);
    if (value.rows === A.rows && value.cols === A.cols) return;
    const expected = `size ${A.rows}×${A.cols}, as A has`;
    throw new ArgumentRangeError(name, expected, `${value.rows}×${value.cols}`);
  };
  checkOptions(options, {
    count: (name, value) => {
      checkPositiveInteger(name, value);
      const [most, words] = options.damping ? [2 * A.rows, "twice the"] : [A.rows, "the"];
      checkNumber(name, value, `at most ${words} order ${A.rows}`, (count) => count <= most);
    },
    which: (name, value) => checkChoice(name, value, ENDS),
    near: checkScalar,
    between: checkRange,
    mass: companion,
    damping: companion,
    fixed: checkObject,
    constraints: checkObject,
    maxMemory: (name, value) => checkNumber(name, value, "a positive number", (x) => x > 0),
    coordinates: checkDense,
    blockSize: (name, value) => checkInteger(name, value, 1),
    ...{ rtol: later, maxIterations: later, timeLimit: later, onIteration: later },
  });
  const { rtol, maxIterations, timeLimit, onIteration, near, which, between } = options;
  lsqr.prepare(A, { rtol, maxIterations, timeLimit, onIteration });
  if (near !== undefined && which) throw new ArgumentRangeError("options", "which or near", "both");
  const rival = (["count", "which", "near"] as const).find((name) => options[name] !== undefined);
  if (between && rival) throw new ArgumentRangeError("options", `between or ${rival}`, "both");
}
