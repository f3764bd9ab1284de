import { ArgumentRangeError, DenseMatrix, type Field, type Scalar } from "@favard/kernels";
import {
  abs,
  add,
  arithmeticOf,
  conj,
  div,
  hypot,
  mul,
  phase,
  wrap,
} from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import { checkSquareDense } from "../checks";
import { scaleColumn } from "../matrix/columns";
import { accumulate, HeapMatrix, type Reflector } from "../matrix/heap-matrix";
import { product } from "../matrix/product";
import { NEGLIGIBLE } from "../scaling";
import { type SchurParameters, UNITARITY } from "./parameters";

/**
 * `basisᴴ Q basis = (G₀ G₂ …)(G₁ G₃ …)`, in the factors of {@link SchurParameters}. Their order
 * changes neither eigenvalues nor weights, so the parameters serve `unitaryEigen` as they are.
 */
export interface ProductForm<F extends Field = Field> extends SchurParameters<F> {
  /** Unitary, with the first column of the identity. */
  readonly basis: DenseMatrix<F>;
}

/** Throws unless `Q` is a dense matrix that is unitary but for rounding. */
export function checkUnitary(name: string, Q: DenseMatrix): void {
  checkSquareDense(name, Q);
  const arithmetic = arithmeticOf(Q.field);
  const { data } = product(Q.adjoint(), Q);
  for (let j = 0; j < Q.cols; j++) data[j * (Q.rows + 1) * arithmetic.width]--;
  const bad = data.findIndex((entry) => !(Math.abs(entry) <= UNITARITY));
  if (bad < 0) return;
  throw new ArgumentRangeError(
    name,
    "a unitary matrix",
    `an entry ${data[bad]} in ${name}ᴴ ${name} − I`,
  );
}

/** {@link productForm} of a matrix that is known to be unitary. */
export function reduceToProductForm<F extends Field>(Q: DenseMatrix<F>): ProductForm<F> {
  const { rows: n, field } = Q;
  const arithmetic = arithmeticOf(field);
  const gamma = new Float64Array(n * arithmetic.width);
  const sigma = new Float64Array(Math.max(0, n - 1));
  const basis = DenseMatrix.zeros(n, n, field);
  const reflectors: Reflector[] = [];
  const phases: Scalar[] = [1];
  withArena((arena) => {
    const W = new HeapMatrix(arena, Q);
    const { data } = W;
    for (let k = 0; k < n - 1; k++) {
      // Even steps take a factor off the left, by a column; odd ones off the right, by a row.
      const isColumn = k % 2 === 0;
      const reflector = isColumn ? W.eliminateBelow(k + 1, k) : W.eliminateRightOf(k, k + 1);
      if (isColumn) W.reflectColumns(reflector, k);
      else W.reflectRows(reflector, k);
      const turn = abs(reflector.beta) < NEGLIGIBLE ? 1 : phase(reflector.beta);
      reflectors.push(reflector);
      phases.push(turn);
      const pivot = arithmetic.get(data, k + k * n);
      const length = hypot(abs(pivot), abs(reflector.beta));
      const value = div(pivot, -length);
      arithmetic.set(gamma, k, value);
      sigma[k] = abs(reflector.beta) / length;
      arithmetic.divide(n - k, conj(turn), data, k + (k + 1) * n);
      for (let j = k; j < n; j++) arithmetic.divide(1, turn, data, k + 1 + j * n);
      for (let j = k + 1; j < n; j++) {
        const [at, next] = isColumn ? [k + j * n, 1] : [j + k * n, n];
        arithmetic.set(
          data,
          at + next,
          add(mul(sigma[k], arithmetic.get(data, at)), mul(value, arithmetic.get(data, at + next))),
        );
      }
    }
    if (n > 0) arithmetic.set(gamma, n - 1, mul(-1, phase(arithmetic.get(data, n * n - 1))));
    accumulate(arena, reflectors, basis);
  });
  for (let k = 1; k < n; k++) scaleColumn(basis, k, phases[k]);
  return { gamma: wrap(gamma, field), sigma, basis };
}

/**
 * Reduces a real orthogonal or complex unitary matrix of any order to product form.
 *
 * @throws ArgumentRangeError if `Q` is further than about 1e-8 from unitary.
 * @see Calvetti, Reichel and Xu, A CS decomposition for orthogonal matrices with application to
 * eigenvalue computation (2015)
 */
export function productForm<F extends Field>(Q: DenseMatrix<F>): ProductForm<F> {
  checkUnitary("Q", Q);
  return reduceToProductForm(Q);
}
