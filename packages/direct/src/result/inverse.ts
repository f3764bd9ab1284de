// Entries of the inverse, and the pseudo-determinant.

import {
  ArgumentRangeError,
  DenseMatrix,
  FactorizationError,
  qr,
  type Scalar,
} from "@favard/kernels";
import { checkSquare } from "@favard/kernels/internal-checks";
import {
  arithmeticOf,
  type Csr,
  RowWriter,
  rowOfEntries,
  sparseOf,
} from "@favard/kernels/internal-data";
import { invertOn } from "../columns/invert";
import { ColumnStore } from "../columns/store";
import type { Holder } from "./holder";

/** The columns that are solved for together. */
const GROUP = 32;

/** Calls `visit` with `A⁻¹` or `A⁻ᴴ` times column `places[k]` of the identity, for each `k` in turn. */
function solveUnits(
  { parts, rows, field }: Holder,
  places: readonly number[],
  adjoint: boolean,
  visit: (k: number, x: Float64Array) => void,
): void {
  const height = arithmeticOf(field).width * rows;
  for (let first = 0; first < places.length; first += GROUP) {
    const group = places.slice(first, first + GROUP);
    const B = DenseMatrix.zeros(rows, group.length, field);
    for (const [j, i] of group.entries()) B.set(i, j, 1);
    const { data } = (parts.solveAny ?? parts.solveColumns)(B, adjoint);
    for (const j of group.keys()) visit(first + j, data.subarray(j * height, (j + 1) * height));
  }
}

/** The values of `A⁻¹` on `pattern`. `name` is the call. */
export function inverseOn(
  name: string,
  holder: Holder,
  pattern: () => Omit<Csr, "data">,
): Float64Array {
  const { parts, rows, cols, field } = holder;
  if (rows !== cols) {
    const expected = `a square matrix for ${name}; the variances of a fit are those of sparseCholesky(AᴴA)`;
    throw new ArgumentRangeError("A", expected, `one of size ${rows}×${cols}`);
  }
  if (parts.replacedPivots > 0 || (parts.rank ?? rows) < rows)
    throw new FactorizationError(
      `${name}: the matrix is singular`,
      parts.zeroPivots().rows[0] ?? -1,
    );
  const source = parts.columns?.();
  if (source instanceof ColumnStore) return invertOn(source, pattern());
  if (source) {
    const store = new ColumnStore(source);
    try {
      return invertOn(store, pattern());
    } finally {
      store.discard();
    }
  }
  const { rowPointers, colIndices } = pattern();
  const { width } = arithmeticOf(field);
  const data = new Float64Array(width * colIndices.length);
  solveUnits(holder, [...Array(rows).keys()], true, (i, x) => {
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
      data[width * k] = x[width * colIndices[k]];
      if (width === 2) data[2 * k + 1] = -x[2 * colIndices[k] + 1];
    }
  });
  return data;
}

/** The logarithm of the determinant of `Nᴴ N`, where the columns of `N` are the null vectors that are 1 at one zero pivot and 0 at the others. */
function logVolumeOf(holder: Holder, zeros: readonly number[]): number {
  const { rows, field } = holder;
  const arithmetic = arithmeticOf(field);
  const writer = new RowWriter(zeros.length, rows, field, rows);
  const counts = new Int32Array(rows);
  solveUnits(holder, zeros, false, (k, x) => {
    arithmetic.divide(rows, arithmetic.get(x, zeros[k]), x, 0);
    for (let i = 0; i < rows; i++) {
      if (arithmetic.abs(x, i) === 0) continue;
      writer.push(i, x, i);
      counts[i]++;
    }
    writer.endRow();
  });
  const N = writer.finish();
  const shared = new Set(rowOfEntries(N).filter((_, k) => counts[N.colIndices[k]] > 1));
  // A vector that shares no unknown with another, as on a component of a graph, is orthogonal to them already.
  let logVolume = 0;
  for (const k of zeros.keys()) {
    const [start, end] = N.rowPointers.subarray(k, k + 2);
    if (!shared.has(k)) logVolume += 2 * Math.log(arithmetic.norm(end - start, N.data, start));
  }
  if (shared.size === 0) return logVolume;
  const { R } = qr(
    sparseOf(N)
      .submatrix([...shared], [...counts.keys()])
      .transpose()
      .toDense(),
  );
  for (let k = 0; k < R.rows; k++)
    logVolume += 2 * Math.log(arithmetic.abs(R.data, k * (R.rows + 1)));
  return logVolume;
}

/** The determinant, or if `pseudo` the product of the eigenvalues that are not zero. */
export function logDeterminantOf(
  holder: Holder,
  pseudo: boolean,
): { logAbs: number; sign: Scalar } {
  const { parts, rows } = holder;
  checkSquare("A", holder);
  if (!pseudo || (parts.replacedPivots === 0 && (parts.rank ?? rows) === rows))
    return parts.logDeterminant();
  if (!parts.inertia()) {
    const expected = "a Hermitian matrix, factored by Cholesky or LDLᵀ, for the pseudo-determinant";
    throw new ArgumentRangeError("A", expected, `a singular one, factored by ${parts.name}`);
  }
  const { logAbs, sign } = parts.logDeterminant(true);
  return { logAbs: logAbs + logVolumeOf(holder, parts.zeroPivots().rows), sign };
}
