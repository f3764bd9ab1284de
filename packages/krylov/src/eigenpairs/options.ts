import {
  ArgumentTypeError,
  type Complex,
  type DenseMatrix,
  type Field,
  type Operator,
  type Scalar,
  type VectorInput,
} from "@favard/kernels";
import {
  type Check,
  checkBoolean,
  checkChoice,
  checkInteger,
  checkLength,
  checkNumber,
  checkOptions,
  checkPositiveInteger,
  checkScalar,
} from "@favard/kernels/internal-checks";
import { abs, asFiniteVector, im, re } from "@favard/kernels/internal-data";
import { distributionOf } from "@favard/kernels/internal-spaces";
import type { Score } from "../basis/projection/selection";
import {
  checkCompanion,
  checkShiftPair,
  type StructureOptions,
  structureChecks,
} from "../driver/claimed-structure";
import { checkSeed, type StoppingOptions, stoppingChecks } from "../driver/options";
import { checkSquareOperator } from "../driver/set-up";
import { checkColumns, checkMassDiagonal } from "./pencil";

/** Which eigenvalues to find. Of a real matrix, the imaginary parts count by their size. */
export type Which = `${"largest" | "smallest"}-${"magnitude" | "real" | "imaginary"}`;

/** The options of `eigs` and `hermitianEigs`. */
export interface EigsOptions<Shift extends Scalar = Scalar>
  extends Omit<StoppingOptions, "rtol" | "atol"> {
  /** How many eigenpairs. Default 6, or the order if that is less. */
  readonly count?: number;
  /** Default `"largest-magnitude"`. Those inside the spectrum are found far sooner with `shift`. */
  readonly which?: Which;
  /** Finds the eigenvalues nearest this, in place of `which`. It needs `shiftedInverse`. */
  readonly shift?: Shift;
  /** An operator that applies `(A − shift mass)⁻¹` accurately, such as a complete LU factorisation. */
  readonly shiftedInverse?: Operator;
  /**
   * The `M` of `A x = λ M x`. Default: the identity. With a shift it may be singular; for
   * `hermitianEigs` it must be Hermitian and positive semidefinite. With no shift it is inverted: by
   * `massInverse`, or else by `cg`, for which it must be Hermitian positive definite.
   */
  readonly mass?: Operator;
  /** An operator that applies `mass⁻¹` accurately, such as a factorisation. */
  readonly massInverse?: Operator;
  /**
   * Converged means `‖A x − λ x‖₂ ≤ rtol ‖A‖₂` for each unit `x`, or with a mass
   * `‖A x − λ M x‖₂ ≤ rtol (‖A‖₂ + |λ| ‖M‖₂)`; the aim is `rtol |λ|`. Default 1e-10.
   */
  readonly rtol?: number;
  /** The vectors in the basis. Default `2 count + 20`, and more with a `blockSize`. */
  readonly restart?: number;
  /** The first vector. Default: random. */
  readonly start?: VectorInput;
  /** Chooses the random vectors. Default 0. */
  readonly seed?: number;
  /**
   * Whether to search again from a random vector, for further copies of multiple eigenvalues.
   * Without that search there are fewer steps, and a copy may be missed. Default: true.
   */
  readonly searchForCopies?: boolean;
}

/** The options of `hermitianEigs`. */
export interface HermitianEigsOptions extends EigsOptions<number>, StructureOptions {
  /**
   * Eigenvectors that are known already, as columns. The search stays orthogonal to them, in the
   * inner product of `mass`, and so finds other pairs. Give each such search a new `seed`.
   */
  readonly orthogonalTo?: DenseMatrix;
  /**
   * The vectors that are multiplied in one step. A block takes more products in all, but reads the
   * matrix and the basis less often. It needs a definite `mass`. Default 1.
   */
  readonly blockSize?: number;
}

const MEASURES = { magnitude: abs, real: re, imaginary: im };

/** How much `which` wants each eigenvalue of a matrix of `field`. */
export function scoreOf(which: Which, field: Field): Score {
  const [end, kind] = which.split("-") as ["largest" | "smallest", keyof typeof MEASURES];
  const measure =
    kind === "imaginary" && field === "real"
      ? (z: Complex): number => Math.abs(z.im)
      : MEASURES[kind];
  return (value) => (end === "largest" ? measure(value) : -measure(value));
}

/** Checks for the options that all the solvers for a few pairs or triplets take. */
export function searchChecks(): Record<string, Check> {
  const { atol, ...stopping } = stoppingChecks();
  return { ...stopping, count: checkPositiveInteger, seed: checkSeed };
}

/** Throws unless `A` and the options suit each other. */
export function checkEigenproblem(A: Operator, options: EigsOptions, isHermitian: boolean): void {
  checkSquareOperator(A);
  const choices = ["largest", "smallest"].flatMap((end) =>
    Object.keys(MEASURES).map((kind) => `${end}-${kind}`),
  );
  const companion: Check = (name, value) => checkCompanion(name, value, A);
  const columns: Check = (name, value) => checkColumns(name, value, A);
  checkOptions(options, {
    ...searchChecks(),
    which: (name, value) => checkChoice(name, value, choices),
    shift: isHermitian ? checkNumber : checkScalar,
    shiftedInverse: companion,
    mass: companion,
    massInverse: companion,
    restart: checkInteger,
    start: (name, value) =>
      checkLength(name, asFiniteVector(name, value).length, A.rows, "the rows of A"),
    searchForCopies: checkBoolean,
    ...(isHermitian && {
      ...structureChecks(),
      orthogonalTo: columns,
      blockSize: checkPositiveInteger,
    }),
  });
  const { shiftedInverse, which, mass, massInverse } = options;
  checkShiftPair(options, mass ? "mass" : "I");
  if (shiftedInverse && which) throw new ArgumentTypeError("options", "which or shift", "both");
  if (massInverse && (!mass || shiftedInverse))
    throw new ArgumentTypeError(
      "massInverse",
      "a mass and no shift beside it",
      mass ? "a shift" : "no mass",
    );
  if (mass && !shiftedInverse && !massInverse && distributionOf(A))
    throw new ArgumentTypeError(
      "mass",
      "a shift or massInverse beside it, across processes",
      "neither",
    );
  if (mass && (isHermitian || !(shiftedInverse || massInverse)))
    checkMassDiagonal(mass, shiftedInverse ? "semidefinite" : "definite");
}
