// An eigenproblem `A x = λ M x`, checked, with what a look at it shows.
import { sparseLdl } from "@favard/direct";
import { withInput } from "@favard/direct/internal";
import {
  ArgumentRangeError,
  type ComplexVector,
  DenseMatrix,
  type Field,
  type Operator,
  type Scalar,
} from "@favard/kernels";
import {
  checkChoice,
  checkDense,
  checkInteger,
  checkNumber,
  checkOperator,
  checkOptions,
  checkPositiveInteger,
  checkScalar,
  checkSquare,
} from "@favard/kernels/internal-checks";
import {
  addCsr,
  asCsr,
  type Csr,
  commonField,
  diagonalCsr,
  diagonalOf,
  isSparseMatrix,
  neg,
  sample,
  scaleCsr,
  sparseOf,
} from "@favard/kernels/internal-data";
import { lsqr, type Status, type StoppingOptions, type Which } from "@favard/krylov";
import { actsHermitian } from "../inspect/hermitian";
import { rowWeights } from "../inspect/units";
import type { SolveOptions } from "../options";
import type { Plan } from "../result";

/** The options of `eigenpairs`. */
export interface EigenpairsOptions
  extends Omit<StoppingOptions, "rtol" | "atol">,
    Pick<SolveOptions, "maxMemory" | "coordinates" | "blockSize"> {
  /** How many eigenpairs. Default 6, or the order if that is less. */
  readonly count?: number;
  /** The end of the spectrum. Default `"largest-magnitude"`. */
  readonly which?: Which;
  /** Finds the eigenvalues nearest this, in place of `which`. It may be an eigenvalue itself. */
  readonly near?: Scalar;
  /** The `M` of `A x = λ M x`. If both are Hermitian, it must be positive semidefinite. */
  readonly mass?: Operator;
  /**
   * Converged means `‖A x − λ M x‖₂ ≤ rtol (‖A‖₂ + |λ| ‖M‖₂) ‖x‖₂`, recomputed. Default 1e-10. Where
   * LOBPCG is used, it is that method's `rtol`, with the default 1e-6.
   */
  readonly rtol?: number;
}

/** A few eigenvalues and their vectors. */
export interface Eigenpairs {
  /** A `Float64Array` if the problem is Hermitian, and else a `ComplexVector`. The most wanted comes first. */
  values: Float64Array | ComplexVector;
  /** A column for each value. Those of a Hermitian problem are orthonormal in the inner product of `mass`. */
  vectors: DenseMatrix;
  /** `‖A x − λ M x‖₂` for each pair, recomputed. */
  residualNorms: Float64Array;
  converged: boolean;
  status: Status;
  iterations: number;
  matvecs: number;
  plan: Plan;
  /** Whether counting the signs of pivots has proved that no wanted eigenvalue was missed. */
  complete?: boolean;
}

/** Up to this order, a mass matrix is factored just to see that it is semidefinite. */
const CHECKED_ORDER = 20_000;
const ENDS = ["magnitude", "real", "imaginary"].flatMap((kind) => [
  `largest-${kind}`,
  `smallest-${kind}`,
]);

/** The entries of an argument, if it is a matrix. */
export function entriesOf(name: string, A: Operator): Csr | undefined {
  return isSparseMatrix(A) || DenseMatrix.isDense(A) ? asCsr(name, A) : undefined;
}

function checkEigenOptions(A: Operator, options: EigenpairsOptions): void {
  checkOperator("A", A);
  checkSquare("A", A);
  const later = (): void => {};
  checkOptions(options, {
    count: (name, value) => {
      checkPositiveInteger(name, value);
      checkNumber(name, value, `at most the order ${A.rows}`, (count) => count <= A.rows);
    },
    which: (name, value) => checkChoice(name, value, ENDS),
    near: checkScalar,
    mass: checkOperator,
    maxMemory: (name, value) => checkNumber(name, value, "a positive number", (x) => x > 0),
    coordinates: checkDense,
    blockSize: (name, value) => checkInteger(name, value, 1),
    ...{ rtol: later, maxIterations: later, timeLimit: later, onIteration: later },
  });
  const { rtol, maxIterations, timeLimit, onIteration, mass, near, which } = options;
  lsqr.prepare(A, { rtol, maxIterations, timeLimit, onIteration });
  if (mass && (mass.rows !== A.rows || mass.cols !== A.cols)) {
    throw new ArgumentRangeError(
      "mass",
      `size ${A.rows}×${A.cols}, as A has`,
      `${mass.rows}×${mass.cols}`,
    );
  }
  if (near !== undefined && which) throw new ArgumentRangeError("options", "which or near", "both");
}

/** The problem that `eigenpairs` was given. */
export class Pencil {
  readonly order: number;
  readonly field: Field;
  readonly count: number;
  readonly isHermitian: boolean;
  /** The entries of `A` and of the mass or the identity, if both have entries. */
  readonly entries: { readonly A: Csr; readonly M: Csr } | undefined;

  constructor(
    readonly A: Operator,
    readonly options: EigenpairsOptions,
  ) {
    checkEigenOptions(A, options);
    const { mass, count = Math.min(6, A.rows) } = options;
    [this.order, this.count, this.field] = [A.rows, count, commonField(A.field, mass?.field)];
    const own = entriesOf("A", A);
    const M = mass
      ? entriesOf("mass", mass)
      : diagonalCsr(new Float64Array(A.rows).fill(1), "real");
    const isHermitian = (name: string, operator: Operator, csr?: Csr): boolean =>
      csr
        ? withInput(csr, (input) => input.traits.mirroring.isHermitian)
        : actsHermitian(name, operator, this.field);
    this.isHermitian = isHermitian("A", A, own) && (!mass || isHermitian("mass", mass, M));
    this.entries = own && M && { A: own, M };
    if (!this.isHermitian || !mass || !M) return;
    const { positive, zero } = diagonalOf(M);
    const negative =
      A.rows <= CHECKED_ORDER
        ? Number(sparseLdl(sparseOf(M)).inertia?.negative)
        : A.rows - positive - zero;
    if (negative > 0)
      throw new ArgumentRangeError(
        "mass",
        "a positive semidefinite matrix, since it and A are Hermitian",
        "an indefinite one",
      );
  }

  /** The options that every iteration is handed. */
  get limits(): Pick<
    EigenpairsOptions,
    "mass" | "count" | "rtol" | "maxIterations" | "timeLimit" | "onIteration"
  > {
    const { mass, rtol, maxIterations, timeLimit, onIteration } = this.options;
    return { mass, count: this.count, rtol, maxIterations, timeLimit, onIteration };
  }
}

/** `A − shift M`, on the pattern of both. */
export function shifted({ A, M }: NonNullable<Pencil["entries"]>, shift: Scalar): Csr {
  return addCsr(A, scaleCsr(M, neg(shift)));
}

/** A typical size of the large eigenvalues: the median ratio of the largest entries in a row. */
export function scaleOf({ A, M }: NonNullable<Pencil["entries"]>): number {
  const [stiff, heavy] = [rowWeights(A), rowWeights(M)];
  const ratios = sample(A.rows, 101).map((i) => heavy[i] / stiff[i]);
  return ratios.sort((a, b) => a - b)[ratios.length >> 1] ?? 1;
}
