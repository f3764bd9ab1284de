import {
  ArgumentRangeError,
  type Complex,
  ComplexVector,
  DenseMatrix,
  type Field,
  type Operator,
  type Scalar,
} from "@favard/kernels";
import { checkInteger } from "@favard/kernels/internal-checks";
import {
  abs,
  add,
  asFiniteVector,
  commonField,
  div,
  fieldOf,
  im,
} from "@favard/kernels/internal-data";
import { type Arena, withArena } from "@favard/kernels/internal-heap";
import type { Apply } from "@favard/kernels/internal-spaces";
import { Monitor } from "../driver/monitor";
import { agreeOnField, together } from "../driver/processes";
import type { Status } from "../driver/result";
import { load } from "../driver/scaling";
import { System } from "../driver/system";
import { generalPairs, hermitianPairs, type Pairs, type Pencil } from "./extract";
import { findInvariantSubspace } from "./iterate";
import { KrylovSchur } from "./krylov-schur";
import { Metric } from "./metric";
import { checkEigenproblem, type EigsOptions, type HermitianEigsOptions, scoreOf } from "./options";
import { checkCount, checkHermitian, inverseOfMass, lockedBasis, typicalGain } from "./pencil";
import { basisOf, compose, defaultRestart } from "./self-adjoint";
import { PurifiedLanczos, ThickLanczos } from "./thick-lanczos";

/** Eigenpairs of a large operator, the most wanted first. There are none if it gave NaN. */
export interface EigsResult<Values = ComplexVector, F extends Field = "complex"> {
  values: Values;
  /** Columns of norm 1. For a Hermitian problem they are orthonormal, with `Xᴴ mass X = I`. */
  vectors: DenseMatrix<F>;
  /** `‖A x − λ mass x‖₂` for each pair, recomputed. */
  residualNorms: Float64Array;
  /** Whether all the residuals meet the tolerance, and a fresh search found no value more wanted. */
  converged: boolean;
  status: Status;
  /** Steps in all, each one product with `A` or with `shiftedInverse`; for `lobpcg`, one with a block. */
  iterations: number;
  /** Products with `A`. */
  matvecs: number;
}

type Options = EigsOptions &
  Pick<HermitianEigsOptions, "orthogonalTo" | "structureTolerance" | "blockSize">;

/** Lays out the problem, and the operator to iterate on: `A`, `M⁻¹ A` or `(A − shift M)⁻¹ M`. */
function layOutPencil(
  A: Operator,
  options: Options,
  arena: Arena,
): { system: System; pencil: Pencil; operator: Apply } {
  const { shift = 0, shiftedInverse, mass, massInverse, orthogonalTo } = options;
  const start = options.start && asFiniteVector("start", options.start);
  const fields = [A.field, mass?.field, orthogonalTo?.field, start && fieldOf(start)];
  const inverse = shiftedInverse ?? massInverse ?? (mass && inverseOfMass(mass));
  const isComplex = im(shift) !== 0 || inverse?.field === "complex";
  const field = agreeOnField(A, commonField(...fields));
  const system = new System(A, inverse, field, arena, isComplex ? "solution" : undefined);
  const { space, multiply, precondition } = system;
  const spares = space.vectors(4);
  const pencil = { space, multiply, spares, mass: mass && system.layOut("mass", mass) };
  if (!inverse) return { system, pencil, operator: multiply };
  const first = shiftedInverse ? pencil.mass : multiply;
  const products = space.vectors(options.blockSize ?? 1);
  return {
    system,
    pencil,
    operator: first ? compose(first, precondition, products) : precondition,
  };
}

