import { factorize } from "@favard/direct";
import {
  ArgumentRangeError,
  ArgumentTypeError,
  isFavardError,
  type Operator,
  type Scalar,
} from "@favard/kernels";
import { diagonalOf, estimateWidth, im, re, sparseOf, Traits } from "@favard/kernels/internal-data";
import { withLimits } from "@favard/kernels/internal-heap";
import { eigs, hermitianEigs, lobpcg } from "@favard/krylov";
import { amg } from "@favard/preconditioners";
import { DEFAULT_MEMORY } from "../choose/problem";
import { isConservative } from "../inspect/null-space";
import { asOperator, type Rows } from "../options";
import { factorWork, guessFactor } from "../predict/work";
import { plainPlan } from "../result";
import { denseEigenpairs } from "./dense";
import { type Eigenpairs, type EigenpairsOptions, Pencil, scaleOf, shifted } from "./pencil";
import { ShiftInvert } from "./shift-invert";

type Entries = NonNullable<Pencil["entries"]>;

/** A problem is solved whole up to the first order, and up to the second if a third of its pairs are wanted. */
const SMALL = 60;
const MEDIUM = 3000;
/** The work of LOBPCG with multigrid, for each entry and each wanted pair. */
const BLOCK_WORK = 250;
/** Multigrid is built for the matrix shifted by this share of its large eigenvalues, which makes it definite. */
const SHIFT = 1e-10;

/** The point to which the wanted eigenvalues are nearest, if there is one. The lowest are looked for above 0. */
function targetOf({ options: { near, which }, isHermitian }: Pencil): Scalar | undefined {
  if (near !== undefined) return isHermitian || im(near) === 0 ? re(near) : near;
  return which === "smallest-magnitude" || (which === "smallest-real" && isHermitian)
    ? 0
    : undefined;
}

/** Lanczos or Arnoldi at an end of the spectrum. */
function atAnEnd({ A, limits, options, isHermitian, entries }: Pencil): Eigenpairs {
  const { which, mass } = options;
  const massInverse = mass && entries && factorize(sparseOf(entries.M), { zeroPivots: "replace" });
  if (massInverse && massInverse.replacedPivots > 0) {
    throw new ArgumentRangeError(
      "mass",
      "a nonsingular matrix, or the option near: a singular one has infinite eigenvalues",
      "a singular one",
    );
  }
  const method = isHermitian ? "hermitianEigs" : "eigs";
  const call = `${method}(A, { ${mass ? "mass, " : ""}count: ${limits.count}${which ? `, which: "${which}"` : ""} })`;
  const result = (isHermitian ? hermitianEigs : eigs)(A, { ...limits, which, massInverse });
  return { ...result, plan: plainPlan("iterative", method, "none", call) };
}

/** The lowest pairs of a semidefinite problem, with no factorisation; none if it turns out to be indefinite. */
function lowestByMultigrid(pencil: Pencil, entries: Entries): Eigenpairs | undefined {
  const { A, limits, options } = pencil;
  const { coordinates, blockSize, rtol = 1e-6 } = options;
  const offset = SHIFT * scaleOf(entries);
  const isFree = isConservative(entries.A, true);
  const preconditioner = amg(sparseOf(isFree ? shifted(entries, -offset) : entries.A), {
    coordinates,
    blockSize,
  });
  const result = lobpcg(A, { ...limits, rtol, preconditioner });
  if (options.which !== "smallest-real" && result.values[0] < -offset) return undefined;
  const call = `lobpcg(A, { ${options.mass ? "mass, " : ""}count: ${limits.count}, preconditioner: amg(A) })`;
  return { ...result, plan: plainPlan("iterative", "lobpcg", "amg", call) };
}

function nearTarget(pencil: Pencil, entries: Entries, target: Scalar): Eigenpairs | undefined {
  const { order, count, isHermitian, options, field } = pencil;
  const { maxMemory = DEFAULT_MEMORY } = options;
  const isPositive = (name: keyof Entries): boolean => diagonalOf(entries[name]).positive === order;
  const mayIterate = isHermitian && re(target) <= 0 && isPositive("A") && isPositive("M");
  const nnz = entries.A.colIndices.length;
  if (mayIterate && new Traits(entries.A).isDiffusive) {
    // Shift-and-invert factors twice: once to find the pairs, and once to count them.
    const work = 2 * factorWork(guessFactor(order, nnz, estimateWidth(entries.A), 1), field);
    const result =
      work > BLOCK_WORK * Math.max(count, 8) * nnz ? lowestByMultigrid(pencil, entries) : undefined;
    if (result?.converged || result?.status === "time-limit" || result?.status === "stopped")
      return result;
  }
  try {
    return new ShiftInvert(pencil, entries, target, maxMemory).run(
      options.which === "smallest-real",
    );
  } catch (error) {
    const result =
      mayIterate &&
      isFavardError(error) &&
      error.code === "FAVARD_MEMORY" &&
      lowestByMultigrid(pencil, entries);
    if (result) return result;
    throw error;
  }
}

/**
 * Finds a few eigenpairs of `A x = λ x`, or of `A x = λ M x`, and chooses the method for you: a dense
 * one, Lanczos or Arnoldi, shift-and-invert on a factorisation, or LOBPCG with multigrid. Repeated
 * eigenvalues come as often as they occur. Failing to converge is a result.
 *
 * @throws ArgumentRangeError if `count` exceeds the order, or `mass` has the wrong size or is indefinite.
 * @throws MemoryError if the factorisation that `near` needs does not fit in `maxMemory`.
 * @example
 * const { values, vectors } = eigenpairs(K, { mass: M, count: 20, near: 0 });
 */
export function eigenpairs(A: Operator | Rows, options: EigenpairsOptions = {}): Eigenpairs {
  const pencil = new Pencil(asOperator(A), options);
  const { order, count, entries } = pencil;
  if (order <= SMALL || (order <= MEDIUM && 3 * count > order)) return denseEigenpairs(pencil);
  if (!entries && options.near !== undefined) {
    throw new ArgumentTypeError(
      "A",
      "a matrix, and a mass that is one, since near needs a factorisation",
      "an operator",
    );
  }
  const target = targetOf(pencil);
  return withLimits(
    { maxMemory: options.maxMemory },
    () =>
      (entries && target !== undefined && nearTarget(pencil, entries, target)) || atAnEnd(pencil),
  );
}
