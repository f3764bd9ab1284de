import type { Preconditioner } from "@favard/direct";
import { type Built, buildPreconditioner } from "@favard/direct/internal";
import type { DenseMatrix, Field, SparseMatrix } from "@favard/kernels";
import { checkInteger, checkNumber, checkOptions } from "@favard/kernels/internal-checks";
import { type Csr, filterCsr, scaleCsr } from "@favard/kernels/internal-data";
import { inSequence, productWith, solveWith } from "@favard/kernels/internal-spaces";
import { invertDiagonal, weighEntries } from "../diagonal";
import { invertPart } from "./block-substitution";
import type { BandOptions } from "./splittings";

/** The options of `sor` and `ssor`. */
export interface RelaxationOptions {
  /** The factor `ω`, between 0 and 2. Default 1, which is Gauss–Seidel. */
  readonly relaxation?: number;
}

function relaxationOf(options: RelaxationOptions): number {
  checkOptions(options, {
    relaxation: (name, value) =>
      checkNumber(name, value, "a number between 0 and 2", (x) => x > 0 && x < 2),
  });
  return options.relaxation ?? 1;
}

function forwardSweep(name: string, A: Csr, omega: number): Built {
  invertDiagonal(name, A);
  const T = weighEntries(A, (i, j) => (i === j ? 1 / omega : Number(i > j)));
  return { nnz: T.colIndices.length, layOut: solveWith(T, { part: "lower", unit: false }) };
}

/** A forward and a backward sweep, from a zero guess. */
function symmetricSweep(name: string, A: Csr, omega: number): Built {
  invertDiagonal(name, A);
  const T = weighEntries(A, (i, j) => (i === j ? 1 / omega : 1));
  const middle = scaleCsr(
    filterCsr(T, (i, j) => i === j),
    2 - omega,
  );
  const layOut = inSequence(
    solveWith(T, { part: "lower", unit: false }),
    productWith(middle),
    solveWith(T, { part: "upper", unit: false }),
  );
  return { nnz: T.colIndices.length, layOut };
}

/**
 * A solve with the lower triangle of `A`, and with `bandwidth` diagonals above it too (default 0),
 * which is Byckling's k-Hessenberg Gauss–Seidel. It is not Hermitian, so not for `cg`.
 *
 * @throws FactorizationError if that part of `A` is singular.
 * @example
 * gmres(A, b, { preconditioner: gaussSeidel(A) });
 */
export function gaussSeidel<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: BandOptions = {},
): Preconditioner<F> {
  checkOptions(options, { bandwidth: checkInteger });
  const { bandwidth = 0 } = options;
  return buildPreconditioner("gaussSeidel", A, (csr) => {
    if (bandwidth === 0) return forwardSweep("gaussSeidel", csr, 1);
    const H = filterCsr(csr, (i, j) => j <= i + bandwidth);
    return invertPart("gaussSeidel", H);
  });
}

/**
 * One sweep of successive over-relaxation: a solve with `D/ω + L`. It is not Hermitian.
 *
 * @throws FactorizationError if a diagonal entry is zero.
 * @example
 * gmres(A, b, { preconditioner: sor(A, { relaxation: 1.5 }) });
 */
export function sor<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: RelaxationOptions = {},
): Preconditioner<F> {
  const omega = relaxationOf(options);
  return buildPreconditioner("sor", A, (csr) => forwardSweep("sor", csr, omega));
}

/**
 * A forward and a backward sweep of successive over-relaxation. It is positive definite if `A` is.
 *
 * @throws FactorizationError if a diagonal entry is zero.
 * @example
 * cg(A, b, { preconditioner: ssor(A, { relaxation: 1.5 }) });
 */
export function ssor<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: RelaxationOptions = {},
): Preconditioner<F> {
  const omega = relaxationOf(options);
  return buildPreconditioner("ssor", A, (csr) => symmetricSweep("ssor", csr, omega));
}