function findPairs(
  A: Operator,
  options: Options,
  isHermitian: boolean,
  arena: Arena,
): EigsResult<ComplexVector, Field> {
  const startTime = performance.now();
  checkEigenproblem(A, options, isHermitian);
  const { which = "largest-magnitude", shift, start, rtol = 1e-10, seed = 0 } = options;
  const isShifted = shift !== undefined;
  const { system, pencil, operator } = layOutPencil(A, options, arena);
  const { space, multiply, mass, spares } = pencil;
  if (isHermitian) checkHermitian("A", space, multiply, options, spares);
  if (isHermitian && mass) checkHermitian("mass", space, mass, options, spares);
  // The basis may see only an inverse, so the sizes of A and M need a product each.
  const gain = typicalGain(space, multiply, spares);
  const massNorm = mass ? typicalGain(space, mass, spares) : 0;

  const metric = new Metric(space, isHermitian ? mass : undefined, isShifted ? massNorm : 0);
  const locked = lockedBasis(metric, options.orthogonalTo);
  const room = space.dimension - locked.length;
  const { count = Math.min(6, room), blockSize = 1, searchForCopies = true } = options;
  const { restart = defaultRestart(count, blockSize) } = options;
  checkCount(count, space.dimension, locked.length);
  checkInteger("restart", restart, Math.min(count + 5, room));
  const Lanczos = mass && isShifted ? PurifiedLanczos : ThickLanczos;
  const Basis = isHermitian ? Lanczos : KrylovSchur;
  const basis = basisOf(Basis, metric, operator, locked, { restart, seed, blockSize });
  if (start) load("start", space, asFiniteVector("start", start), spares[0]);
  basis.refresh(start && spares[0]);

  const { maxIterations = Math.max(10_000, 10 * space.dimension) } = options;
  const monitor = new Monitor(system, { ...options, maxIterations }, startTime);
  // A residual of the inverse comes back multiplied by A − shift M.
  const aim = isShifted || mass ? rtol / 32 : rtol;
  const search = { count, score: scoreOf(which, space.field), rtol: aim, searchForCopies };
  const { part, status } = findInvariantSubspace(basis, search, monitor);
  const finite = part?.values.filter((theta) => !isShifted || abs(theta) > 0).length ?? 0;
  if (finite < count && status !== "non-finite") {
    const expected = `at most ${finite}, the finite eigenvalues that a mass of this rank leaves`;
    throw new ArgumentRangeError("count", expected, `${count}`);
  }

  const eigenvalueOf = (theta: Complex): Scalar => (isShifted ? add(shift, div(1, theta)) : theta);
  const none: Pairs = {
    values: ComplexVector.zeros(0),
    vectors: DenseMatrix.zeros(A.rows, 0, isHermitian ? space.field : "complex"),
    residualNorms: new Float64Array(0),
    lengths: [],
  };
  const V = part ? basis.finish(part) : [];
  const { lengths, ...pairs } = !part
    ? none
    : isHermitian
      ? hermitianPairs(pencil, V, part.values.map(eigenvalueOf))
      : generalPairs(pencil, V, part, search, eigenvalueOf);
  const sizes = pairs.values.toArray().map(abs);
  const matrixNorm = mass ? gain : Math.max(gain, isShifted ? 0 : basis.normEstimate, ...sizes);
  const converged =
    status === "converged" &&
    pairs.residualNorms.every(
      (residual, j) => residual <= rtol * (matrixNorm + sizes[j] * massNorm) * lengths[j],
    );
  return {
    ...pairs,
    converged,
    status: converged || status !== "converged" ? status : "stagnated",
    iterations: monitor.iterations,
    matvecs: system.matvecs,
  };
}

/**
 * A few eigenvalues and eigenvectors of a large square operator, by the Krylov–Schur method. A
 * multiple eigenvalue is found as often as it occurs.
 *
 * @example
 * const { values, vectors } = eigs(A, { count: 4, which: "largest-real" });
 */
export function eigs(A: Operator, options: EigsOptions = {}): EigsResult {
  return together(A, () => withArena((arena) => findPairs(A, options, false, arena))) as EigsResult;
}

/**
 * A few eigenvalues and orthonormal eigenvectors of a large Hermitian operator, by thick-restart
 * Lanczos. A multiple eigenvalue is found as often as it occurs.
 *
 * @throws ArgumentRangeError if a probe shows that `A` or `mass` is not Hermitian, or `mass` proves
 * indefinite.
 * @example
 * const { values } = hermitianEigs(poisson([200, 200]), { count: 10, which: "smallest-real" });
 * const modes = hermitianEigs(K, { mass: M, count: 20, shift: 0, shiftedInverse: sparseLu(K) });
 */
export function hermitianEigs<F extends Field = "real">(
  A: Operator<F>,
  options: HermitianEigsOptions = {},
): EigsResult<Float64Array, F> {
  const result = together(A, () => withArena((arena) => findPairs(A, options, true, arena)));
  return { ...result, values: result.values.real(), vectors: result.vectors as DenseMatrix<F> };
}
