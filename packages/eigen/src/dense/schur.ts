import {
  ArgumentRangeError,
  ArgumentTypeError,
  type Complex,
  type ComplexVector,
  DenseMatrix,
  type Field,
} from "@favard/kernels";
import {
  checkDense,
  checkFunction,
  checkLength,
  checkObject,
  checkOptions,
  describe,
  isArray,
} from "@favard/kernels/internal-checks";
import { abs } from "@favard/kernels/internal-data";
import { checkSquareDense } from "../checks";
import { scaleToUnit, unscale } from "../scaling";
import { blockOrder, schurValues, standardizeBlock } from "./blocks";
import { reduceToHessenberg } from "./hessenberg";
import { iterateToSchur } from "./qr-iteration";
import { moveToFront } from "./reorder";

/** `A = Q T Qᴴ`. */
export interface SchurForm<F extends Field = Field> {
  /** Unitary. */
  readonly Q: DenseMatrix<F>;
  /** Upper triangular; if real, with a block `[a b; c a]`, `b c < 0`, for each conjugate pair. */
  readonly T: DenseMatrix<F>;
  /** The eigenvalues in their order along `T`; of a pair, that above the real axis is first. */
  readonly values: ComplexVector;
}

/** A Schur form whose first columns span the invariant subspace of the selected eigenvalues. */
export interface OrderedSchurForm<F extends Field = Field> extends SchurForm<F> {
  /** How many were selected. In a real form, selecting one of a conjugate pair selects both. */
  readonly selected: number;
}

/** Which eigenvalues are wanted: a flag for each, in their order along `T`, or a test. */
export type EigenvalueSelection = readonly boolean[] | ((value: Complex, index: number) => boolean);

/** Options of {@link schur}. */
export interface SchurOptions {
  /** Eigenvalues that pass this test come first. */
  readonly select?: (value: Complex, index: number) => boolean;
}

/**
 * The Schur form of a square matrix, by the shifted QR iteration. A real matrix has a real form.
 *
 * @throws ConvergenceError if the iteration reaches its limit.
 * @example
 * const { Q, T, selected } = schur(A, { select: (value) => value.re < 0 });
 */
export function schur<F extends Field>(
  A: DenseMatrix<F>,
  options: SchurOptions = {},
): OrderedSchurForm<F> {
  checkSquareDense("A", A);
  checkOptions(options, { select: checkFunction });
  const [T, Q] = [A.slice(), DenseMatrix.zeros(A.rows, A.rows, A.field)];
  const scale = scaleToUnit(T.data);
  reduceToHessenberg(T, Q);
  iterateToSchur(T, Q);
  unscale("A", T.data, scale);
  if (options.select) return reorderSchur({ Q, T }, options.select);
  return { Q, T, values: schurValues(T), selected: 0 };
}

function checkQuasiTriangular(T: DenseMatrix): void {
  checkSquareDense("form.T", T);
  for (let j = 0; j < T.cols; j++) {
    const opensBlock = blockOrder(T, j) === 2 && (j === 0 || blockOrder(T, j - 1) === 1);
    for (let i = opensBlock ? j + 2 : j + 1; i < T.rows; i++) {
      if (abs(T.get(i, j)) === 0) continue;
      throw new ArgumentRangeError("form.T", "a Schur form", `an entry in row ${i}, column ${j}`);
    }
  }
}

/**
 * A new Schur form of the same matrix, with the selected eigenvalues first. Both groups keep their
 * order. `Q` may have any number of rows, so it can be a Krylov basis.
 *
 * @throws FactorizationError if two blocks of a real form are too close to be swapped stably.
 */
export function reorderSchur<F extends Field>(
  form: Pick<SchurForm<F>, "Q" | "T">,
  select: EigenvalueSelection,
): OrderedSchurForm<F> {
  checkObject("form", form);
  checkQuasiTriangular(form.T);
  checkDense("form.Q", form.Q);
  const [Q, T] = [form.Q.slice(), form.T.slice()];
  if (Q.cols !== T.rows || Q.field !== T.field) {
    throw new ArgumentRangeError(
      "form.Q",
      `${T.rows} ${T.field} columns`,
      `${Q.cols} ${Q.field} ones`,
    );
  }
  for (let k = 0; k < T.rows; k++) if (blockOrder(T, k) === 2) standardizeBlock(T, Q, k);
  const chosen =
    typeof select === "function"
      ? schurValues(T)
          .toArray()
          .map((value, k) => Boolean(select(value, k)))
      : select;
  if (!isArray(chosen) || chosen.some((flag) => typeof flag !== "boolean")) {
    throw new ArgumentTypeError("select", "a function or an array of booleans", describe(select));
  }
  checkLength("select", chosen.length, T.rows, "a flag for each eigenvalue");
  const selected = moveToFront(T, Q, chosen);
  return { Q, T, values: schurValues(T), selected };
}
