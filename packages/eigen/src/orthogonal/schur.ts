import { ArgumentTypeError, DenseMatrix, householder } from "@favard/kernels";
import { checkOptions } from "@favard/kernels/internal-checks";
import { withArena } from "@favard/kernels/internal-heap";
import { schurValues } from "../dense/blocks";
import type { SchurForm } from "../dense/schur";
import { HeapMatrix } from "../matrix/heap-matrix";
import { product } from "../matrix/product";
import { rotateReal } from "../matrix/rotations";
import { EPSILON, scaleBy } from "../scaling";
import {
  asParameters,
  type SchurParameters,
  type SchurParametersInput,
} from "../unitary/parameters";
import { reduceToProductForm } from "../unitary/product-form";
import { type CsOptions, checkOrthogonal } from "./cs-decomposition";
import { emptyForm } from "./cs-form";
import { checkSweeps, diagonalizeCs, type SweepStrategy } from "./cs-iteration";

type Matrix = DenseMatrix<"real">;
type Form = Pick<SchurForm<"real">, "Q" | "T">;

/** The eigenvector `(a, b)` of `[−γ σ; σ γ]` for +1, without cancellation. That for −1 is `(b, −a)`. */
function halfAngle(gamma: number, sigma: number): [number, number] {
  const large = Math.sqrt((1 + Math.abs(gamma)) / 2);
  return gamma >= 0 ? [sigma / (2 * large), large] : [large, sigma / (2 * large)];
}

/** The dense matrix `(G₀ G₂ …)(G₁ G₃ …)`. */
function denseOf({ gamma, sigma }: SchurParameters<"real">): Matrix {
  const n = gamma.length;
  const A = DenseMatrix.identity(n);
  for (const parity of [0, 1]) {
    for (let k = parity; k < n; k += 2) {
      if (k + 1 < n) rotateReal(A.data, k * n, (k + 1) * n, 1, n, -gamma[k], sigma[k]);
      scaleBy(A.column(Math.min(k + 1, n - 1)), k + 1 < n ? -1 : -gamma[k]);
    }
  }
  return A;
}

/** The Schur form of a product form of even order and determinant 1, from a CS decomposition. */
function schurOfPairs({ gamma, sigma }: SchurParameters<"real">, sweeps: SweepStrategy): Form {
  const n = gamma.length / 2;
  const form = emptyForm(n);
  const { a, b, f, g } = form;
  for (let k = 0; k < n; k++) [a[k], b[k]] = halfAngle(gamma[2 * k], sigma[2 * k]);
  for (let k = 0; k < n - 1; k++) [g[k], f[k]] = halfAngle(gamma[2 * k + 1], sigma[2 * k + 1]);
  const [U1, U2] = [0, 1].map(() => DenseMatrix.zeros(2 * n, n));
  for (let k = 0; k < n; k++) {
    U1.column(k).set([a[k], b[k]], 2 * k);
    U2.column(k).set([b[k], -a[k]], 2 * k);
  }
  diagonalizeCs(form, { U1, U2 }, sweeps);
  const [Q, T] = [0, 1].map(() => DenseMatrix.zeros(2 * n, 2 * n));
  for (let k = 0; k < n; k++) {
    const [re, im] = [(a[k] - b[k]) * (a[k] + b[k]), 2 * a[k] * b[k]];
    Q.column(2 * k).set(U1.column(k));
    Q.column(2 * k + 1).set(U2.column(k));
    T.column(2 * k).set([re, 0 - im], 2 * k);
    T.column(2 * k + 1).set([im, re], 2 * k);
  }
  return { Q, T };
}

