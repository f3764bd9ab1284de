import type { Preconditioner } from "@favard/direct";
import { buildPreconditioner } from "@favard/direct/internal";
import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import {
  checkInteger,
  checkNumber,
  checkObject,
  checkOptions,
} from "@favard/kernels/internal-checks";
import {
  type Apply,
  type LayOut,
  productWith,
  type VectorSpace,
} from "@favard/kernels/internal-spaces";
import { isHermitian } from "../definite";
import { invertDiagonal } from "../diagonal";
import { copyOf } from "../sparse/parts";
import { lanczosBound, rowSumBound } from "../spectrum";

/** The options of `chebyshev`. */
export interface ChebyshevOptions {
  /** The degree of the polynomial, and so the products with `A` in each use. Default 3. */
  readonly degree?: number;
  /**
   * Where the eigenvalues of `D⁻¹A` lie. The upper end must not be too low. By default it is
   * estimated, and the lower end is as far down as the degree can reach.
   */
  readonly spectrum?: { readonly min: number; readonly max: number };
}

/** Chebyshev's iteration from a zero guess, with `divide` for `D⁻¹` and `degree` products. */
export function chebyshevIteration(
  space: VectorSpace,
  multiply: Apply,
  divide: Apply,
  [lower, upper]: readonly [number, number],
  degree: number,
): Apply {
  const center = (upper + lower) / 2;
  const radius = (upper - lower) / 2;
  const [step, r, z] = space.vectors(3);
  return (b, x) => {
    divide(b, step);
    space.scale(1 / center, step, x);
    for (let k = 0, rho = radius / center; k < degree; k++) {
      multiply(x, r);
      space.axpby(1, b, -1, r);
      divide(r, z);
      const next = 1 / ((2 * center) / radius - rho);
      space.axpby((2 * next) / radius, z, (next * rho) / (k === 0 ? center : 1), step);
      space.axpy(1, step, x);
      rho = next;
    }
  };
}

function checkSpectrum(name: string, value: unknown): void {
  checkObject(name, value);
  const { min, max } = value as Record<string, unknown>;
  checkNumber(`${name}.min`, min, "a positive number", (x) => x > 0);
  checkNumber(`${name}.max`, max, "a finite number above min", (x) => x > min && x < Infinity);
}

/**
 * The polynomial in `D⁻¹A`, times `D⁻¹`, that is nearest to `A⁻¹` on an interval; `D` is the
 * diagonal. It needs only products, which run on all threads, and is positive definite if `A` is.
 *
 * @throws FactorizationError if a diagonal entry is zero.
 * @example
 * cg(A, b, { preconditioner: chebyshev(A, { degree: 4 }) });
 * @see Johnson, Micchelli and Paul, "Polynomial preconditioners for conjugate gradient
 * calculations" (1983)
 */
export function chebyshev<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: ChebyshevOptions = {},
): Preconditioner<F> {
  checkOptions(options, { degree: checkInteger, spectrum: checkSpectrum });
  const { degree = 3 } = options;
  return buildPreconditioner("chebyshev", A, (given, traits) => {
    const csr = copyOf(given);
    const inverse = invertDiagonal("chebyshev", csr);
    const upper =
      options.spectrum?.max ?? (isHermitian(traits) ? lanczosBound : rowSumBound)(csr, inverse);
    const lower = options.spectrum?.min ?? upper / (2 * (degree + 1) ** 2);
    const layOut: LayOut = (_, space, adjoint) => {
      const [multiply, divide] = [csr, inverse].map((M) => productWith(M)(space, space, adjoint));
      return chebyshevIteration(space, multiply, divide, [lower, upper], degree);
    };
    return { nnz: csr.colIndices.length + csr.rows, layOut };
  });
}
