import type { DenseMatrix, SparseMatrix } from "@favard/kernels";
import { asCsr } from "@favard/kernels/internal-data";
import { doublesAt, kernelsOf, NOWHERE, runtime, withArena } from "@favard/kernels/internal-heap";
import { binary } from "../generated/scaling";
import { type Input, withInput } from "../input/input";

/** Positive factors: entry `(i, j)` of the scaled matrix is `rowScales[i] · aᵢⱼ · colScales[j]`. */
export interface Scaling {
  readonly rowScales: Float64Array;
  readonly colScales: Float64Array;
}

/** Each sweep halves the exponent of the imbalance, so this many cover the range of doubles. */
const MAX_SWEEPS = 16;

/** The scaling that changes nothing. */
export function noScaling(rows: number, cols = rows): Scaling {
  const rowScales = new Float64Array(rows).fill(1);
  return { rowScales, colScales: cols === rows ? rowScales : new Float64Array(cols).fill(1) };
}

/** The scaling of `equilibrate`, reached from `start`. For a symmetric matrix it takes half the work. */
export function balance(
  { A, address, size, nnz }: Input,
  isSymmetric = false,
  start = noScaling(A.rows, A.cols),
): Scaling {
  runtime().batch.finish();
  return withArena((arena) => {
    const rows = arena.store(start.rowScales);
    const cols = isSymmetric ? rows : arena.store(start.colScales);
    const [inRow, inColumn] = [
      arena.allocate(8 * A.rows),
      isSymmetric ? NOWHERE : arena.allocate(8 * A.cols),
    ];
    const job = { A: address, size, rowScales: rows, colScales: cols, inRow, inColumn };
    const { measureScaled, rebalance } = kernelsOf(binary);
    for (let sweep = 0, isChanged = true; sweep < MAX_SWEEPS && isChanged; sweep++) {
      if (!isSymmetric) doublesAt(inColumn, A.cols).fill(0);
      // Work of 0 keeps the rows on one thread, as they share the columns' maxima.
      runtime().batch.call(measureScaled, job, A.rows, isSymmetric ? 4 * nnz : 0);
      isChanged = rebalance({ n: A.rows, scales: rows, largest: inRow });
      if (!isSymmetric && rebalance({ n: A.cols, scales: cols, largest: inColumn }))
        isChanged = true;
    }
    const rowScales = doublesAt(rows, A.rows).slice();
    return { rowScales, colScales: isSymmetric ? rowScales : doublesAt(cols, A.cols).slice() };
  });
}

/** Powers of two, the same for rows and columns, that bring each diagonal entry near 1. */
export function balanceDiagonal({ A, address, size }: Input): Scaling {
  return withArena((arena) => {
    const scales = arena.allocate(8 * A.rows);
    kernelsOf(binary).scaleDiagonal({ A: address, n: A.rows, size, scales });
    const rowScales = doublesAt(scales, A.rows).slice();
    return { rowScales, colScales: rowScales };
  });
}

/** Powers of two for the rows alone, that bring each diagonal entry near 1. */
export function balanceRows(input: Input): Scaling {
  const { rowScales } = balanceDiagonal(input);
  for (let i = 0; i < rowScales.length; i++) rowScales[i] = Math.min(rowScales[i] ** 2, 2 ** 1023);
  return { rowScales, colScales: noScaling(rowScales.length).colScales };
}

/** Whether every diagonal entry is at least `least` after `scaling`. */
export function hasStrongDiagonal(
  { A, address, size }: Input,
  scaling: Scaling,
  least: number,
): boolean {
  return withArena((arena) => {
    const [rowScales, colScales] = [arena.store(scaling.rowScales), arena.store(scaling.colScales)];
    return kernelsOf(binary).hasStrongDiagonal({
      A: address,
      n: A.rows,
      size,
      rowScales,
      colScales,
      least,
    });
  });
}

/** The largest sum of the moduli in a column. */
export function oneNormOf({ A, address, size }: Input): number {
  return withArena((arena) => {
    const sums = arena.allocate(8 * A.cols);
    return kernelsOf(binary).oneNorm({ A: address, rows: A.rows, cols: A.cols, size, sums });
  });
}

/**
 * Scales that bring the largest entry of every nonzero row and column within a factor 2 of 1. They
 * are powers of two, so scaling is exact, and they keep a Hermitian matrix Hermitian.
 *
 * @example
 * const { rowScales, colScales } = equilibrate(A);
 * @see Ruiz, "A scaling algorithm to equilibrate both rows and columns norms in matrices" (2001)
 */
export function equilibrate(A: SparseMatrix | DenseMatrix): Scaling {
  return withInput(asCsr("A", A), (input) => balance(input));
}
