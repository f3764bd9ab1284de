import { equilibrate } from "@favard/direct";
import { DenseMatrix, type Field, qr, type SparseMatrix, type Vector } from "@favard/kernels";
import { checkNonNegative, checkNumber, checkOptions } from "@favard/kernels/internal-checks";
import { asCsr, diagonalOf, sparseOf } from "@favard/kernels/internal-data";
import { withLimits } from "@favard/kernels/internal-heap";
import { generalUnits, scaled, symmetricUnits } from "../inspect/units";
import { weighted, zeros } from "../inspect/vectors";
import { asOperator, type Rows, type SolveOptions } from "../options";
import { Journal } from "../run/journal";
import { columnsOf, gather, matrixOf, scatter } from "./columns";
import { raised, type Triplet, withLeastTriplets } from "./smallest-triplets";

/** The options of `nullSpace`. */
export interface NullSpaceOptions extends Pick<SolveOptions, "maxMemory"> {
  /**
   * Once the rows and columns are scaled to like size, a singular value up to this share of the largest
   * counts as zero. The default, 2⁻⁴⁸, allows for rounding alone.
   */
  readonly rtol?: number;
}

/** Singular values that only decide a rank need no more accuracy than this. */
const ROUGHLY = 1e-10;

/** The right vectors of the singular values up to `limit`. */
function nullVectorsOf(A: SparseMatrix, limit: number, maxMemory?: number): Vector[] {
  const journal = new Journal({}, performance.now(), 1);
  const plain = withLeastTriplets([A, journal, maxMemory], (least) => {
    least.extendTo(1, ROUGHLY);
    // QR can miss a dependence that no single column shows.
    const isAll = least.rank === 0 || least.found[0]?.value > limit;
    return isAll ? least.nullVectors("right", A.cols - least.rank) : undefined;
  });
  if (plain) return plain;
  const floor = Math.max(limit, 4 * Number.EPSILON);
  return withLeastTriplets([raised(A, floor), journal, maxMemory, 0], (least) => {
    const { found, rank } = least;
    const isNull = ({ value }: Triplet): boolean => value <= Math.hypot(limit, floor);
    while (found.length < rank && least.status === "converged" && found.every(isNull))
      least.extendTo(2 * found.length + 1, ROUGHLY);
    return found.filter(isNull).map(({ right }) => right);
  });
}

/**
 * An orthonormal basis of the vectors with `A v = 0`, a column for each, for a matrix of any shape. For
 * a stiffness matrix these are the motions that nothing resists. The units of the rows and columns do
 * not matter. `solve` takes the result as its option `nullSpace`.
 *
 * @throws MemoryError if the QR factors of `A` do not fit in `maxMemory`.
 * @example
 * const mechanisms = nullSpace(K); // no columns, if the model is held
 */
export function nullSpace<F extends Field = "real">(
  A: SparseMatrix<F> | DenseMatrix<F> | Rows,
  options: NullSpaceOptions = {},
): DenseMatrix<F> {
  checkOptions(options, {
    rtol: checkNonNegative,
    maxMemory: (name, value) => checkNumber(name, value, "a positive number", (x) => x > 0),
  });
  const { rtol = 2 ** -48, maxMemory } = options;
  const given = asCsr("A", asOperator(A));
  const { rows, cols, field } = given;
  if (rows === 0 || cols === 0) return DenseMatrix.identity(cols, field) as DenseMatrix<F>;
  // The diagonal of a stiffness matrix shows its units exactly; those of another matrix are a guess.
  const diagonal = rows === cols ? diagonalOf(given) : undefined;
  const first = diagonal?.zero === 0 ? symmetricUnits(diagonal) : generalUnits(given);
  const second = equilibrate(sparseOf(scaled(given, first)));
  const matrix = sparseOf(scaled(scaled(given, first), second));
  const limit = rtol * Math.sqrt(matrix.norm(1) * matrix.norm(Infinity));
  const vectors = withLimits({ maxMemory }, () => nullVectorsOf(matrix, limit, maxMemory));
  const scales = first.colScales.map((scale, j) => scale * second.colScales[j]);
  // Householder's method keeps small rows accurate only if the large ones come first.
  const order = Int32Array.from(scales.keys()).sort((p, q) => scales[q] - scales[p]);
  const sorted = matrixOf(
    vectors.map((v) => gather(weighted(v, scales), order)),
    cols,
    field,
  );
  const columns = vectors.length > 0 ? columnsOf(qr(sorted).Q) : [];
  return matrixOf(
    columns.map((q) => scatter(q, order, zeros(cols, field))),
    cols,
    field,
  ) as DenseMatrix<F>;
}
