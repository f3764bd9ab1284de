// The splittings A = L + R of Byckling, "Preconditioning for standard and two-sided Krylov subspace
// methods" (2011), chapter 5.

import type { Preconditioner } from "@favard/direct";
import { asSquareCsr } from "@favard/direct/internal";
import {
  ArgumentRangeError,
  type DenseMatrix,
  type Field,
  type SparseMatrix,
  type TunedOperator,
} from "@favard/kernels";
import {
  checkInteger,
  checkOptions,
  checkPositiveInteger,
  checkSquare,
} from "@favard/kernels/internal-checks";
import { asCsr, type Csr, commonField, promoteCsr, sparseOf } from "@favard/kernels/internal-data";
import { tunedOperator } from "@favard/kernels/internal-spaces";
import { weighEntries } from "../diagonal";
import { invertPart } from "./block-substitution";

/** `A = L + R`, with solves for both parts, as two-sided Krylov methods take it. */
export interface Splitting<F extends Field = Field>
  extends Pick<Preconditioner, "name" | "nnz" | "fill" | "setupTime"> {
  readonly L: SparseMatrix<F>;
  readonly R: SparseMatrix<F>;
  readonly inverseL: TunedOperator<F>;
  readonly inverseR: TunedOperator<F>;
}

/** How a matrix is cut into diagonal blocks. */
export interface BlockSplittingOptions {
  /** The order of the blocks. The last one takes any remainder too. */
  readonly blockSize?: number;
}

/** How far a Hessenberg matrix reaches across the diagonal. */
export interface BandOptions {
  /** The `k` of a k-Hessenberg matrix: its diagonals on the short side of the main one. */
  readonly bandwidth?: number;
}

/** The block that holds each index of a matrix of order `n`. */
export function blockNumbering(n: number, blockSize: number): (index: number) => number {
  const last = Math.max(Math.floor(n / blockSize) - 1, 0);
  return (index) => Math.min(Math.floor(index / blockSize), last);
}

function assemble<F extends Field>(
  name: string,
  [L, R]: readonly Csr[],
  entries: number,
  start: number,
): Splitting<F> {
  const shape = { rows: L.rows, cols: L.cols, field: L.field as F };
  const [left, right] = [invertPart(`${name}, part L`, L), invertPart(`${name}, part R`, R)];
  const nnz = left.nnz + right.nnz;
  return {
    L: sparseOf(L),
    R: sparseOf(R),
    inverseL: tunedOperator(shape, left),
    inverseR: tunedOperator(shape, right),
    name,
    nnz,
    fill: nnz / Math.max(entries, 1),
    setupTime: performance.now() - start,
  };
}

/** The splitting in which `L` has the given share of each entry. */
function share<F extends Field>(
  name: string,
  matrix: unknown,
  sharesFor: (order: number) => (row: number, col: number) => number,
): Splitting<F> {
  const start = performance.now();
  const A = asSquareCsr(matrix);
  const inL = sharesFor(A.rows);
  const parts = [weighEntries(A, inL), weighEntries(A, (i, j) => 1 - inL(i, j))];
  return assemble(name, parts, A.colIndices.length, start);
}

/**
 * The splitting of `L + R` into the given parts, which it copies.
 *
 * @throws FactorizationError if either is singular.
 * @example
 * const splitting = splittingOf(horizontal, vertical);
 */
export function splittingOf<F extends Field>(
  L: SparseMatrix<F> | DenseMatrix<F>,
  R: SparseMatrix<F> | DenseMatrix<F>,
): Splitting<F> {
  const start = performance.now();
  const given = [asCsr("L", L), asCsr("R", R)];
  checkSquare("L", L);
  if (R.rows !== L.rows || R.cols !== L.cols) {
    throw new ArgumentRangeError("R", `size ${L.rows}×${L.cols}`, `${R.rows}×${R.cols}`);
  }
  const field = commonField(L.field, R.field);
  const parts = given.map((part) => weighEntries(promoteCsr(part, field), () => 1));
  const entries = given[0].colIndices.length + given[1].colIndices.length;
  return assemble("splittingOf", parts, entries, start);
}

/**
 * `L` is what lies below the diagonal blocks, `R` what lies above, and each has half of the blocks.
 * The default `blockSize` is 1.
 *
 * @throws FactorizationError if a diagonal block is singular.
 * @example
 * const { L, R, inverseL, inverseR } = blockTriangularSplitting(A, { blockSize: 10 });
 */
export function blockTriangularSplitting<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: BlockSplittingOptions = {},
): Splitting<F> {
  checkOptions(options, { blockSize: checkPositiveInteger });
  return share("blockTriangularSplitting", A, (n) => {
    const blockOf = blockNumbering(n, options.blockSize ?? 1);
    return (i, j) => (1 + Math.sign(blockOf(i) - blockOf(j))) / 2;
  });
}

/**
 * `L` is what lies below the band `|i − j| ≤ bandwidth`, `R` what lies above, and each has half of
 * the band. The default `bandwidth` is 1.
 *
 * @throws FactorizationError if either part is singular, which can happen though `A` is not.
 * @example
 * const splitting = hessenbergSplitting(A, { bandwidth: 11 });
 */
export function hessenbergSplitting<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: BandOptions = {},
): Splitting<F> {
  checkOptions(options, { bandwidth: checkInteger });
  const { bandwidth = 1 } = options;
  const inL = (i: number, j: number): number =>
    Math.abs(i - j) <= bandwidth ? 0.5 : Number(i > j);
  return share("hessenbergSplitting", A, () => inL);
}

/**
 * The alternating directions of a grid whose first axis has `blockSize` points: `L` has the entries
 * along that axis, `R` the others, and each has half of the diagonal. By default the grid is square.
 *
 * @throws FactorizationError if either part is singular.
 * @example
 * const splitting = adiSplitting(poisson([40, 30]), { blockSize: 40 });
 */
export function adiSplitting<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  options: BlockSplittingOptions = {},
): Splitting<F> {
  checkOptions(options, { blockSize: checkPositiveInteger });
  return share("adiSplitting", A, (n) => {
    const { blockSize = Math.sqrt(n) } = options;
    if (!Number.isInteger(blockSize)) {
      throw new ArgumentRangeError("blockSize", `a value, as the order ${n} is no square`, "none");
    }
    const lineOf = blockNumbering(n, blockSize);
    return (i, j) => (i === j ? 0.5 : Number(lineOf(i) === lineOf(j)));
  });
}