/** The eigenvector for `value`, ±1, of an unreduced product form: each factor fixes one ratio. */
function realEigenvector({ gamma, sigma }: SchurParameters<"real">, value: number): Float64Array {
  const x = new Float64Array(gamma.length).fill(1, 0, 1);
  for (let k = 0; k < sigma.length; k++) {
    const [a, b] = halfAngle(gamma[k], sigma[k]);
    x[k + 1] = x[k] * (value < 0 && k % 2 === 0 ? -a / b : b / a);
    if (Math.abs(x[k + 1]) > 2 ** 100) scaleBy(x, 2 ** -100);
  }
  return x;
}

/** The Schur form of `basis A basisᵀ`, where the diagonal blocks of `A` end at the rows `ends`. */
function schurOfBlocks(
  A: Matrix,
  basis: Matrix,
  ends: readonly number[],
  sweeps: SweepStrategy,
): Form {
  const n = A.rows;
  const [Q, T] = [0, 1].map(() => DenseMatrix.zeros(n, n));
  for (const [k, end] of ends.entries()) {
    const start = k > 0 ? ends[k - 1] : 0;
    const part = schurOfDense(A.slice(start, end, start, end), sweeps);
    Q.data.set(product(basis.slice(0, n, start, end), part.Q).data, start * n);
    for (let j = start; j < end; j++) T.column(j).set(part.T.column(j - start), start);
  }
  return { Q, T };
}

function schurOfProduct(parameters: SchurParameters<"real">, sweeps: SweepStrategy): Form {
  const { gamma, sigma } = parameters;
  const n = gamma.length;
  if (n % 2 === 0 && (n === 0 || gamma[n - 1] > 0)) return schurOfPairs(parameters, sweeps);
  const A = denseOf(parameters);
  const basis = DenseMatrix.identity(n);
  if (n === 1) return { Q: basis, T: A };
  const ends = [...sigma.keys()].filter((k) => sigma[k] <= EPSILON).map((k) => k + 1);
  if (ends.length > 0) return schurOfBlocks(A, basis, [...ends, n], sweeps);
  // The determinant is an eigenvalue if the order is odd; if it is even, both 1 and −1 are.
  const reflector = { ...householder(realEigenvector(parameters, -gamma[n - 1])), start: 0 };
  withArena((arena) => {
    const [similar, reflection] = [new HeapMatrix(arena, A), new HeapMatrix(arena, basis)];
    similar.reflectColumns(reflector);
    for (const matrix of [similar, reflection]) {
      matrix.reflectRows(reflector);
      matrix.save();
    }
  });
  return schurOfBlocks(A, basis, [1, n], sweeps);
}

function schurOfDense(A: Matrix, sweeps: SweepStrategy): Form {
  const form = reduceToProductForm(A);
  const { Q, T } = schurOfProduct(form, sweeps);
  return { Q: product(form.basis, Q), T };
}

/**
 * The real Schur form of an orthogonal matrix, through a CS decomposition. `T` is block diagonal,
 * with plane rotations and entries ±1, and exactly zero elsewhere.
 *
 * @param A - A dense matrix, or the real parameters of a product form. From parameters of even
 * order that end in 1, tiny imaginary parts down to about 1e-50 keep their relative accuracy.
 * @throws ConvergenceError if the iteration reaches its limit.
 */
export function orthogonalSchur(
  A: DenseMatrix<"real"> | SchurParametersInput<ArrayLike<number>>,
  options: CsOptions = {},
): SchurForm<"real"> {
  checkOptions(options, { sweeps: checkSweeps });
  const withValues = (form: Form): SchurForm<"real"> => ({ ...form, values: schurValues(form.T) });
  if (DenseMatrix.isDense(A)) {
    checkOrthogonal("A", A);
    return withValues(schurOfDense(A, options.sweeps ?? "shifted"));
  }
  const { gamma, sigma } = asParameters(A as SchurParametersInput);
  if (!(gamma instanceof Float64Array))
    throw new ArgumentTypeError("gamma", "real numbers", "a ComplexVector");
  return withValues(schurOfProduct({ gamma, sigma }, options.sweeps ?? "mixed"));
}
